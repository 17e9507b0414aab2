"""The feed-fishery model's parameters. Those from the paper are its Table 1."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from northsea.theory.numerics import exceeds
from northsea.theory.schema import (
    FRACTION,
    NON_NEGATIVE,
    PAPER,
    POSITIVE,
    POSITIVE_LIST,
    TIMES,
    Fault,
    Parameters,
    list_of,
    number,
    parameter,
)

_ABOVE_ONE = number("above 1", lambda x: x > 1)
_BELOW_HALF = number("above 0 and below 0.5", lambda x: 0 < x < 0.5)
_STATE = list_of(
    POSITIVE,
    "four numbers above 0: [predator stock, predator effort, prey stock, prey effort]",
    lambda state: len(state) == 4,
)


@dataclass(frozen=True)
class FeedFishery(Parameters):
    """1 is the wild predator, 2 the farmed fish and 3 the prey that both eat."""

    a1: float = parameter("predator_growth_rate", 0.01, NON_NEGATIVE, PAPER)
    b1: float = parameter("predator_crowding", 0.05, POSITIVE, PAPER)
    d1: float = parameter("predation_gain", 0.02, NON_NEGATIVE, PAPER)
    q1: float = parameter("predator_catchability", 0.01, POSITIVE, PAPER)
    a3: float = parameter("prey_growth_rate", 0.09, POSITIVE, PAPER)
    b3: float = parameter("prey_crowding", 0.01, POSITIVE, PAPER)
    d3: float = parameter("predation_loss", 0.05, NON_NEGATIVE, PAPER)
    q3: float = parameter("prey_catchability", 0.04, POSITIVE, PAPER)
    sigma: float = parameter("substitution_elasticity", 2.0, _ABOVE_ONE, PAPER)
    alpha: float = parameter("farmed_preference_weight", 0.4, FRACTION, PAPER)
    gamma: float = parameter("feed_elasticity", 0.5, FRACTION, PAPER)
    k: float = parameter("farm_efficiency", 0.04, POSITIVE, PAPER)
    c: float = parameter("effort_cost", 2.0, POSITIVE, PAPER)
    beta: float = parameter("effort_adjustment_speed", 0.05, POSITIVE, PAPER)
    I: float = parameter("fish_expenditure", 5.0, POSITIVE)  # noqa: E741
    alpha_min: float = parameter("preference_weight_at_unit_efficiency", 0.05, _BELOW_HALF, PAPER)
    efficiencies: tuple[float, ...] = parameter(
        "efficiencies", (0.01, 0.04, 0.1, 0.4, 1.0), POSITIVE_LIST
    )
    initial_state: tuple[float, ...] | None = parameter("initial_state", None, _STATE)
    times: tuple[float, ...] | None = parameter("times", None, TIMES)

    @property
    def s(self) -> float:
        """The exponent of utility, 1 - 1/sigma."""
        return (self.sigma - 1) / self.sigma

    @property
    def D(self) -> float:
        return self.b1 * self.b3 + self.d1 * self.d3

    def conflicts(self, given: Collection[str]) -> Iterator[Fault]:
        if not exceeds(self.a3 * self.b1, self.a1 * self.d3):  # (9)
            yield (
                "predation_loss",
                "should be below prey_growth_rate x predator_crowding / predator_growth_rate = "
                f"{self.a3 * self.b1 / self.a1:g}, not {self.d3:g}. Otherwise the predator wipes "
                "out its prey even with no fishing.",
            )
