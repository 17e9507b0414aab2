"""Writes data sets, templates and what was imported."""
