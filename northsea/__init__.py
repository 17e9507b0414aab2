"""An optimisation-based policy model of the North Sea demersal fishery."""
