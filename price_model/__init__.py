"""Prices from quantities: the goal programme and the demand system."""
