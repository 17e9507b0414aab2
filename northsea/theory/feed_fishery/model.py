"""The equations, numbered as in the paper. X is a stock, E effort, Y output and P price.

A is the farmed share of spending on fish. A state is (X1, E1, X3, E3).
"""

from math import log

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from northsea.theory.feed_fishery.parameters import FeedFishery
from northsea.theory.numerics import Array, exceeds, integrate

STATE = ("predator_stock", "predator_effort", "prey_stock", "prey_effort")


def growth(p: FeedFishery, X1: float, E1: float, X3: float, E3: float) -> tuple[float, float]:
    """(5), (6), (30): each stock's rate of change, per unit of itself."""
    return p.a1 - p.b1 * X1 + p.d1 * X3 - p.q1 * E1, p.a3 - p.b3 * X3 - p.d3 * X1 - p.q3 * E3


def target_efforts(p: FeedFishery, A: float) -> tuple[float, float]:
    """(32), (34): E1 = (1-A) I/c and E3 = gamma A I/c leave no rent."""
    return (1 - A) * p.I / p.c, p.gamma * A * p.I / p.c


def stocks_at(p: FeedFishery, E1: float, E3: float) -> tuple[float, float]:
    """(31), (33): the stocks that fixed efforts hold at rest. Negative if they cannot."""
    r1, r3 = p.a1 - p.q1 * E1, p.a3 - p.q3 * E3
    return (p.b3 * r1 + p.d1 * r3) / p.D, (p.b1 * r3 - p.d3 * r1) / p.D


def log_odds(p: FeedFishery, ln_X1: float, ln_E1: float, ln_X3: float, ln_E3: float) -> float:
    """(29): ln(A/(1-A)) = ln(alpha/(1-alpha)) + s ln(Y2/Y1), with Y2 = k Y3^gamma (20)."""
    ln_Y1 = log(p.q1) + ln_E1 + ln_X1
    ln_Y2 = log(p.k) + p.gamma * (log(p.q3) + ln_E3 + ln_X3)
    return log(p.alpha / (1 - p.alpha)) + p.s * (ln_Y2 - ln_Y1)


def log_utility(p: FeedFishery, ln_Y1: float, ln_Y2: float) -> float:
    """(1): U = ((1-alpha) Y1^s + alpha Y2^s)^(1/s), in logs because 1/s can be huge."""
    return float(np.logaddexp(log(1 - p.alpha) + p.s * ln_Y1, log(p.alpha) + p.s * ln_Y2)) / p.s


def taste_for_farmed(p: FeedFishery, k: float) -> float:
    """(37): alpha(k), as consumers like a less carnivorous farmed fish less."""
    return 0.5 * p.alpha_min / (p.alpha_min + (0.5 - p.alpha_min) * k)


def baseline_collapse_expenditure(p: FeedFishery) -> float:
    """(19): I_w, at which the predator is lost with no farms."""
    return p.c / p.q1 * (p.a1 + p.a3 * p.d1 / p.b3)


def coexistence_expenditure(p: FeedFishery) -> float:
    """(36): I_bar, below which the two stocks cannot collapse together."""
    return p.c * (p.a1 / p.q1 + p.a3 / (p.gamma * p.q3))


def critical_predation_gain(p: FeedFishery) -> float:
    """Proposition 1: d_bar, above which farming lowers the predator stock."""
    return p.b3 * p.q1 / (p.gamma * p.q3)


def baseline_state(p: FeedFishery) -> tuple[float, float, float, float]:
    """(16)-(18): where the system settles with no farms."""
    E1 = p.I / p.c
    survives = exceeds(baseline_collapse_expenditure(p), p.I)
    X1, X3 = stocks_at(p, E1, 0) if survives else (0.0, p.a3 / p.b3)
    return X1, E1, X3, 0.0


def stock_jacobian(p: FeedFishery, X1: float, E1: float, X3: float) -> Array:
    """B.1, B.2: of the two stocks, with the predator's effort held and no feed fishery."""
    own = np.diag(growth(p, X1, E1, X3, 0))
    return own + np.array([[-p.b1 * X1, p.d1 * X1], [-p.d3 * X3, -p.b3 * X3]])


def characteristic_cubic(p: FeedFishery, A: float, X1: float, X3: float) -> tuple[float, ...]:
    """B.3, corrected: mu2, mu1 and mu0 of (L + beta c)(L^3 + mu2 L^2 + mu1 L + mu0)."""
    m = p.beta * p.c * (1 - p.s * (A + p.gamma * (1 - A)))
    w = p.s * p.beta * p.I * A * (1 - A)
    B = p.b1 * X1 + p.b3 * X3
    on_X1 = p.gamma * (p.gamma * p.q3 * p.b1 + p.q1 * p.d3)
    on_X3 = p.b3 * p.q1 - p.gamma * p.q3 * p.d1
    return (
        m + B,
        m * B + p.D * X1 * X3 + w * (p.q1 + p.gamma**2 * p.q3),
        m * p.D * X1 * X3 + w * (on_X1 * X1 + on_X3 * X3),
    )


def trajectory(p: FeedFishery, start: ArrayLike, times: ArrayLike, system: str = "farms") -> Array:
    """States of the `unfished` (7)-(8), `baseline` (15) or `farms` (30) system.

    In logs, so that a stock keeps its digits however near to zero it comes.
    """
    active = np.array([1, system != "unfished", 1, system == "farms"], dtype=float)

    def rates(logs: Array) -> Array:
        state = np.exp(logs)
        odds = log_odds(p, *logs) if system == "farms" else -np.inf
        predator, prey = growth(p, *(active * state))
        # 1 - A by subtraction would lose every digit when the farms take nearly all spending.
        E1, E3 = p.I / p.c * expit(-odds), p.gamma * p.I / p.c * expit(odds)
        speed = p.beta * p.c
        return active * [predator, speed * (E1 / state[1] - 1), prey, speed * (E3 / state[3] - 1)]

    return active * np.exp(integrate(rates, np.log(start), times))
