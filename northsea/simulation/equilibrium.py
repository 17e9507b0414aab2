"""The harvest-price loop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from northsea.fishery.arrays import Array
from northsea.fishery.season import Plan
from northsea.simulation.damping import PIECES
from northsea.simulation.fleets import Fleets

MOST_LOSS = 1e-3  # of a segment's revenue
MOST_GAP = 1e-3  # of the best gross margin
EDGE_DISCOUNT = 2e-3
MOST_ROUNDS = 300
TRACE = False


@dataclass(frozen=True, eq=False)
class Outcome:
    plan: Plan
    price_scale: Array  # by good; always the market's reply to `plan`
    rounds: int
    converged: bool


def is_equilibrium(fleets, plan, price_scale) -> bool:
    accounts = fleets.accounts(plan, price_scale)
    must_break_even = fleets.season.ruled_days is None
    if must_break_even and (accounts.financial_profit < -MOST_LOSS * accounts.revenue).any():
        return False

    def gap(scale):
        best = fleets.accounts(fleets.best_plan(scale), scale).gross_margin.sum()
        return (best - fleets.accounts(plan, scale).gross_margin.sum()) / max(abs(best), 1)

    return gap(price_scale) <= MOST_GAP or gap(price_scale * (1 - EDGE_DISCOUNT)) <= MOST_GAP


def settle(fleets: Fleets, market: Callable[[Array], Array], start: Array, tolerance: float):
    scale = start
    for rounds in (1, 2):
        plan = fleets.best_plan(scale[:-1])
        last, scale = scale, market(plan.landings_t)
        if np.abs(scale - last).max() < 1e-9:
            return Outcome(plan, scale, rounds, True)

    season = fleets.season
    available = season.available_days
    limit = available.copy()
    heading = np.zeros_like(available)
    earned = fleets.earned(plan.landings_t)
    size = (
        np.maximum(earned, 0.05 * fleets.earned(season.catch_t(fleets.fishery, available))) + 1e-9
    )
    stiffness = 1.0
    ends = 1e-4 * 3.5 ** np.arange(PIECES)
    widths = np.diff(ends, prepend=0)
    middles = ends - widths / 2
    widths[-1] = np.inf
    last_move = np.zeros_like(earned)
    for rounds in range(3, MOST_ROUNDS):
        slope = stiffness * scale[:-1]
        limits = np.maximum(plan.days - limit, 0), np.minimum(plan.days + limit, available)
        new = fleets.damped_plan(
            scale[:-1], earned, np.outer(size, widths), np.outer(slope, middles), limits
        )
        step = new.days - plan.days
        moved = np.abs(step) > 1e-9 * available
        reverse = moved & (step * heading < 0)
        held = moved & (np.abs(step) >= limit * (1 - 1e-9))
        limit = np.where(reverse, np.abs(step) / 2, np.where(held, limit * 1.3, limit))
        limit = np.maximum(limit, 1e-6 * available)
        heading = np.where(moved, step, heading)
        plan = new
        move = fleets.earned(plan.landings_t) - earned
        earned = earned + move
        last, scale = scale, market(plan.landings_t)
        change = np.abs(scale - last).max()
        if TRACE:
            print(rounds, f"{change:.1e}", np.round(move / size, 5), held.nonzero()[0])
        if (
            change < tolerance
            and np.abs(move / size).max() < 3 * tolerance
            and is_equilibrium(fleets, plan, scale[:-1])
        ):
            return Outcome(plan, scale, rounds, True)
    return Outcome(plan, scale, rounds, False)
