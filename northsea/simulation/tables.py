"""A run's years as tidy tables."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from northsea.fishery import accounts
from northsea.fishery.arrays import Array, Fishery, ratio
from northsea.fishery.quotas import net_leased_t
from northsea.fishery.stocks import stock_model
from northsea.inputs.scenarios.keys import Scenario
from northsea.simulation.fleets import fleet_behaviour
from northsea.simulation.market import open_market
from northsea.simulation.years import Year
from price_model.log_linear import LogLinearPrices

Columns = Mapping[str, Any]
MONEY = ("revenue", "gross_margin", "financial_profit", "economic_profit")


def present_values(years: Sequence[Year], discount_rate: float) -> dict[str, Any]:
    """The `summary` columns."""
    return {
        f"npv_{name}": accounts.present_value(
            [getattr(year.accounts, name).sum(axis=-1) for year in years], discount_rate
        )
        for name in MONEY
    }


def salmon_figures(fishery: Fishery, year: Year) -> dict[str, Any]:
    if fishery.salmon is None:
        return {}
    salmon_t, scale = year.salmon.production_t, fishery.of_salmon(year.market.price_scale)
    return {
        "salmon_production_t": salmon_t,
        "salmon_price_scale": scale,
        "salmon_revenue": salmon_t * scale * fishery.salmon.base_price,
    }


def result_tables(
    fishery: Fishery, scenario: Scenario, years: Sequence[Year]
) -> dict[str, pd.DataFrame]:
    """`years` must have been run with shadow prices."""
    rows = _Rows(fishery, scenario)
    yearly: dict[str, Callable[[Year], Columns]] = {
        "years": rows.totals,
        "species": rows.species,
        "countries": rows.countries,
        "segments": rows.segments,
        "landings": rows.landings,
        "quotas": rows.quotas,
        "market": rows.market,
    }
    if scenario.fleet.quota_trade:
        yearly["quota_trade"] = rows.quota_trade
    tables = {"summary": pd.DataFrame([present_values(years, scenario.discount_rate)])}
    tables |= {name: _stack(years, columns) for name, columns in yearly.items()}
    if isinstance(prices := open_market(fishery, scenario).prices, LogLinearPrices):
        tables["price_responses"] = _price_responses(fishery, prices.responses)
    return tables


def _stack(years: Sequence[Year], columns: Callable[[Year], Columns]) -> pd.DataFrame:
    parts = [columns(year) for year in years]
    stacked = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    rows = len(next(iter(parts[0].values())))
    return pd.DataFrame({"year": np.repeat([each.season.year for each in years], rows)} | stacked)


def _shadow_price(year: Year) -> Array:
    assert year.shadow_price is not None, "simulate with shadow_prices=True"
    return year.shadow_price


def _price_responses(fishery: Fishery, responses: Array) -> pd.DataFrame:
    """The % change in one good's price when the market's supply of another grows by 1%."""
    pairs = pd.MultiIndex.from_product([fishery.goods] * 2, names=["price_of", "supply_of"])
    return pairs.to_frame(index=False).assign(response=responses.ravel())


class _Rows:
    """Each method gives one year of one table, as columns."""

    def __init__(self, fishery: Fishery, scenario: Scenario) -> None:
        self._fishery = fishery
        self._stocks = stock_model(fishery, scenario)
        self._fleets = fleet_behaviour(fishery, scenario)
        self._species, self._countries = np.array(fishery.species), np.array(fishery.countries)
        self._gears = np.array([gear for _, gear in fishery.segments])

    def totals(self, year: Year) -> Columns:
        totals = {name: getattr(year.accounts, name).sum() for name in (*MONEY, "employment")}
        totals |= {
            "boats": year.accounts.boats.sum(),
            **salmon_figures(self._fishery, year),
            "iterations": year.rounds,
            "converged": year.converged,
        }
        return {name: [value] for name, value in totals.items()}

    def species(self, year: Year) -> Columns:
        stocks, population, when = self._stocks, year.population, year.season.year
        biomass_t, points = population.biomass_t, stocks.biomass_points(population, when)
        catch_t, landings_t = year.plan.catch_t.sum(axis=0), year.plan.landings_t.sum(axis=0)
        tac_t = year.season.tac_t.sum(axis=0)
        harvest_rate = ratio(stocks.removal_factor * catch_t, biomass_t)
        status = np.select(
            [
                biomass_t == 0,
                population.ssb_t < stocks.points.limit_biomass_t,
                population.ssb_t < stocks.points.trigger_biomass_t,
            ],
            ["collapsed", "below limit", "below trigger"],
            "above trigger",
        )
        return {
            "species": self._species,
            "biomass_t": biomass_t,
            "tac_t": tac_t,
            "catch_t": catch_t,
            "landings_t": landings_t,
            "discards_t": catch_t - landings_t,
            "price_scale": self._fishery.of_species(year.market.price_scale),
            "imbalance": self._fishery.of_species(year.market.imbalance),
            "uptake": ratio(landings_t, tac_t),
            "harvest_rate": harvest_rate,
            **vars(points),
            "status": status,
            "above_msy_rate": harvest_rate > points.msy_harvest_rate * (1 + 1e-6),
            **stocks.columns(population, year.left, when),
        }

    def countries(self, year: Year) -> Columns:
        fishery = self._fishery
        sums = {name: fishery.by_country(values) for name, values in self._additive(year).items()}
        paid = (self._leased_t(year) * _shadow_price(year)).sum(axis=1)
        indicators = accounts.indicators(sums, fishery.opportunity_cost)
        return {"country": self._countries, **sums, **indicators, "quota_payments": paid}

    def segments(self, year: Year) -> Columns:
        fishery, items = self._fishery, self._additive(year)
        scale = fishery.of_species(year.market.price_scale)
        return {
            "country": self._countries[fishery.country_of],
            "gear": self._gears,
            **items,
            **accounts.indicators(items, fishery.opportunity_cost),
            "choke": self._fleets.chokes(year.season, year.plan, scale, _shadow_price(year)),
        }

    def landings(self, year: Year) -> Columns:
        f, s = (self._fishery.catchability > 0).nonzero()
        c = self._fishery.country_of[f]
        return {
            "country": self._countries[c],
            "gear": self._gears[f],
            "species": self._species[s],
            "catch_t": year.plan.catch_t[f, s],
            "landings_t": year.plan.landings_t[f, s],
            "price": self._fishery.price[c, s] * year.market.price_scale[s],
        }

    def quotas(self, year: Year) -> Columns:
        tac_t, landings_t = year.season.tac_t, self._fishery.by_country(year.plan.landings_t)
        return self._national(
            tac_t=tac_t,
            landings_t=landings_t,
            shadow_price=_shadow_price(year),
            uptake=ratio(landings_t, tac_t + self._leased_t(year)),
        )

    def quota_trade(self, year: Year) -> Columns:
        leased_t, price = self._leased_t(year), _shadow_price(year)
        return self._national(net_leased_t=leased_t, quota_price=price, payment=leased_t * price)

    def market(self, year: Year) -> Columns:
        return {
            "good": self._fishery.goods,
            "quantity_t": year.market.supply_t,
            "relative_supply": year.market.relative_supply,
            "price_scale": year.market.price_scale,
            "imbalance": year.market.imbalance,
        }

    def _additive(self, year: Year) -> dict[str, Array]:
        """The figures of a segment that add up to a country's."""
        books, plan = year.accounts, year.plan
        return {
            "boats": books.boats,
            "max_boats": year.season.max_boats,
            "days": plan.days,
            **{name: getattr(books, name) for name in (*MONEY, "employment")},
            "landings_t": plan.landings_t.sum(axis=1),
            "discards_t": (plan.catch_t - plan.landings_t).sum(axis=1),
            **accounts.costs(self._fishery, year.season, plan, books),
        }

    def _leased_t(self, year: Year) -> Array:
        if not year.season.quota_trade:
            return np.zeros_like(year.season.tac_t)
        usable_t = self._fleets.usable_tac_t(year.season)
        return net_leased_t(usable_t, self._fishery.by_country(year.plan.landings_t))

    def _national(self, **grids: Any) -> Columns:
        c, s = self._fishery.has_quota.nonzero()
        labels = {"country": self._countries[c], "species": self._species[s]}
        return labels | {name: grid[c, s] for name, grid in grids.items()}
