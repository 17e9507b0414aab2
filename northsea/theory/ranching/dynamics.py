"""Generation by generation, with boats entering and leaving by (4.4).

The paper gives the ranch's harvest rate only at rest. Here each kind of ranch applies, in every
generation, the rate that it would hold at rest at that generation's effort.
"""

import numpy as np

from northsea.theory.analysis import Row
from northsea.theory.numerics import Array
from northsea.theory.ranching import model
from northsea.theory.ranching.model import Ranch
from northsea.theory.ranching.parameters import Ranching


def released(m: Ranching, ranch: Ranch, E: float) -> float:
    """u, which cannot exceed the share that gets past the boats."""
    return min(model.spawning_share(m, ranch, E), 1 - m.delta * E)


def step(m: Ranching, ranch: Ranch, X: float, W: float, E: float) -> tuple[float, float, float]:
    """(2.3), (3.3) and (4.4): next E = E + gamma E (p (X + delta W) - c), up to the cap.

    The speed is given as gamma c, which has no units. Below 1 it keeps effort positive.
    """
    return (
        model.wild_recruits(m, (1 - E) * X),
        model.ranch_recruits(m, released(m, ranch, E) * W),
        min(E + m.gamma_c / m.c * E * model.margin(m, X, W), m.Emax),
    )


def trajectory(m: Ranching, ranch: Ranch) -> list[Row]:
    X, W, E = m.X0, 0.0 if ranch == "none" else m.W0, min(m.E0, m.Emax)
    rows = []
    for generation in range(m.generations + 1):
        u = released(m, ranch, E)
        H = 1 - m.delta * E - u if m.p > m.c1 else 0.0
        rows.append({"generation": generation} | model.flows(m, X, W, E, H, u))
        X, W, E = step(m, ranch, X, W, E)
    return rows


def jacobian(m: Ranching, ranch: Ranch, X: float, W: float, E: float) -> Array:
    """Of `step`, at a steady state."""
    wild_slope = m.a_wild / (m.a_wild + m.b_wild * (1 - E) * X) ** 2
    u = released(m, ranch, E)
    ranch_slope = m.a / (m.a + m.b * u * W) ** 2
    power = 0.5 if ranch == "profit_maximising" else 1.0  # of 1 - delta E, in u
    u_by_E = -power * m.delta * u / (1 - m.delta * E) if W else 0.0
    gamma, margin = m.gamma_c / m.c, model.margin(m, X, W)
    held_at_cap = m.Emax == E and margin > 0
    effort = [gamma * E * m.p, gamma * E * m.p * m.delta, 1 + gamma * margin]
    return np.array(
        [
            [wild_slope * (1 - E), 0, -wild_slope * X],
            [0, ranch_slope * u, ranch_slope * u_by_E * W],
            [0, 0, 0] if held_at_cap else effort,
        ]
    )


def is_stable(m: Ranching, ranch: Ranch, at_rest: Row) -> bool | None:
    """Whether every eigenvalue lies inside the unit circle. None if the largest lies on it."""
    state = (at_rest[key] for key in ("wild_stock", "ranch_stock", "effort"))
    radius = float(np.abs(np.linalg.eigvals(jacobian(m, ranch, *state))).max())
    return None if abs(radius - 1) < 1e-12 else radius < 1
