"""What the yearly loop asks of the fleets."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from northsea.fishery.accounts import Accounts
from northsea.fishery.arrays import Array, Fishery
from northsea.fishery.responses import Responses
from northsea.fishery.season import Plan, Season
from northsea.inputs.scenarios.keys import Scenario
from northsea.simulation.market import Faults, Notes
from northsea.solvers.cache import Solver

# From each species' total landings to each good's price scale.
Prices = Callable[[Array], Array]

# A smaller gap between two results, as a part of gross margin, means nothing.
ACCURACY = 1e-3
MOST_ROUNDS = 20_000


@dataclass(frozen=True, eq=False)
class Settlement:
    """A plan, and the market's reply to it. In a batch, each draw has its own rounds."""

    plan: Plan
    price_scale: Array  # by good
    rounds: Any
    converged: Any


class FleetBehaviour(ABC):
    """`begin` opens a year, and the other methods then speak of that year."""

    # Whether it plans for many draws at once.
    takes_batches: ClassVar[bool] = False
    season: Season

    def __init__(
        self, fishery: Fishery, scenario: Scenario, responses: Responses, solver: Solver
    ) -> None:
        self.fishery, self.scenario, self.responses = fishery, scenario, responses
        self._solver = solver

    @abstractmethod
    def begin(self, season: Season) -> None: ...

    @abstractmethod
    def settle(self, prices: Prices, start: Array, most_rounds: int) -> Settlement:
        """A plan that the fleets keep at the prices it brings, sought from the scales `start`."""

    @abstractmethod
    def accounts(self, plan: Plan, price_scale: Array) -> Accounts:
        """The books, with boats counted as this behaviour counts them."""

    @abstractmethod
    def shadow_prices(self, price_scale: Array) -> Array:
        """By country and species: what a tonne more of quota is worth."""

    @abstractmethod
    def chokes(
        self, season: Season, plan: Plan, price_scale: Array, shadow_price: Array
    ) -> list[str]:
        """By segment: the stock whose quota holds it back, or "" if none does."""

    def usable_tac_t(self, season: Season) -> Array:
        """By country and species: the part of each quota that can be landed."""
        return season.tac_t

    def faults(self) -> Faults:
        """Keys that this behaviour cannot be combined with."""
        yield from ()

    def cautions(self) -> Notes:
        yield from ()

    def yearly_cautions(self, season: Season, plan: Plan, accounts: Accounts) -> Notes:
        for f in (plan.days == 0).nonzero()[0]:
            yield " ".join(self.fishery.segments[f]), "The segment stays in port."
