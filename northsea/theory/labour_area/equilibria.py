"""Every equilibrium, (21) and (27), with its stability or the condition that it fails."""

from dataclasses import dataclass

import numpy as np

from northsea.theory.analysis import figure
from northsea.theory.labour_area.model import System
from northsea.theory.numerics import as_pairs, exceeds, is_stable, same

State = tuple[float, ...]

# The paper's name for each equilibrium in its full, weak-impact and no-farms systems.
_KINDS = ("full", "weak", "no_farms")
_NAMES = {
    "nothing left": ("Q0", "origin", "P0"),
    "farms, no stock": ("Q1", "M1", ""),
    "unfished stock": ("Q2", "wild_only", "P1"),
    "farms only": ("Q3", "M2", ""),
    "fishery only": ("Q4", "M3", "P2"),
    "coexistence": ("interior", "M4", ""),
}


@dataclass(frozen=True)
class Equilibrium:
    name: str
    meaning: str
    state: State
    eigenvalues: list[list[float]]
    stable: bool | None


def equilibria(s: System) -> tuple[list[Equilibrium], dict[str, str]]:
    """Those that exist, and for each of the others the reason."""
    candidates = (
        (0.0, 0.0, 0.0),
        _farms_without_stock(s),
        (1.0, 0.0, 0.0),
        _farms_only(s),
        _fishery_only(s),
        _coexistence(s),
    )
    found, absent = [], {}
    for (meaning, names), state in zip(_NAMES.items(), candidates, strict=True):
        if not (name := names[_KINDS.index(s.kind)]):
            continue
        if isinstance(state, str):
            absent[f"{name} ({meaning})"] = state
            continue
        values = np.linalg.eigvals(s.jacobian(state[: s.size]))
        found.append(
            Equilibrium(name, meaning, state[: s.size], as_pairs(values), is_stable(values))
        )
    return found, absent


def resting_line(s: System) -> str | None:
    """Appendix A and its like: a description of any continuum of equilibria."""
    if s.size == 2:
        return None
    if s.g4 == 0 and s.v == 0:
        return "farms break even at any size, so their effort can rest at any level"
    if s.g4 and same(s.g4, s.eps * s.g3) and s.v > 0 and same(s.v, s.g3 * s.L):
        return "every point on the line from farms only to fishery only is at rest"
    return None


def q3_revenue_threshold(s: System) -> float | None:
    """Table 3: boats cannot enter beside the farms while g2 is below this."""
    exists = not isinstance(_farms_only(s), str)
    return s.g4 * (s.g1 + s.v) / (s.g4 - s.eps * s.v) if exists else None


def q4_margin_threshold(s: System) -> float | None:
    """Table 3, corrected: farms cannot enter beside the boats while g5 is below this."""
    return s.g3 * s.g6 * (s.g2 - s.g1) / (s.g2 + s.g3) if exceeds(s.g2, s.g1) else None


def _farms_without_stock(s: System) -> State | str:
    if s.v <= 0:
        return f"farms must earn more than the base wage: needs g5 > 0, and g5 = {figure(s.g5)}"
    if s.g4 == 0:
        return "the wage must rise with farm effort, or nothing stops it: needs g4 > 0"
    return 0.0, 0.0, s.v / s.g4


def _farms_only(s: System) -> State | str:
    if isinstance(farms := _farms_without_stock(s), str):
        return farms
    if not exceeds(1, s.eps * farms[2]):
        limit = figure(s.g4 * s.g6 / s.eps)
        return f"the stock must survive the farms: needs g5 < {limit}, and g5 = {figure(s.g5)}"
    return 1 - s.eps * farms[2], 0.0, farms[2]


def _fishery_only(s: System) -> State | str:
    if not exceeds(s.g2, s.g1):
        sizes = f"g2 = {figure(s.g2)} and g1 = {figure(s.g1)}"
        return f"boats must earn more than the base wage on a full stock: needs g2 > g1; {sizes}"
    return (s.g1 + s.g3) / (s.g2 + s.g3), (s.g2 - s.g1) / (s.g2 + s.g3), 0.0


def _coexistence(s: System) -> State | str:
    if not exceeds(s.g2, s.g1 + s.v):
        return "boats on a full stock must earn more than farms do: needs g2 > g1 + g5/g6"
    if same(s.g4, s.eps * s.g3):
        return "a single point needs g3 to differ from g4"
    determinant = s.g4 - s.eps * s.g3
    eta, theta = (s.g4 * s.L - s.eps * s.v) / determinant, (s.v - s.g3 * s.L) / determinant
    if eta <= 0 or same(s.g4 * s.L, s.eps * s.v):
        return f"fishery effort must be positive, and would be {figure(round(eta, 10) + 0.0)}"
    if theta <= 0 or same(s.v, s.g3 * s.L):
        return f"farm effort must be positive, and would be {figure(round(theta, 10) + 0.0)}"
    return 1 - s.L, eta, theta
