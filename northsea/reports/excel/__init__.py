"""Draws a report as an Excel workbook."""
