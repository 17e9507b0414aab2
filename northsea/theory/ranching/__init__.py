"""Salmon ranching beside an open-access fishery: Anderson (1984)."""
