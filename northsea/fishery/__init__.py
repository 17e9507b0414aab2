"""Harvest, stocks and management: the equations of one year."""
