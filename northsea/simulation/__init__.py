"""The yearly loop that joins the fishery, the market and the salmon farms."""
