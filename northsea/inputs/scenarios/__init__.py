"""A scenario: its keys, and the files and options that set them."""
