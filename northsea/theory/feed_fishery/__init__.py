"""Farms feed their fish on the prey of a wild food fish: Regnier and Schubert (2014)."""
