"""The mix of measured moves that gains most and keeps the limits, by an LP."""

import numpy as np
from scipy.optimize import linprog

from northsea.fishery.arrays import Array

# What a unit of shortfall costs, in units of the largest measured gain.
_SHORTFALL_CHARGE = 1e6


def best_weights(gains: Array, each_margins: Array, margins: Array, reach: float) -> Array:
    """The weight of each move, from 0 to `reach`, if their effects added up."""
    # The small charge leaves out moves that do nothing.
    costs = 1e-6 - gains / max(np.abs(gains).max(), 1e-12)
    limits = len(margins)
    solved = linprog(
        np.concatenate([costs, np.full(limits, _SHORTFALL_CHARGE)]),
        A_ub=-np.hstack([each_margins, np.eye(limits)]),
        b_ub=margins,
        bounds=[(0, reach)] * len(gains) + [(0, None)] * limits,
    )
    return solved.x[: len(gains)] if solved.success else np.zeros(len(gains))
