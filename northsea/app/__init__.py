"""`northsea app`: the reports' own content, redrawn in a browser as a manager changes settings."""
