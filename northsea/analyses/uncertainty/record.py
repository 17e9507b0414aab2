"""What is kept of one run: a flat row of figures."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from northsea.fishery.accounts import present_value
from northsea.fishery.arrays import Array, Fishery, ratio
from northsea.fishery.stocks import ReferencePoints
from northsea.inputs.scenario import Scenario
from northsea.simulation.tables import MONEY, present_values
from northsea.simulation.years import Year

MEASURES = tuple(f"npv_{name}" for name in MONEY)
_ACCOUNTS = (*MONEY, "employment", "boats")
_SALMON = ("salmon_production_t", "salmon_price_scale", "salmon_revenue")
_BY_SPECIES = ("biomass_t", "tac_t", "catch_t", "landings_t", "discards_t", "price_scale")
_BY_COUNTRY = ("revenue", "economic_profit", "employment", "boats")
_CLOSE = 1e-6
# A smaller loss, as a fraction of revenue, is rounding.
_LEAST_LOSS = 1e-9


class Layout:
    """`parts` says where each kind of figure stands in the row.

    `paths` are the (variable, subject) pairs that are kept for each of `years`, path after path.
    """

    def __init__(self, fishery: Fishery, scenario: Scenario, points: ReferencePoints) -> None:
        self._fishery, self._discount_rate = fishery, scenario.discount_rate
        self._limit_t, self._market = points.limit_biomass_t, scenario.market
        self.years = range(fishery.base_year, fishery.base_year + scenario.years)
        self.risk_years = range(scenario.uncertainty.risk_from or self.years[0], self.years.stop)
        self.paths = [(name, "") for name in (*_ACCOUNTS, *_SALMON)]
        self.paths += [(name, each) for name in _BY_SPECIES for each in fishery.species]
        self.paths += [(name, each) for name in _BY_COUNTRY for each in fishery.countries]
        stocks, segments = len(fishery.species), len(fishery.segments)
        sizes = {
            "summary": len(MEASURES),
            "unsettled_years": 1,
            "held_price": len(fishery.goods),
            "below_limit": len(self.years) * stocks,
            **dict.fromkeys(["ever_below_limit", "collapsed", "catch_variability"], stocks),
            **dict.fromkeys(["loss", "loss_in_any_year", "year_in_port"], segments),
            "paths": len(self.paths) * len(self.years),
        }
        ends = accumulate(sizes.values())
        self.parts = {
            name: slice(end - sizes[name], end) for name, end in zip(sizes, ends, strict=True)
        }

    def column(self, variable: str, subject: str, year: int) -> int:
        path = self.paths.index((variable, subject))
        return self.parts["paths"].start + path * len(self.years) + self.years.index(year)

    def record(self, years: Sequence[Year]) -> Array:
        fishery = self._fishery
        # All by year, and then by segment, species or good.
        books = {name: np.array([getattr(y.accounts, name) for y in years]) for name in _ACCOUNTS}
        biomass_t = np.array([year.population.biomass_t for year in years])
        tac_t = np.array([year.season.tac_t for year in years]).sum(axis=1)
        catch_t = np.array([year.plan.catch_t for year in years]).sum(axis=1)
        supply_t = np.array([year.market.supply_t for year in years])
        scale = np.array([year.market.price_scale for year in years])
        days = np.array([year.plan.days for year in years])

        landings_t, salmon_t = supply_t[:, :-1], supply_t[:, -1]
        paths = [books[name].sum(axis=1) for name in _ACCOUNTS]
        paths += [salmon_t, scale[:, -1], salmon_t * scale[:, -1] * fishery.mean_price[-1]]
        paths += [biomass_t, tac_t, catch_t, landings_t, catch_t - landings_t, scale[:, :-1]]
        paths += [fishery.by_country(books[name].T).T for name in _BY_COUNTRY]

        # A stock that is gone is below its limit, even if that limit is zero.
        below = (biomass_t < self._limit_t) | (biomass_t == 0)
        clear_profit = books["economic_profit"] + _LEAST_LOSS * books["revenue"]
        changes_t = np.abs(np.diff(catch_t, axis=0)).sum(axis=0)
        parts = {
            "summary": list(present_values(years, self._discount_rate).values()),
            "unsettled_years": sum(not year.converged for year in years),
            "held_price": self._held(scale).any(axis=0),
            "below_limit": below,
            "ever_below_limit": below[-len(self.risk_years) :].any(axis=0),
            "collapsed": (biomass_t == 0).any(axis=0) | (years[-1].left.biomass_t == 0),
            "catch_variability": ratio(changes_t, catch_t.sum(axis=0)),
            "loss": present_value(list(clear_profit), self._discount_rate) < 0,
            "loss_in_any_year": (clear_profit < 0).any(axis=0),
            "year_in_port": (days == 0).any(axis=0),
            "paths": np.column_stack(paths).T,
        }
        return np.concatenate([np.ravel(parts[name]) for name in self.parts], dtype=float)

    def _held(self, scale: Array) -> NDArray[np.bool_]:
        """Which prices are on their floor or ceiling."""
        market = self._market
        floor = -np.inf if market.method == "fixed" else market.price_floor
        ceiling = market.price_ceiling if market.method == "demand-system" else np.inf
        return (scale <= floor + _CLOSE) | (scale >= ceiling - _CLOSE)
