"""What is kept of one run: a flat row of figures."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from northsea.fishery.accounts import present_value
from northsea.fishery.arrays import Array, Fishery, dot, ratio
from northsea.fishery.stocks import stock_model
from northsea.inputs.scenarios.keys import Scenario
from northsea.simulation.market import open_market
from northsea.simulation.tables import MONEY, present_values, salmon_figures
from northsea.simulation.years import Year

MEASURES = tuple(f"npv_{name}" for name in MONEY)
_ACCOUNTS = (*MONEY, "employment", "boats")
_SALMON = ("salmon_production_t", "salmon_price_scale", "salmon_revenue")
_BY_SPECIES = ("biomass_t", "tac_t", "catch_t", "landings_t", "discards_t", "price_scale")
_AT_AGE = ("ssb_t", "fbar", "recruits_thousands")
_BY_COUNTRY = ("revenue", "economic_profit", "employment", "boats")
# A smaller loss, as a fraction of revenue, is rounding.
_LEAST_LOSS = 1e-9


class Layout:
    """`parts` says where each kind of figure stands in the row.

    `paths` are the (variable, subject) pairs that are kept for each of `years`, path after path.
    """

    def __init__(self, fishery: Fishery, scenario: Scenario) -> None:
        self._fishery, self._discount_rate = fishery, scenario.discount_rate
        self._stocks, self._market = stock_model(fishery, scenario), open_market(fishery, scenario)
        self.years = range(fishery.base_year, fishery.base_year + scenario.years)
        self.risk_years = range(scenario.uncertainty.risk_from or self.years[0], self.years.stop)
        self.paths = [(name, "") for name in (*_ACCOUNTS, *_SALMON * bool(fishery.salmon))]
        self.paths += [(name, each) for name in _BY_SPECIES for each in fishery.species]
        self.paths += [(name, each) for name in _BY_COUNTRY for each in fishery.countries]
        # Saved draws keep their layout, so only the newer models have these.
        aged = [fishery.species[s] for s in self._stocks.aged.nonzero()[0]]
        self.paths += [(name, each) for name in _AT_AGE for each in aged]
        self.paths += [("days", "")] * (scenario.fleet.effort == "calibrated")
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
        """A row, or for a batch a row for each draw."""
        fishery, stocks, batch = self._fishery, self._stocks, years[0].plan.days.shape[:-1]

        def by_year(figures: Iterable[Any], width: int) -> Array:
            """Years are the first axis here."""
            table = np.empty((len(years), *batch, width))
            for t, each in enumerate(figures):
                table[t] = each
            return table

        species, segments = len(fishery.species), len(fishery.segments)
        books = {
            name: by_year((getattr(year.accounts, name) for year in years), segments)
            for name in _ACCOUNTS
        }
        days = by_year((year.plan.days for year in years), segments)
        biomass_t = by_year((year.population.biomass_t for year in years), species)
        ssb_t = by_year((year.population.ssb_t for year in years), species)
        tac_t = by_year((year.season.tac_t.sum(axis=-2) for year in years), species)
        catch_t = by_year((year.plan.catch_t.sum(axis=-2) for year in years), species)
        landings_t = fishery.of_species(np.array([year.market.supply_t for year in years]))
        scale = np.array([year.market.price_scale for year in years])

        members = fishery.by_country(np.eye(segments))
        paths = [books[name].sum(axis=-1, keepdims=True) for name in _ACCOUNTS]
        if fishery.salmon:
            salmon = [salmon_figures(fishery, year) for year in years]
            paths += [by_year((x[name][..., np.newaxis] for x in salmon), 1) for name in _SALMON]
        paths += [biomass_t, tac_t, catch_t, landings_t, catch_t - landings_t]
        paths += [fishery.of_species(scale), *(dot(members, books[name]) for name in _BY_COUNTRY)]
        if stocks.aged.any():
            fbar = np.array([stocks.fbar(y.left.last_f, y.season.year) for y in years])
            recruits = np.array([stocks.recruits_thousands(y.population) for y in years])
            paths += [each[..., stocks.aged] for each in (ssb_t, fbar, recruits)]
        if ("days", "") in self.paths:
            paths += [days.sum(axis=-1, keepdims=True)]

        # A stock that is gone is below its limit, even if that limit is zero.
        below = (ssb_t < stocks.points.limit_biomass_t) | (biomass_t == 0)
        clear_profit = books["economic_profit"] + _LEAST_LOSS * books["revenue"]
        changes_t = sum(np.abs(np.diff(catch_t, axis=0)))
        parts = {
            "summary": np.stack(list(present_values(years, self._discount_rate).values()), axis=-1),
            "unsettled_years": sum(np.logical_not(year.converged) for year in years),
            "held_price": self._market.held(scale).any(axis=0),
            "below_limit": np.moveaxis(below, 0, -2),
            "ever_below_limit": below[-len(self.risk_years) :].any(axis=0),
            "collapsed": (biomass_t == 0).any(axis=0) | (years[-1].left.biomass_t == 0),
            "catch_variability": ratio(changes_t, sum(catch_t)),
            "loss": present_value(list(clear_profit), self._discount_rate) < 0,
            "loss_in_any_year": (clear_profit < 0).any(axis=0),
            "year_in_port": (days == 0).any(axis=0),
            "paths": np.moveaxis(np.concatenate(paths, axis=-1), 0, -1),
        }
        flat = [np.reshape(parts[name], (*batch, -1)) for name in self.parts]
        return np.concatenate(flat, axis=-1, dtype=float)
