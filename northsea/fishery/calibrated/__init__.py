"""Fleets for which the base year is the optimum, by positive mathematical programming."""
