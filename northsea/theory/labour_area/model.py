"""The scaled equations, numbered as in the paper.

    xi'    = xi (1 - xi - eta - eps theta)                    the stock
    eta'   = eta (-g1 + g2 xi - g3 eta - g4 theta)            fishery effort
    theta' = theta (g5 - g3 g6 eta - g4 g6 theta)             farm effort

The full model (13)-(16) has eps = 1. The weak-impact scaling (36)-(37) has g4 = 1 instead.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from northsea.theory.labour_area.parameters import LabourArea
from northsea.theory.numerics import Array, integrate, same

STATE = ("scaled_stock", "scaled_fishery_effort", "scaled_farm_effort")
DIMENSIONAL_STATE = ("stock", "fishery_effort", "farm_effort")


@dataclass(frozen=True)
class System:
    """`kind` is `full`, `weak`, or `no_farms`, which keeps only the first two equations (34)."""

    g1: float
    g2: float
    g3: float = 0.0
    g4: float = 0.0
    g5: float = 0.0
    g6: float = 1.0
    eps: float = 1.0
    kind: str = "full"

    @property
    def size(self) -> int:
        return 2 if self.kind == "no_farms" else 3

    @property
    def v(self) -> float:
        """The farms' margin over the base wage, in the fishery's units."""
        return self.g5 / self.g6

    @property
    def L(self) -> float:
        """The share of capacity that is missing when boats earn as much as farms."""
        return 1 - (self.g1 + self.v) / self.g2

    @property
    def farms_unchecked(self) -> bool:
        """Farms pay and do not raise the wage, so they can grow without limit."""
        return self.size == 3 and self.g4 == 0 and self.g5 > 0

    def coefficients(self) -> tuple[Array, Array]:
        """(17)-(19): b and A of x' = diag(x)(b - A x)."""
        b = np.array([1, -self.g1, self.g5])
        A = np.array(
            [
                [1, 1, self.eps],
                [-self.g2, self.g3, self.g4],
                [0, self.g3 * self.g6, self.g4 * self.g6],
            ]
        )
        return b[: self.size], A[: self.size, : self.size]

    def jacobian(self, state: ArrayLike) -> Array:
        (b, A), x = self.coefficients(), np.asarray(state, float)
        return np.diag(b - A @ x) - x[:, None] * A


def system(p: LabourArea) -> System:
    if p.form == "no_farms":
        return System(p.g1, p.g2, kind="no_farms")
    if p.form == "scaled" and p.eps is None:
        return System(p.g1, p.g2, p.g3, p.g4, p.g5, p.g6)
    if p.form == "scaled":
        return System(p.g1, p.g2, p.g3, 1.0, p.g5, p.g6, p.eps or 0.0, "weak")
    # (12)
    farm_margin = 0.0 if same(p.ps * p.r * p.a, p.w) else p.ps * p.r * p.a - p.w
    return System(
        g1=p.lx * p.w / p.sigma,
        g2=p.lx * p.px * p.q * p.K / p.sigma,
        g3=p.lx * p.mu / p.q,
        g4=p.lx * p.mu * units(p)[2] / p.sigma,
        g5=p.ls * farm_margin / p.sigma,
        g6=p.ls / p.lx,
        eps=1.0 if p.alpha else 0.0,
        kind="full" if p.alpha else "weak",
    )


def units(p: LabourArea) -> tuple[float, float, float]:
    """(12), (35): the stock and efforts that a scaled state of ones stands for."""
    if p.alpha:
        farm = p.K / (p.alpha * p.r * p.a)
    elif p.mu:
        farm = p.sigma / (p.lx * p.mu)
    else:  # farms touch neither the stock nor the wage, so any unit serves
        farm = p.sigma / p.q
    return p.K, p.sigma / p.q, farm


def log_paths(s: System, logs: Array, times: ArrayLike, **options: Any) -> Array:
    """Many starts at once, a row each, in logs: positive states stay so, and zeros (-inf) too."""
    b, A = s.coefficients()
    alive = np.isfinite(logs)

    def rates(flat: Array) -> Array:
        x = alive * np.exp(flat.reshape(logs.shape))
        return (alive * (b - x @ A.T)).ravel()

    start = np.where(alive, logs, 0.0).ravel()
    paths = integrate(rates, start, times, band=s.size - 1, **options)
    return np.where(alive, paths.reshape(-1, *logs.shape), -np.inf)


def as_logs(states: ArrayLike) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(np.atleast_2d(np.asarray(states, float)))


def trajectory(s: System, start: ArrayLike, times: ArrayLike) -> Array:
    return np.exp(log_paths(s, as_logs(start), times)[:, 0])
