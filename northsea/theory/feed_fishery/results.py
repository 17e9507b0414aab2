"""The feed-fishery model's values and tables."""

from collections.abc import Iterator
from math import pi

import numpy as np
import pandas as pd

from northsea.theory.analysis import Analysis, Row, figure, stability
from northsea.theory.feed_fishery import model, welfare
from northsea.theory.feed_fishery.parameters import FeedFishery
from northsea.theory.feed_fishery.steady_states import fold_expenditure, steady_states
from northsea.theory.numerics import Array, as_pairs, exceeds, is_stable, path_times, same

SYSTEMS = ("unfished", "baseline", "farms")
CHARTED = ("predator_stock", "prey_stock", "wild_catch", "farmed_output", "wild_price", "utility")
PRINTED = ("predator_stock", "prey_stock", "wild_catch", "utility")


def analyse(p: FeedFishery) -> Analysis:
    thresholds = {
        "baseline_collapse_expenditure": model.baseline_collapse_expenditure(p),
        "coexistence_expenditure": model.coexistence_expenditure(p),
        "critical_predation_gain": model.critical_predation_gain(p),
        "fold_expenditure": fold_expenditure(p),
    }
    X1, X3 = model.stocks_at(p, 0, 0)
    jacobian = model.stock_jacobian(p, X1, 0, X3)
    states = [
        welfare.with_farms(p, each)
        | dict(zip(("mu2", "mu1", "mu0"), each.mu, strict=True))
        | {"eigenvalues": as_pairs([-p.beta * p.c, *np.roots([1, *each.mu])])}
        | {"stable": each.stable}
        for each in steady_states(p)
    ]
    times = np.array(p.times) if p.times else _times(p, states)
    paths = {system: model.trajectory(p, start(p), times, system) for system in SYSTEMS}
    efficiency = {
        tastes: [welfare.at_efficiency(p, k, tastes == "endogenous") for k in p.efficiencies]
        for tastes in ("fixed", "endogenous")
    }
    best_efficiency = welfare.utility_maximising_efficiency(p)
    values = {
        "thresholds": thresholds,
        "unfished": {
            "predator_stock": X1,
            "prey_stock": X3,
            "trace": float(np.trace(jacobian)),
            "determinant": float(np.linalg.det(jacobian)),
        },
        "baseline": welfare.baseline(p),
        "steady_states": states,
        "trajectory": paths["farms"].tolist(),
        "endogenous_taste": {
            "share_maximising_efficiency": welfare.share_maximising_efficiency(p),
            "utility_maximising_efficiency": best_efficiency,
            "sweep": efficiency["endogenous"],
        },
    }

    every = [*_without_farms(p, "unfished"), *_without_farms(p, "baseline"), *_farms(p, states)]
    absent = {f"{row['system']}: {row['state']}": row["fails"] for row in every if "fails" in row}
    if thresholds["fold_expenditure"] is None:
        absent["fold_expenditure"] = _why_no_fold(p)
    if best_efficiency is None:
        low, high = welfare.EFFICIENCY_SEARCH
        absent["utility_maximising_efficiency"] = (
            f"utility has no peak among stable states with farm_efficiency from {low:g} to {high:g}"
        )
    tables = {
        "outcomes": pd.DataFrame(outcomes(p)),
        "steady_states": pd.DataFrame([row for row in every if "fails" not in row]),
        "thresholds": pd.DataFrame(thresholds.items(), columns=["threshold", "value"]),
        "efficiency": pd.DataFrame(
            [{"tastes": tastes} | row for tastes, rows in efficiency.items() for row in rows]
        ),
        "trajectories": pd.DataFrame(
            [
                [system, t, *x]
                for system in SYSTEMS
                for t, x in zip(times, paths[system], strict=True)
            ],
            columns=["system", "time", *model.STATE],
        ),
    }
    return Analysis(values, tables, absent)


def outcomes(p: FeedFishery) -> list[Row]:
    """The baseline, then each steady state with farms."""
    alone = welfare.baseline(p)
    verdict = "stable" if alone["predator_stock"] else "predator lost"
    rows = [{"case": "no farms", "outcome": verdict, "farmed_share": 0.0} | alone]
    rows[0] |= dict.fromkeys(("prey_effort", "feed_catch", "farmed_output"), 0.0)
    for number, each in enumerate(steady_states(p), 1):
        case = "farms" if number == 1 else f"farms, state {number}"
        rows.append({"case": case, "outcome": stability(each.stable)} | welfare.with_farms(p, each))
    return rows if len(rows) > 1 else [*rows, {"case": "farms", "outcome": "no steady state"}]


def start(p: FeedFishery) -> tuple[float, ...]:
    """By default, a small feed fleet enters the baseline, as in section 5.2."""
    if p.initial_state:
        return p.initial_state
    X1, E1, X3, _ = model.baseline_state(p)
    if not X1:  # a lost predator cannot return, so start before it is fished
        X1, X3 = model.stocks_at(p, 0, 0)
    return X1 or p.a3 / p.b1, E1, X3, 0.04 * E1


def _times(p: FeedFishery, states: list[Row]) -> Array:
    """Long enough to settle or to show a cycle."""
    if not states:
        return path_times(40 / p.a3)
    real, imaginary = states[0]["eigenvalues"][-1]
    spans = [7 / -real if real < 0 else np.inf, 24 * pi / imaginary if imaginary else np.inf]
    return path_times(min(*spans, 1000 / p.a3))


def _row(system: str, name: str, state: tuple[float, ...], stable: bool | None) -> Row:
    levels = dict(zip(model.STATE, map(float, state), strict=True))
    return {"system": system, "state": name} | levels | {"stability": stability(stable)}


def _without_farms(p: FeedFishery, system: str) -> Iterator[Row]:
    """Sections 3 and 4: the four steady states of the two stocks."""
    E1 = p.I / p.c if system == "baseline" else 0.0
    I_w = model.baseline_collapse_expenditure(p)
    candidates = {
        "both lost": (0.0, 0.0),
        "prey only": (0.0, p.a3 / p.b3),
        "predator only": ((p.a1 - p.q1 * E1) / p.b1, 0.0),
        "both stocks": model.stocks_at(p, E1, 0),
    }
    fails = {}
    if not exceeds(p.a1, p.q1 * E1):
        fails["predator only"] = _predator_needs(p) if E1 else "needs predator_growth_rate above 0"
    if not exceeds(I_w, p.c * E1):
        fails["both stocks"] = (
            f"needs fish_expenditure below {figure(I_w)}"
            if E1
            else "needs predator_growth_rate or predation_gain above 0"
        )
    for name, (X1, X3) in candidates.items():
        if name in fails:
            yield {"system": system, "state": name, "fails": fails[name]}
        else:
            stable = is_stable(np.linalg.eigvals(model.stock_jacobian(p, X1, E1, X3)))
            yield _row(system, name, (X1, E1, X3, 0), stable)


def _farms(p: FeedFishery, states: list[Row]) -> Iterator[Row]:
    """With a stock at zero the share (29) has no derivative, so verdicts there rest on growth.

    A lost stock earns nothing, its fleet leaves, and it would grow back. Near the joint collapse
    ln(X1)/q1 + ln(X3)/(gamma q3) changes at (I_bar - I)/c.
    """
    I_bar = model.coexistence_expenditure(p)
    collapse = None if same(p.I, I_bar) else I_bar < p.I
    yield _row("farms", "both lost", (0, np.nan, 0, np.nan), collapse)
    E1, E3 = p.I / p.c, p.gamma * p.I / p.c
    if exceeds(p.a3, p.q3 * E3):
        stable = False if p.a1 or p.d1 else None
        yield _row("farms", "prey only", (0, 0, (p.a3 - p.q3 * E3) / p.b3, E3), stable)
    else:
        needs = f"needs fish_expenditure below {figure(p.c * p.a3 / (p.gamma * p.q3))}"
        yield {"system": "farms", "state": "prey only", "fails": needs}
    if exceeds(p.a1, p.q1 * E1):
        yield _row("farms", "predator only", ((p.a1 - p.q1 * E1) / p.b1, E1, 0, 0), False)
    else:
        yield {"system": "farms", "state": "predator only", "fails": _predator_needs(p)}
    for each in states:
        yield _row("farms", "both stocks", tuple(each[key] for key in model.STATE), each["stable"])
    if not states:
        yield {"system": "farms", "state": "both stocks", "fails": why_no_state(p)}


def _predator_needs(p: FeedFishery) -> str:
    return f"needs fish_expenditure below {figure(p.c * p.a1 / p.q1)}"


def why_no_state(p: FeedFishery) -> str:
    if not (p.a1 or p.d1):
        return "needs predator_growth_rate or predation_gain above 0"
    limit = fold_expenditure(p) or model.coexistence_expenditure(p)
    return f"needs fish_expenditure below {figure(limit)}"


def _why_no_fold(p: FeedFishery) -> str:
    d_bar = model.critical_predation_gain(p)
    if not exceeds(p.d1, d_bar):
        return f"needs predation_gain above {figure(d_bar)}"
    return "no steady state with both stocks outlasts coexistence_expenditure"
