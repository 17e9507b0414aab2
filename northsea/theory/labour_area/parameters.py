"""The labour-area model's parameters, in dimensional or in scaled form.

The paper fixes K, px, w, q and lx/sigma (Table 6). The assumed values complete its Set 1.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from northsea.theory.numerics import exceeds
from northsea.theory.schema import (
    ANY_NUMBER,
    NON_NEGATIVE,
    PAPER,
    POSITIVE,
    TIMES,
    Fault,
    Parameters,
    list_of,
    parameter,
)

_STATES = list_of(
    list_of(NON_NEGATIVE, "", lambda state: len(state) in (2, 3)),
    "a list of up to 100 scaled states, none negative, as in [[0.7, 0.1, 0.1]]",
    lambda states: len(states) <= 100 and len(set(map(len, states))) <= 1,
)
_SCALED = ("g1", "g2", "g3", "g4", "g5", "g6", "eps")
_SHARED = ("initial_states", "times")


@dataclass(frozen=True)
class LabourArea(Parameters):
    """The form is `dimensional`, `scaled`, or `no_farms`: system (34), chosen by states of two."""

    K: float = parameter("carrying_capacity", 2e6, POSITIVE, PAPER)
    sigma: float = parameter("growth_rate", 0.5, POSITIVE)
    px: float = parameter("wild_price", 4000.0, POSITIVE, PAPER)
    ps: float = parameter("farmed_price", 5500.0, POSITIVE)
    w: float = parameter("base_wage", 40000.0, POSITIVE, PAPER)
    mu: float = parameter("wage_slope", 0.12, NON_NEGATIVE)
    a: float = parameter("farm_area", 80.0, POSITIVE)
    r: float = parameter("farm_productivity", 0.1, POSITIVE)
    alpha: float = parameter("growth_impact", 2.5, NON_NEGATIVE)
    rho: float = parameter("base_catchability", 2e-5, POSITIVE)
    varrho: float = parameter("catchability_loss_per_area", 1.25e-7, NON_NEGATIVE)
    lx: float = parameter("fishery_adjustment_speed", 1.25e-5, POSITIVE)
    ls: float = parameter("farm_adjustment_speed", 1.25e-5, POSITIVE)

    g1: float = parameter("scaled_wage", 1.0, POSITIVE, PAPER)
    g2: float = parameter("scaled_fishery_revenue", 2.0, POSITIVE, PAPER)
    g3: float = parameter("fishery_wage_pressure", 0.15, NON_NEGATIVE, PAPER)
    g4: float = parameter("farm_wage_pressure", 0.3, NON_NEGATIVE, PAPER)
    g5: float = parameter("scaled_farm_margin", 0.1, ANY_NUMBER, PAPER)
    g6: float = parameter("relative_adjustment_speed", 1.0, POSITIVE, PAPER)
    eps: float | None = parameter("weak_impact", None, NON_NEGATIVE)

    initial_states: tuple[tuple[float, ...], ...] = parameter("initial_states", (), _STATES)
    times: tuple[float, ...] | None = parameter("times", None, TIMES)
    form: str = "dimensional"

    @property
    def q(self) -> float:
        """(3): farms take sea area from the boats."""
        return self.rho - self.varrho * self.a

    def settled(self, given: Collection[str]) -> Self:
        if self.initial_states and len(self.initial_states[0]) == 2:
            return replace(self, form="no_farms")
        is_scaled = any(self.declared()[name].name in _SCALED for name in given)
        return replace(self, form="scaled") if is_scaled else self

    def named(self) -> dict[str, Any]:
        return {name: value for name, value in super().named().items() if self._uses(name)}

    def conflicts(self, given: Collection[str]) -> Iterator[Fault]:
        for name in given:
            if not self._uses(name):
                yield name, self._why_unused(name, given)
        if self.form == "dimensional" and not exceeds(self.rho, self.varrho * self.a):
            yield (
                "farm_area",
                "should be below base_catchability / catchability_loss_per_area = "
                f"{self.rho / self.varrho:g}, where boats catch nothing, not {self.a:g}.",
            )
        if self.form == "scaled" and self.g5 <= -self.g1 * self.g6:
            yield (
                "scaled_farm_margin",
                "should be above -scaled_wage x relative_adjustment_speed = "
                f"{-self.g1 * self.g6:g}, where farms earn nothing, not {self.g5:g}.",
            )

    def _uses(self, name: str) -> bool:
        symbol = self.declared()[name].name
        if symbol in _SHARED:
            return True
        if self.form == "no_farms":
            return symbol in ("g1", "g2")
        if self.form == "scaled":
            return symbol in _SCALED and not (symbol == "g4" and self.eps is not None)
        return symbol not in _SCALED

    def _why_unused(self, name: str, given: Collection[str]) -> str:
        if self.form == "no_farms":
            return (
                "plays no part when initial_states have two numbers, which selects the fishery "
                "with no farms and a fixed wage. Give each state a third number."
            )
        if name == "farm_wage_pressure":
            return "is 1/weak_impact. Give only one of the two."
        scaled = next(each for each in given if self.declared()[each].name in _SCALED)
        return f"is dimensional and {scaled} is scaled. Give parameters of one form only."
