"""Questions answered by running the model many times or fitting it to data."""
