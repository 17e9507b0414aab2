"""Four small models of how aquaculture and a wild fishery affect each other.

The models are "feed-fishery", "ranching", "labour-area" and "externalities". Only the names
here are public.
"""

from northsea.theory.api import Result, parameters, solve, sweep

__all__ = ["Result", "parameters", "solve", "sweep"]
