"""The ranching model's parameters. The paper gives no numbers, so all are assumed."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from northsea.theory.schema import (
    FRACTION,
    NON_NEGATIVE,
    POSITIVE,
    POSITIVE_LIST,
    UP_TO_ONE,
    Fault,
    Parameters,
    parameter,
    whole_number,
)


@dataclass(frozen=True)
class Ranching(Parameters):
    """`a_wild` and `b_wild` are the paper's a' and b'. A period is one generation."""

    a: float = parameter("ranch_inverse_productivity", 0.2, FRACTION)
    b: float = parameter("ranch_density_dependence", 0.008, POSITIVE)
    a_wild: float = parameter("wild_inverse_productivity", 0.4, FRACTION)
    b_wild: float = parameter("wild_density_dependence", 0.01, POSITIVE)
    p: float = parameter("price", 6.0, POSITIVE)
    c: float = parameter("effort_cost", 60.0, POSITIVE)
    c1: float = parameter("ranch_harvest_cost", 0.5, NON_NEGATIVE)
    c2: float = parameter("smolt_cost", 6.0, POSITIVE)
    alpha: float = parameter("discount_factor", 0.95, FRACTION)
    delta: float = parameter("ranch_catchability", 1.0, UP_TO_ONE)
    Emax: float = parameter("effort_cap", 1.0, UP_TO_ONE)
    T: int = parameter("horizon", 40, whole_number(1, 200))
    X0: float = parameter("initial_wild_stock", 60.0, NON_NEGATIVE)
    W0: float = parameter("initial_ranch_stock", 40.0, NON_NEGATIVE)
    E0: float = parameter("initial_effort", 0.3, UP_TO_ONE)
    gamma_c: float = parameter("effort_adjustment_speed", 0.02, FRACTION)
    generations: int = parameter("generations", 150, whole_number(1, 10_000))
    prices: tuple[float, ...] = parameter("prices", (), POSITIVE_LIST)

    def conflicts(self, given: Collection[str]) -> Iterator[Fault]:
        if self.a > self.a_wild:
            yield (
                "ranch_inverse_productivity",
                f"should be at most wild_inverse_productivity, {self.a_wild:g}, not {self.a:g}: "
                "the model has ranched smolts survive at least as well as wild ones.",
            )
