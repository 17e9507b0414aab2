"""Estimating a data set's parameters from observations, and testing them against the record."""
