"""Roots, eigenvalues and integration for the four models."""

import math
import warnings
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import ODEintWarning, odeint
from scipy.optimize import brentq, minimize_scalar

from northsea.errors import SolverError

Array = NDArray[np.float64]
Function = Callable[[float], float]

ROUNDING = 1e-12
PATH_POINTS = 401
MAX_STEPS = 400_000


def same(a: float, b: float) -> bool:
    """Equal but for rounding, so that a threshold typed in decimals counts as met."""
    return math.isclose(a, b, rel_tol=ROUNDING)


def exceeds(a: float, b: float) -> bool:
    return a > b and not same(a, b)


def root(f: Function, low: float, high: float) -> float:
    return float(brentq(f, low, high, xtol=1e-200, rtol=1e-15, maxiter=2000))


def sign_changes(f: Function, knots: Iterable[float]) -> list[float]:
    """Where `f` changes sign. That is everywhere, if `f` is monotone between the knots."""
    signed = [(x, y > 0) for x in sorted(set(knots)) if (y := f(x)) != 0]
    return [root(f, a, b) for (a, above), (b, after) in pairwise(signed) if above != after]


def turning_points(polynomial: Polynomial, low: float, high: float) -> list[float]:
    """The ends of a range, and the points inside at which the polynomial turns."""
    if polynomial.trim().degree() < 2:
        return [low, high]
    return [low, *polynomial_roots(polynomial.deriv(), low, high), high]


def polynomial_roots(polynomial: Polynomial, low: float, high: float) -> list[float]:
    """Sign changes by bracketing, which copes with coefficients of very different sizes."""
    return sign_changes(lambda x: float(polynomial(x)), turning_points(polynomial, low, high))


def scan_roots(f: Function, grid: Array) -> list[float]:
    """Sign changes on a grid, with any close pair hidden in a dip between its points."""
    values = np.array([f(x) for x in grid.tolist()])
    sizes, knots = np.abs(values), grid.tolist()
    for i in np.flatnonzero((sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] < sizes[2:])) + 1:
        sign = np.sign(values[i])
        knots.append(maximise(lambda x, sign=sign: -sign * f(x), grid[i - 1], grid[i + 1]))
    return sign_changes(f, knots)


def maximise(f: Callable[..., float], low: float, high: float) -> float:
    options = {"xatol": 1e-10 * (high - low)}
    found = minimize_scalar(lambda x: -f(x), bounds=(low, high), method="bounded", options=options)
    return float(found.x)


def as_pairs(eigenvalues: ArrayLike) -> list[list[float]]:
    """[real, imaginary] pairs in rising order."""
    return sorted([z.real + 0.0, z.imag + 0.0] for z in np.asarray(eigenvalues, complex).tolist())


def is_stable(eigenvalues: ArrayLike) -> bool | None:
    """For a flow. None if the leading real part is zero, when linearisation cannot tell."""
    values = np.asarray(eigenvalues, complex)
    leading = float(values.real.max())
    return None if abs(leading) <= ROUNDING * np.abs(values).max() else leading < 0


def integrate(
    rates: Callable[[Array], Any],
    start: ArrayLike,
    times: ArrayLike,
    tolerance: float = 1e-11,
    band: int | None = None,
    max_steps: int = MAX_STEPS,
) -> Array:
    """The state at each of `times`, from `start` at time 0. `band` is the Jacobian's half-width."""
    grid = np.concatenate([[0.0], np.asarray(times, float)])
    options = {"rtol": tolerance, "atol": tolerance, "ml": band, "mu": band}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("error", ODEintWarning)
        try:
            steps = max(2_000, max_steps // (len(grid) - 1))
            path = odeint(lambda state, _: rates(state), start, grid, mxstep=steps, **options)
        except ODEintWarning:
            path = np.array([np.nan])
    if not np.isfinite(path).all():
        raise SolverError(
            f"The path could not be followed to time {grid[-1]:g}: it changes too fast or grows "
            "without limit. Set 'times' to end sooner."
        )
    return path[1:]


def path_times(end: float) -> Array:
    """Evenly spaced times from 0 to a round number at or just past `end`."""
    unit = 10.0 ** math.floor(math.log10(end))
    return np.linspace(0, math.ceil(end / unit) * unit, PATH_POINTS)
