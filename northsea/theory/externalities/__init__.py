"""Farms lower a fishery's capacity, growth or catchability: Mikkelsen (2007)."""
