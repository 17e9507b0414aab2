"""Figures that are allowed, but are more likely a slip than a fact.

Each check yields where to look (table, row label, column) and what is odd.
"""

from collections.abc import Iterator
from functools import cache
from math import log

import numpy as np
import pandas as pd

from northsea.fishery import accounts
from northsea.fishery.arrays import Array, Fishery, ratio
from northsea.fishery.catch import catch_t
from northsea.fishery.stocks import capacity_with_prey, eaten_by_predators
from northsea.inputs.bundled import bundled_data_sets
from northsea.inputs.dataset import DataSet
from northsea.inputs.reader import read_data_set

Doubts = Iterator[tuple[str, str]]

_TONNES = "Are both in tonnes, not kilotonnes or kilograms?"
_LOWEST_PRICE = 30  # below any fish's price a tonne, and above most prices a kilogram
_HOMOGENEITY_TOLERANCE = 0.01  # a row rounded to three decimals stays well within this


def likely_mistakes(data: DataSet, interaction: str | None = None) -> list[str]:
    """One sentence for each. With an `interaction`, other sets of elasticities are passed over."""
    fishery = Fishery.from_data(data)
    return doubtful_figures(data, fishery) + [
        f"{place}: {doubt}"
        for name, matrix in fishery.elasticities.items()
        if interaction in (None, name)
        for place, doubt in _elasticities(name, matrix, fishery.goods)
    ]


def doubtful_figures(data: DataSet, fishery: Fishery) -> list[str]:
    """The likely mistakes that every run repeats. The paper's own elasticities are doubtful."""
    doubts = [
        *_settings(data),
        *_left_from_template(data),
        *_stock_sizes(fishery),
        *_stock_growth(fishery),
        *_landings(fishery),
        *_quotas(fishery),
        *_segments(fishery),
        *_losses(fishery, data.settings["currency"]),
        *_stale_catchability(fishery, data.tables["catches"]),
        *_salmon(fishery),
        *_spending_shares(fishery),
    ]
    return [f"{place}: {doubt}" for place, doubt in doubts]


def _base_catch_t(fishery: Fishery) -> Array:
    return catch_t(fishery.catchability, fishery.base_days[:, np.newaxis], fishery.biomass_t)


def _base_landings_t(fishery: Fishery) -> Array:
    """Each segment fishes its base_days, and a quota is shared in proportion to catches."""
    caught_t = _base_catch_t(fishery)
    landed = np.minimum(ratio(fishery.tac_t, fishery.by_country(caught_t)), 1)
    return caught_t * landed[fishery.country_of]


def _far_apart(one: float, other: float, factor: float) -> bool:
    return one > factor * other or other > factor * one


def _t(tonnes: float) -> str:
    return f"{tonnes:,.0f} t" if tonnes >= 100 else f"{tonnes:.3g} t"


def _settings(data: DataSet) -> Doubts:
    if (rate := data.settings["opportunity_cost"]) > 0.25:
        yield "settings, opportunity_cost", f"{rate:g} is {rate:.0%} a year. 5% is written 0.05."


def _left_from_template(data: DataSet) -> Doubts:
    if data.path in bundled_data_sets().values():
        return
    for name, original in _bundled().items():
        if data.settings["name"] == name and not _same_figures(data, original):
            yield (
                "settings, name",
                f"the figures are no longer those of the bundled {name}, but reports would call "
                "them that. Change the name, and bring the note and the sources up to date.",
            )
        elif data.settings["note"] == original.settings["note"] and _scope(data) != _scope(
            original
        ):
            yield (
                "settings, note",
                f"it describes the bundled {name}, which has another base year or other species. "
                "Every report quotes it, so write your own.",
            )


@cache
def _bundled() -> dict[str, DataSet]:
    return {name: read_data_set(path) for name, path in bundled_data_sets().items()}


def _scope(data: DataSet) -> tuple[int, set[str]]:
    return data.settings["base_year"], set(data.tables["species"]["species"])


def _same_figures(one: DataSet, other: DataSet) -> bool:
    def figures(data: DataSet) -> Array:
        found = [table.select_dtypes(float).to_numpy().ravel() for table in data.tables.values()]
        return np.sort(np.concatenate([*found, list(data.salmon.values())]))

    ours, theirs = figures(one), figures(other)
    return ours.shape == theirs.shape and np.allclose(ours, theirs, 1e-12, 0, equal_nan=True)


def _stock_sizes(fishery: Fishery) -> Doubts:
    if fishery.biomass_t.max() < 2_000:
        largest = _t(fishery.biomass_t.max())
        yield "species, biomass_t", f"the largest stock is {largest}. Are these kilotonnes?"
    for s, species in enumerate(fishery.species):
        biomass, capacity = fishery.biomass_t[s], fishery.carrying_capacity_t[s]
        landings = fishery.base_landings_t[s]
        place = f"species, {species}, biomass_t"
        if not 0.01 <= biomass / capacity <= 5:
            yield place, f"{_t(biomass)}, against a carrying capacity of {_t(capacity)}. {_TONNES}"
        if not 0.002 <= landings / biomass <= 1:
            yield place, f"{_t(biomass)}, against base landings of {_t(landings)}. {_TONNES}"
        elif (factor := fishery.removal_factor[s]) * landings > biomass:
            yield (
                f"species, {species}, removal_factor",
                f"{factor:g} times the base landings is more than the whole stock.",
            )
        limit, trigger = fishery.limit_biomass_t[s], fishery.trigger_biomass_t[s]
        for column, point in (("limit_biomass_t", limit), ("trigger_biomass_t", trigger)):
            if point > 0 and _far_apart(point, biomass, 50):
                place = f"species, {species}, {column}"
                yield place, f"{_t(point)}, against a biomass of {_t(biomass)}. {_TONNES}"
        if limit > trigger:
            yield f"species, {species}, limit_biomass_t", "the limit is above the trigger."


def _stock_growth(fishery: Fishery) -> Doubts:
    capacity_t = capacity_with_prey(
        fishery.carrying_capacity_t, fishery.capacity_gain, fishery.biomass_t
    )
    eaten_t = eaten_by_predators(fishery.predation_rate, fishery.biomass_t)
    for s, species in enumerate(fishery.species):
        rate = fishery.growth_rate[s]
        if rate > 2:
            yield (
                f"species, {species}, growth_rate",
                f"{rate:g} is {rate:.0%} a year, and above 2 a logistic stock oscillates. "
                f"If it is a percentage, write {rate / 100:g}.",
            )
        if eaten_t[s] > (most_t := rate * capacity_t[s] / 4):
            yield (
                f"food_web, {species}, predation_rate",
                f"predators eat {_t(eaten_t[s])} a year, and the stock can grow by at most "
                f"{_t(most_t)}, so it declines even if unfished.",
            )


def _landings(fishery: Fishery) -> Doubts:
    caught_t, landed_t = _base_catch_t(fishery).sum(axis=0), _base_landings_t(fishery).sum(axis=0)
    for s, species in enumerate(fishery.species):
        base, tac = fishery.base_landings_t[s], fishery.tac_t[:, s].sum()
        if not fishery.catchability[:, s].any():
            yield f"catchability, {species}", "no segment catches it."
        elif tac and _far_apart(tac, base, 10):
            place = f"quotas, {species}, tac_t"
            yield place, f"they add up to {_t(tac)}, against base landings of {_t(base)}. {_TONNES}"
        elif fishery.removal_factor[s] * caught_t[s] > fishery.biomass_t[s]:
            yield (
                f"catchability, {species}",
                "at base_days the segments would remove more than the whole stock. Catchability "
                "is the share of it that one boat catches in one day.",
            )
        elif _far_apart(landed_t[s], base, 1.5):
            yield (
                f"species, {species}, base_landings_t",
                f"{_t(base)}, but at base_days and within their quotas the segments land "
                f"{_t(landed_t[s])}. The market takes the gap for a change in supply.",
            )


def _quotas(fishery: Fishery) -> Doubts:
    caught_t = fishery.by_country(_base_catch_t(fishery))
    for s, species in enumerate(fishery.species):
        listed = np.flatnonzero(fishery.has_quota[:, s])
        usual = np.median(fishery.price[listed, s]) if listed.size else np.nan
        if usual < _LOWEST_PRICE:
            yield f"quotas, {species}, price", f"about {usual:g} a tonne. Is it a kilogram's price?"
        for c in listed:
            row = f"quotas, {fishery.countries[c]} {species}"
            price, tac = fishery.price[c, s], fishery.tac_t[c, s]
            if _far_apart(price, usual, 7) or price < _LOWEST_PRICE <= usual:
                yield f"{row}, price", f"{price:,g} a tonne, where the median is {usual:,g}."
            if 0 < tac < caught_t[c, s] / 100:
                catch = _t(caught_t[c, s])
                yield f"{row}, tac_t", f"{_t(tac)}, against a catch of {catch}. Is it kilotonnes?"


def _segments(fishery: Fishery) -> Doubts:
    carried_t = _base_landings_t(fishery).sum(axis=1) + fishery.bycatch_t * fishery.base_days
    for f, segment in enumerate(fishery.segments):
        row = f"segments, {' '.join(segment)}"
        boats, days, cut = fishery.boats[f], fishery.base_days[f], fishery.fleet_cut[f]
        if not fishery.catchability[f].any():
            yield row, "it has no catchability for any species."
        if cut > 0.3:
            yield f"{row}, fleet_cut", f"{cut:g} removes {cut:.0%} of the boats every year."
        if days > 1.01 * (available := boats * fishery.sea_days[f]):
            yield (
                f"{row}, base_days",
                f"{days:,.0f} is more than boats x sea_days, {available:,.0f}.",
            )
        elif carried_t[f] > 2 * boats * (capacity := fishery.capacity_t[f]):
            yield (
                f"{row}, capacity_t",
                f"{_t(capacity)}, but a boat lands {_t(carried_t[f] / boats)} in the base year. "
                "It is a year's landings, not one hold.",
            )
        if 0 < fishery.fixed_cost[f] < fishery.running_cost[f]:
            yield (
                f"{row}, fixed_cost",
                "a year's is less than one day's running_cost. Is it in thousands, or is "
                "running_cost for a year?",
            )
        if fishery.depreciation[f] > fishery.capital_value[f] > 0:
            yield f"{row}, depreciation", "a year's is more than the boat's capital_value."


def _losses(fishery: Fishery, currency: str) -> Doubts:
    days = fishery.base_days
    landed_value = (_base_landings_t(fishery) * fishery.price[fishery.country_of]).sum(axis=1)
    revenue = accounts.revenue(landed_value, fishery.bycatch_value, days)
    margin = accounts.gross_margin(revenue, fishery.crew_share, fishery.running_cost, days)
    profit = accounts.financial_profit(margin, fishery.fixed_cost, ratio(days, fishery.sea_days))
    for f in np.flatnonzero(profit < -1e-6 * revenue):
        yield (
            f"segments, {' '.join(fishery.segments[f])}",
            f"it loses money in the base year: {-profit[f]:,.0f} {currency} on a revenue of "
            f"{revenue[f]:,.0f}, at base_days and with its share of the quotas. The model lets no "
            "segment fish at a loss, so it will fish less or stay in port.",
        )


def _stale_catchability(fishery: Fishery, catches: pd.DataFrame) -> Doubts:
    modelled_t = _base_catch_t(fishery)
    position = {segment: f for f, segment in enumerate(fishery.segments)}
    off = [
        f"{row.country} {row.gear} {row.species}"
        for row in catches.itertuples()
        if _far_apart(
            modelled_t[position[row.country, row.gear], fishery.species.index(row.species)],
            row.catch_t,
            1.05,
        )
    ]
    if off:
        others = f" and {len(off) - 1} other rows" if off[1:] else ""
        yield (
            "catches, catch_t",
            f"catchability x base_days x biomass_t is over 5% away for {off[0]}{others}. "
            "`northsea calibrate` brings catchability into line.",
        )


def _salmon(fishery: Fishery) -> Doubts:
    farms = fishery.salmon
    last, total = farms.base_production_t, farms.cumulative_production_t
    if total < last:
        yield "salmon, cumulative_production_t", f"{_t(total)} is less than one year's {_t(last)}."
    if farms.base_price < _LOWEST_PRICE:
        yield "salmon, base_price", f"{farms.base_price:g} a tonne. Is it a kilogram's price?"
    if _far_apart(farms.base_price, farms.cost, 10):
        yield "salmon, cost", f"{farms.cost:,g} a tonne, against a price of {farms.base_price:,g}."
    if abs(farms.lag_coefficient) >= 1:
        yield "salmon, lag_coefficient", "at 1 or more either way, production never settles."
    if abs(change := farms.log_production(0, log(last), log(total)) - log(last)) > log(2):
        yield (
            "salmon, intercept",
            f"production {'more than doubles' if change > 0 else 'more than halves'} in the first "
            "year. Was the equation fitted in tonnes and in this currency?",
        )


def _spending_shares(fishery: Fishery) -> Doubts:
    if abs((total := fishery.spending_share.sum()) - 1) > 0.02:
        yield "species, spending_share", f"with salmon's they add up to {total:.3g}, not 1."


def _elasticities(name: str, matrix: Array, goods: tuple[str, ...]) -> Doubts:
    place, own = f"elasticities, {name}", np.diag(matrix)
    for g in np.flatnonzero(own > 0):
        yield (
            f"{place}, {goods[g]}",
            f"its own-price elasticity is positive, {own[g]:g}: demand would rise with the price.",
        )
    if (largest := np.abs(matrix).max()) > 20:
        yield place, f"an elasticity is as large as {largest:g}. Is it a percentage?"
    sums = matrix.sum(axis=1)
    # A good with no cross elasticities is meant to stand outside the group.
    broken = (np.abs(sums) > _HOMOGENEITY_TOLERANCE) & (np.count_nonzero(matrix, axis=1) > 1)
    if broken.any():
        listed = ", ".join(f"{goods[g]} {sums[g]:+.3f}" for g in np.flatnonzero(broken))
        swapped = np.abs(matrix.sum(axis=0)).max() <= _HOMOGENEITY_TOLERANCE
        yield (
            place,
            f"homogeneity needs each good's compensated elasticities to sum to zero: {listed}."
            + (" They do sum to zero by price_of: are the two columns swapped?" if swapped else ""),
        )
