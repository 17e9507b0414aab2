"""Scripts that build the bundled data sets from the public source series."""
