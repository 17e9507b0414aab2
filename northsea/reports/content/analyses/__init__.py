"""What an ensemble, a sensitivity analysis, a plan or a tuned rule adds to a report."""
