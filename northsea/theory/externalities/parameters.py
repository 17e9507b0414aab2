"""The externalities model's parameters. Those from the paper are in the note to its Figure 1."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from northsea.theory.numerics import exceeds
from northsea.theory.schema import (
    NON_NEGATIVE,
    PAPER,
    POSITIVE,
    Fault,
    Parameters,
    one_of,
    parameter,
)

_TOGETHER = one_of("all", "capacity+growth", "capacity+catchability", "growth+catchability")


@dataclass(frozen=True)
class Externalities(Parameters):
    r0: float = parameter("growth_rate", 0.5, POSITIVE, PAPER)
    K0: float = parameter("carrying_capacity", 100.0, POSITIVE, PAPER)
    q0: float = parameter("catchability", 0.1, POSITIVE, PAPER)
    p: float = parameter("wild_price", 1.0, POSITIVE, PAPER)
    c: float = parameter("effort_cost", 3.0, POSITIVE, PAPER)
    S: float = parameter("farm_output", 30.0, NON_NEGATIVE, PAPER)
    phi: float = parameter("capacity_sensitivity", 1.0, POSITIVE)
    alpha: float = parameter("growth_sensitivity", 0.005, POSITIVE)
    beta: float = parameter("catchability_sensitivity", 0.001, POSITIVE, PAPER)
    pa: float = parameter("farmed_price", 0.4, POSITIVE)
    v: float = parameter("farm_cost_coefficient", 0.005, POSITIVE)
    together: str = parameter("combined_channels", "all", _TOGETHER)

    def conflicts(self, given: Collection[str]) -> Iterator[Fault]:
        limit, lost = min(
            (self.K0 / self.phi, "carrying_capacity / capacity_sensitivity"),
            (self.r0 / self.alpha, "growth_rate / growth_sensitivity"),
            (self.q0 / self.beta, "catchability / catchability_sensitivity"),
        )
        if not exceeds(limit, self.S):
            yield (
                "farm_output",
                f"should be 0 or more and below {lost} = {limit:g}, not {self.S:g}.",
            )
