"""Catches, prices and utility at rest, and how farm efficiency moves them."""

from dataclasses import replace
from math import exp, inf, log, nan

import numpy as np

from northsea.theory.analysis import Row
from northsea.theory.feed_fishery import model
from northsea.theory.feed_fishery.parameters import FeedFishery
from northsea.theory.feed_fishery.steady_states import SteadyState, settled_state
from northsea.theory.numerics import maximise

EFFICIENCY_SEARCH = (1e-6, 1.0)


def baseline(p: FeedFishery) -> Row:
    """Section 4: with no farms all spending goes on the wild fish."""
    X1, E1, X3, _ = model.baseline_state(p)
    Y1 = p.q1 * E1 * X1
    return {
        "predator_stock": X1,
        "prey_stock": X3,
        "predator_effort": E1,
        "wild_catch": Y1,
        "wild_price": p.I / Y1 if Y1 else None,
        "utility": (1 - p.alpha) ** (1 / p.s) * Y1,
    }


def with_farms(p: FeedFishery, at: SteadyState) -> Row:
    """(20), (21), (25), (26). Open access makes each fishery's price c/(q X)."""
    X1, E1, X3, E3 = at.state
    ln_Y1, ln_Y3 = log(p.q1) + at.ln_E1 + at.ln_X1, log(p.q3) + at.ln_E3 + at.ln_X3
    ln_Y2 = log(p.k) + p.gamma * ln_Y3
    ln_U = model.log_utility(p, ln_Y1, ln_Y2)
    Y1_alone = baseline(p)["wild_catch"]
    ratio = _exp(ln_U - model.log_utility(p, log(Y1_alone), -inf)) if Y1_alone else None
    return {
        "farmed_share": at.A,
        "predator_stock": X1,
        "prey_stock": X3,
        "predator_effort": E1,
        "prey_effort": E3,
        "wild_catch": exp(ln_Y1),
        "feed_catch": exp(ln_Y3),
        "farmed_output": exp(ln_Y2),
        "wild_price": p.c / p.q1 * _exp(-at.ln_X1),
        "farmed_price": p.I * _exp(at.ln_A - ln_Y2),
        "feed_price": p.c / p.q3 * _exp(-at.ln_X3),
        "utility": exp(ln_U),
        "utility_ratio": ratio,
    }


def at_efficiency(p: FeedFishery, k: float, endogenous: bool) -> Row:
    """Propositions 3 and 4: the settled state, if there is one, with tastes fixed or by (37)."""
    moved = replace(p, k=k, alpha=model.taste_for_farmed(p, k) if endogenous else p.alpha)
    state = settled_state(moved)
    outcome = with_farms(moved, state) if state else {}
    return {"farm_efficiency": k, "farmed_preference_weight": moved.alpha} | outcome


def share_maximising_efficiency(p: FeedFishery) -> float:
    """D.2: where s + k alpha'/(alpha (1-alpha)) = 0 under (37)."""
    return (p.sigma - 1) * p.alpha_min / (1 - 2 * p.alpha_min)


def utility_maximising_efficiency(p: FeedFishery) -> float | None:
    """Under (37). None if utility is highest at an end of the search or of the steady states."""

    def utility(ln_k: float) -> float:
        return at_efficiency(p, exp(ln_k), endogenous=True).get("utility", nan)

    low, high = EFFICIENCY_SEARCH
    grid = np.linspace(log(low), log(high), 61)
    values = np.array([nan, *map(utility, grid), nan])
    if np.isnan(values).all():
        return None
    best = int(np.nanargmax(values))
    if np.isnan(values[[best - 1, best + 1]]).any():
        return None
    return exp(maximise(utility, grid[best - 2], grid[best]))


def _exp(x: float) -> float:
    return exp(x) if x < 700 else inf
