"""Readers of what ICES and STECF publish. `reading` is the way in."""
