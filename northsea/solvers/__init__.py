"""Pyomo models compiled once to arrays, for HiGHS and Ipopt."""
