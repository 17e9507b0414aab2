"""Section 5: one owner runs both boats and ranch. The paper states the problem and stops.

The owner's profit is R = (p X + delta c1 W - c) E + (p - c1) W - (p - c1 + c2) S. It is not
concave, so there can be several stationary points, and pulse fishing can beat them all.
"""

from math import sqrt
from typing import Any

import numpy as np

from northsea.theory.analysis import Row
from northsea.theory.numerics import scan_roots
from northsea.theory.ranching import model
from northsea.theory.ranching.parameters import Ranching


def joint_profit(m: Ranching, X: Any, W: Any, E: Any, S: Any) -> Any:
    """R of (5.1), when the ranch releases S smolts and harvests the rest."""
    return model.margin(m, X, W) * E + model.ranch_profit(m, (1 - m.delta * E) * W - S, S)


def stationary_points(m: Ranching) -> list[Row]:
    """Every steady state that meets the first-order conditions, in rising order of effort."""
    grid = np.union1d(np.linspace(0, m.Emax, 400), np.linspace(0, min(1 - m.a_wild, m.Emax), 200))
    efforts = scan_roots(lambda E: _marginal_value(m, E), grid)
    if _marginal_value(m, 0.0) <= 0:
        efforts.insert(0, 0.0)
    if _marginal_value(m, m.Emax) >= 0:
        efforts.append(m.Emax)
    return [model.steady_outcome(m, model.steady_wild(m, E), E, _ranch(m, E)[0]) for E in efforts]


def _ranch(m: Ranching, E: float) -> tuple[float, float]:
    """The best spawning share u, and nu, the multiplier of H >= 0."""
    recruit_value, smolt_cost = m.p - m.c1 + m.delta * m.c1 * E, m.p - m.c1 + m.c2
    u = sqrt(m.alpha * m.a * recruit_value / smolt_cost)
    if u <= 1 - m.delta * E:
        return u, 0.0
    u = 1 - m.delta * E
    if u <= m.a:
        return u, 0.0
    return u, (m.alpha * m.a * recruit_value / u**2 - smolt_cost) / (1 - m.alpha * m.a / u)


def _marginal_value(m: Ranching, E: float) -> float:
    """Phi(E): what more effort earns now, less the wild catch that it costs later."""
    X, (u, nu) = model.steady_wild(m, E), _ranch(m, E)
    renewal = m.alpha * m.a_wild
    later = m.p * E * X * renewal / ((1 - E) * (1 - E - renewal)) if X else 0.0
    return m.p * X + m.delta * (m.c1 - nu) * model.steady_ranch(m, u) - m.c - later
