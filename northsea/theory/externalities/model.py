"""The fishery at rest beside a farm of output S, numbered as in the paper."""

from dataclasses import dataclass
from math import inf, sqrt
from typing import Any

from northsea.theory.analysis import Row
from northsea.theory.externalities.parameters import Externalities
from northsea.theory.numerics import exceeds

SINGLE_CHANNELS = ("capacity", "growth", "catchability")
CHANNELS = (*SINGLE_CHANNELS, "combined")


@dataclass(frozen=True)
class Harm:
    """What a unit of farm output takes from K, r and q."""

    phi: float
    alpha: float
    beta: float


def harm(m: Externalities, channel: str) -> Harm:
    acting = m.together if channel == "combined" else channel
    names = SINGLE_CHANNELS if acting == "all" else acting.split("+")
    sizes = zip(SINGLE_CHANNELS, (m.phi, m.alpha, m.beta), strict=True)
    return Harm(*(size if name in names else 0.0 for name, size in sizes))


def conditions(m: Externalities, h: Harm, S: Any) -> tuple[Any, Any, Any]:
    """(1), (15), (18): K = K0 - phi S, r = r0 - alpha S and q = q0 - beta S."""
    return m.K0 - h.phi * S, m.r0 - h.alpha * S, m.q0 - h.beta * S


def farm_rent(m: Externalities, S: Any) -> Any:
    return m.pa * S - m.v * S**2


def private_output(m: Externalities) -> float:
    """Sa = pa/(2v), which maximises the farm's own rent."""
    return m.pa / (2 * m.v)


def output_limit(m: Externalities, h: Harm) -> float:
    """The output at which K, r or q reaches zero and the model ends."""
    pairs = ((m.K0, h.phi), (m.r0, h.alpha), (m.q0, h.beta))
    return min(level / loss for level, loss in pairs if loss)


def closing_output(m: Externalities, h: Harm) -> float:
    """The least output that ends fishing: p q K = c, or r = 0."""
    spare = m.q0 * m.K0 - m.c / m.p
    if not exceeds(m.q0 * m.K0, m.c / m.p):
        return 0.0
    slope = h.phi * m.q0 + h.beta * m.K0
    root = sqrt((h.phi * m.q0 - h.beta * m.K0) ** 2 + 4 * h.phi * h.beta * m.c / m.p)
    return min(2 * spare / (slope + root) if slope else inf, m.r0 / h.alpha if h.alpha else inf)


def is_open(m: Externalities, h: Harm, S: float) -> bool:
    return exceeds(closing_output(m, h), S)


def fishery(m: Externalities, h: Harm, S: float) -> Row:
    """A closed fishery has no effort, yield or rent, and its stock stands at K."""
    K, r, q = conditions(m, h, S)
    if is_open(m, h, S):
        return _open_fishery(m, K, r, q)
    return {key: max(K, 0.0) if "stock" in key else 0.0 for key in _open_fishery(m, 1, 1, 1)}


def _open_fishery(m: Externalities, K: Any, r: Any, q: Any) -> Row:
    x = m.c / (m.p * q)  # (4)
    effort = r / q * (1 - x / K)  # (3)
    return {
        "open_access_effort": effort,
        "open_access_stock": x,
        "open_access_yield": r * x * (1 - x / K),  # (5)
        "sole_owner_effort": effort / 2,  # (6)
        "sole_owner_stock": (K + x) / 2,  # (7)
        "sole_owner_yield": r * K / 4 * (1 - (x / K) ** 2),  # (8)
        "sole_owner_rent": r * (m.p * q * K - m.c) ** 2 / (4 * m.p * q**2 * K),  # (9)
    }


def slopes(m: Externalities, h: Harm, S: float) -> Row:
    """Derivatives in S of the open fishery. A complex step gives them exactly."""
    step = 1e-30 * output_limit(m, h)
    moved = _open_fishery(m, *conditions(m, h, complex(S, step)))
    return {key: value.imag / step for key, value in moved.items()}


def signs(m: Externalities, h: Harm, S: float) -> dict[str, int] | None:
    """Table 1. None if the fishery is closed."""
    if not is_open(m, h, S):
        return None
    levels, span = fishery(m, h, S), output_limit(m, h)
    return {
        key: 0 if abs(slope) * span <= 1e-12 * levels[key] else 1 if slope > 0 else -1
        for key, slope in slopes(m, h, S).items()
    }


def marginal_damage(m: Externalities, h: Harm, S: float) -> float:
    """MD: the sole owner's rent lost to one more unit of farm output."""
    return -slopes(m, h, S)["sole_owner_rent"] if is_open(m, h, S) else 0.0


def revenue(m: Externalities, h: Harm, S: float, effort: Any) -> Any:
    """(2): p q K E (1 - q E/r), at rest."""
    K, r, q = conditions(m, h, S)
    return m.p * q * K * effort * (1 - q * effort / r)
