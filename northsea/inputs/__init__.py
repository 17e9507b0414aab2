"""Data sets and scenarios: their schemas, readers and checks."""
