"""The best TAC path over the whole horizon, checked in the yearly loop."""
