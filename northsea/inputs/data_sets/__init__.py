"""A data set: its tables, the checks between them, and the figures worked out on loading."""
