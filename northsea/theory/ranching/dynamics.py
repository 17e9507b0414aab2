"""Generation by generation, with boats entering and leaving by (4.4).

The paper gives the ranch's rule only at rest. Here the open-access ranch makes no profit in any
generation, and the maximiser releases the smolts that would be best if today's effort lasted.
"""

import numpy as np

from northsea.theory.analysis import Row
from northsea.theory.numerics import Array
from northsea.theory.ranching import model
from northsea.theory.ranching.model import Ranch
from northsea.theory.ranching.parameters import Ranching


def smolts(m: Ranching, ranch: Ranch, W: float, E: float) -> float:
    u = model.spawning_share(m, ranch, E)
    if ranch == "profit_maximising":
        return min(u * model.steady_ranch(m, u), (1 - m.delta * E) * W)
    return u * W


def step(m: Ranching, ranch: Ranch, X: float, W: float, E: float) -> tuple[float, float, float]:
    """(2.3), (3.3) and (4.4): next E = E + gamma E (p (X + delta W) - c), up to the cap.

    The speed is given as gamma c, which has no units. Below 1 it keeps effort positive.
    """
    return (
        model.wild_recruits(m, (1 - E) * X),
        model.ranch_recruits(m, smolts(m, ranch, W, E)),
        min(E + m.gamma_c / m.c * E * model.margin(m, X, W), m.Emax),
    )


def trajectory(m: Ranching, ranch: Ranch) -> list[Row]:
    X, W, E = m.X0, 0.0 if ranch == "none" else m.W0, min(m.E0, m.Emax)
    rows = []
    for generation in range(m.generations + 1):
        u = smolts(m, ranch, W, E) / W if W else 0.0
        H = max(0.0, 1 - m.delta * E - u) if m.p > m.c1 else 0.0
        rows.append({"generation": generation} | model.flows(m, X, W, E, H, u))
        X, W, E = step(m, ranch, X, W, E)
    return rows


def jacobian(m: Ranching, ranch: Ranch, X: float, W: float, E: float) -> Array:
    """Of `step`, at a steady state."""
    wild_slope = m.a_wild / (m.a_wild + m.b_wild * (1 - E) * X) ** 2
    u = model.spawning_share(m, ranch, E)
    ranch_slope = m.a / (m.a + m.b * u * W) ** 2
    u_by_E = -m.delta * u / (1 - m.delta * E) if W else 0.0
    if ranch == "profit_maximising":  # S = (u - a)/b whatever W is, and u goes as a square root
        S_by_W, S_by_E = 0.0, u_by_E / (2 * m.b)
    else:
        S_by_W, S_by_E = u, u_by_E * W
    gamma, margin = m.gamma_c / m.c, model.margin(m, X, W)
    held_at_cap = m.Emax == E and margin > 0
    effort = [gamma * E * m.p, gamma * E * m.p * m.delta, 1 + gamma * margin]
    return np.array(
        [
            [wild_slope * (1 - E), 0, -wild_slope * X],
            [0, ranch_slope * S_by_W, ranch_slope * S_by_E],
            [0, 0, 0] if held_at_cap else effort,
        ]
    )


def is_stable(m: Ranching, ranch: Ranch, at_rest: Row) -> bool | None:
    """Whether every eigenvalue lies inside the unit circle. None if the largest lies on it."""
    state = (at_rest[key] for key in ("wild_stock", "ranch_stock", "effort"))
    radius = float(np.abs(np.linalg.eigvals(jacobian(m, ranch, *state))).max())
    return None if abs(radius - 1) < 1e-12 else radius < 1
