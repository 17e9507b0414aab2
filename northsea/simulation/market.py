"""The scenario's price method, fed with landings and salmon."""

import numpy as np

from northsea.fishery.arrays import SALMON, Array, Fishery
from northsea.inputs import scenario as keys
from northsea.solvers.cache import Solver, compiled
from price_model.demand_system import DemandSystem
from price_model.fixed import FixedPrices
from price_model.goal import GoalProgramme


def spending_shares(fishery: Fishery) -> Array:
    """The data's own, or else each good's share of base-year sales."""
    given = fishery.spending_share
    spending = fishery.base_supply_t * fishery.mean_price if np.isnan(given).all() else given
    return spending / spending.sum()


def demand_system(fishery: Fishery, market: keys.Market) -> DemandSystem:
    return DemandSystem.from_compensated(
        fishery.elasticities[market.interaction],
        spending_shares(fishery),
        market.group_elasticity,
        market.eigenvalue_ceiling,
        market.price_floor,
        market.price_ceiling,
    )


class Market:
    def __init__(self, fishery: Fishery, market: keys.Market, solver: Solver = compiled) -> None:
        self._base_t = fishery.base_supply_t
        # The salmon table describes the year before the base year.
        self._base_year = np.array([fishery.base_year - (good == SALMON) for good in fishery.goods])
        self._share = np.array([market.supply_share.get(good, 1.0) for good in fishery.goods])
        self._growth = np.array([1 + market.demand_growth.get(good, 0.0) for good in fishery.goods])
        self.prices: GoalProgramme | DemandSystem | FixedPrices
        if market.method == "goal":
            elasticities = fishery.elasticities[market.interaction]
            self.prices = GoalProgramme(
                fishery.goods, elasticities, market.balance_weight, market.price_floor, solver
            )
        elif market.method == "demand-system":
            self.prices = demand_system(fishery, market)
        else:
            self.prices = FixedPrices()

    def relative_supply(self, year: int, supply_t: Array) -> Array:
        """By good: the market's supply over what it would buy at base prices.

        `supply_t` may also be an array of Pyomo expressions.
        """
        whole_market = 1 + self._share * (supply_t / self._base_t - 1)
        return whole_market / self._growth ** (year - self._base_year)
