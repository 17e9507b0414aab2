"""Reads any declared table from a CSV file, a sheet or a DataFrame, as people save them."""
