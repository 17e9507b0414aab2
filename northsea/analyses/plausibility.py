"""Figures that are allowed, but are more likely a slip than a fact."""

from functools import cache
from math import log

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from northsea.analyses.doubts import IN_TONNES, Doubts, far_apart, tonnes
from northsea.analyses.plausibility_at_age import doubts_at_age
from northsea.fishery import accounts
from northsea.fishery.arrays import Array, Fishery, ratio
from northsea.fishery.catch import catch_t
from northsea.fishery.stocks import capacity_with_prey, eaten_by_predators
from northsea.inputs.bundled import bundled_data_sets
from northsea.inputs.dataset import DataSet
from northsea.inputs.labels import names_a_total
from northsea.inputs.reader import read_data_set
from northsea.inputs.scenario import Scenario

_LOWEST_PRICE = 30  # below any fish's price a tonne, and above most prices a kilogram
_LOWEST_BINDING_UPTAKE = 0.7
_HOMOGENEITY_TOLERANCE = 0.01  # a row rounded to three decimals stays well within this


def likely_mistakes(
    data: DataSet, interaction: str | None = None, scenario: Scenario | None = None
) -> list[str]:
    """One sentence for each. With an `interaction`, other sets of elasticities are passed over."""
    fishery = Fishery.from_data(data)
    return doubtful_figures(data, fishery, scenario) + [
        f"{place}: {doubt}"
        for name, matrix in fishery.elasticities.items()
        if interaction in (None, name) and _uses_elasticities(scenario)
        for place, doubt in _elasticities(name, matrix, fishery.goods)
    ]


def doubtful_figures(
    data: DataSet, fishery: Fishery, scenario: Scenario | None = None
) -> list[str]:
    """The likely mistakes that every run repeats. The paper's own elasticities are doubtful.

    With a `scenario`, figures that it does not use are passed over.
    """
    effort = scenario.fleet.effort if scenario else None
    by_age = getattr(scenario.stocks, "model", "logistic") == "ages" if scenario else None
    has_ages = np.isin(fishery.species, data.tables["ages"]["species"])
    no_growth = np.isnan(fishery.growth_rate * fishery.carrying_capacity_t)
    logistic = ~(has_ages if by_age else no_growth)
    caught_t = dict(zip(fishery.species, _base_catch_t(fishery).sum(axis=0), strict=True))
    doubts = [
        *_settings(data),
        *_left_from_template(data),
        *_totals(fishery),
        *_stock_sizes(fishery, logistic),
        *_stock_growth(fishery, logistic),
        *(doubts_at_age(data, caught_t) if by_age is not False else ()),
        *_landings(fishery, logistic),
        *_markets(data.tables["species"]),
        *_quotas(fishery),
        *(_leases(fishery, data.tables["quotas"]) if effort in (None, "calibrated") else ()),
        *_segments(fishery, holds=effort != "calibrated"),
        *_losses(fishery, data.settings["currency"], effort),
        *_stale_catchability(fishery, data.tables["catches"]),
        *_salmon(fishery),
        *(_spending_shares(fishery) if _uses_elasticities(scenario) else ()),
    ]
    return [f"{place}: {doubt}" for place, doubt in doubts]


def _uses_elasticities(scenario: Scenario | None) -> bool:
    return scenario is None or scenario.market.method in ("goal", "demand-system")


def _base_catch_t(fishery: Fishery) -> Array:
    return catch_t(fishery.catchability, fishery.base_days[:, np.newaxis], fishery.biomass_t)


def _base_landings_t(fishery: Fishery) -> Array:
    """Each segment fishes its base_days, and a quota is shared in proportion to catches."""
    caught_t = _base_catch_t(fishery)
    landed = np.minimum(ratio(fishery.tac_t, fishery.by_country(caught_t)), 1)
    return caught_t * landed[fishery.country_of]


def _against(one_t: float, other: str, other_t: float) -> str:
    return f"{tonnes(one_t)}, against {other} of {tonnes(other_t)}. {IN_TONNES}"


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


def _totals(fishery: Fishery) -> Doubts:
    """The reader has refused those that catch nothing."""
    doubt = "if this is a row of totals, delete it here and in the other tables: it counts twice."
    for species in fishery.species:
        if names_a_total(species) and fishery.species[1:]:
            yield f"species, {species}", doubt
    for country, gear in fishery.segments:
        others = [each for each in fishery.segments if names_a_total(country) or each[0] == country]
        if names_a_total(country, gear) and others[1:]:
            yield f"segments, {country} {gear}", doubt


def _stock_sizes(fishery: Fishery, logistic: NDArray[np.bool_]) -> Doubts:
    if fishery.biomass_t.max() < 2_000 and logistic.any():
        largest = tonnes(fishery.biomass_t.max())
        yield "species, biomass_t", f"the largest stock is {largest}. Are these kilotonnes?"
    for s in np.flatnonzero(logistic):
        species = fishery.species[s]
        biomass, capacity = fishery.biomass_t[s], fishery.carrying_capacity_t[s]
        landings = fishery.base_landings_t[s]
        place = f"species, {species}, biomass_t"
        if not 0.01 <= biomass / capacity <= 5:
            yield (place, _against(biomass, "a carrying capacity", capacity))
        if not 0.002 <= landings / biomass <= 1:
            yield (
                place,
                _against(biomass, "base landings", landings),
            )
        elif (factor := fishery.removal_factor[s]) * landings > biomass:
            yield (
                f"species, {species}, removal_factor",
                f"{factor:g} times the base landings is more than the whole stock.",
            )
        limit, trigger = fishery.limit_biomass_t[s], fishery.trigger_biomass_t[s]
        for column, point in (("limit_biomass_t", limit), ("trigger_biomass_t", trigger)):
            if point > 0 and far_apart(point, biomass, 50):
                place = f"species, {species}, {column}"
                yield place, _against(point, "a biomass", biomass)
        if limit > trigger:
            yield f"species, {species}, limit_biomass_t", "the limit is above the trigger."


def _stock_growth(fishery: Fishery, logistic: NDArray[np.bool_]) -> Doubts:
    capacity_t = capacity_with_prey(
        fishery.carrying_capacity_t, fishery.capacity_gain, fishery.biomass_t
    )
    eaten_t = eaten_by_predators(fishery.predation_rate, fishery.biomass_t)
    for s in np.flatnonzero(logistic):
        species, rate = fishery.species[s], fishery.growth_rate[s]
        if rate > 2:
            yield (
                f"species, {species}, growth_rate",
                f"{rate:g} is {rate:.0%} a year, and above 2 a logistic stock oscillates. "
                f"If it is a percentage, write {rate / 100:g}.",
            )
        if eaten_t[s] > (most_t := rate * capacity_t[s] / 4):
            yield (
                f"food_web, {species}, predation_rate",
                f"predators eat {tonnes(eaten_t[s])} a year, and the stock can grow by at most "
                f"{tonnes(most_t)}, so it declines even if unfished.",
            )


def _landings(fishery: Fishery, logistic: NDArray[np.bool_]) -> Doubts:
    removal_factor = np.where(logistic, fishery.removal_factor, 1.0)
    caught_t, landed_t = _base_catch_t(fishery).sum(axis=0), _base_landings_t(fishery).sum(axis=0)
    for s, species in enumerate(fishery.species):
        base, tac = fishery.base_landings_t[s], fishery.tac_t[:, s].sum()
        if not fishery.catchability[:, s].any():
            yield f"catchability, {species}", "no segment catches it."
        elif tac and far_apart(tac, base, 10):
            place = f"quotas, {species}, tac_t"
            yield (place, f"they add up to {_against(tac, 'base landings', base)}")
        elif removal_factor[s] * caught_t[s] > fishery.biomass_t[s]:
            yield (
                f"catchability, {species}",
                "at base_days the segments would remove more than the whole stock. Catchability "
                "is the share of it that one boat catches in one day.",
            )
        elif far_apart(landed_t[s], base, 1.5):
            yield (
                f"species, {species}, base_landings_t",
                f"{tonnes(base)}, but at base_days and within their quotas the segments land "
                f"{tonnes(landed_t[s])}. The market takes the gap for a change in supply.",
            )


def _markets(species: pd.DataFrame) -> Doubts:
    for row in species[
        species["market_supply_t"] >= 1000 * species["base_landings_t"]
    ].itertuples():
        yield (
            f"species, {row.species}, market_supply_t",
            _against(row.market_supply_t, "base landings", row.base_landings_t),
        )


def _leases(fishery: Fishery, quotas: pd.DataFrame) -> Doubts:
    caught_t = fishery.by_country(_base_catch_t(fishery))
    for row in quotas[quotas["lease_price"] > 0].itertuples():
        place = f"quotas, {row.country} {row.species}, lease_price"
        against = f"{row.lease_price:,g} a tonne, against a price of {row.price:,g}."
        used_t = caught_t[fishery.countries.index(row.country), fishery.species.index(row.species)]
        if row.lease_price > row.price:
            yield place, f"{against} Leasing would cost more than the fish sells for."
        elif row.lease_price <= row.price / 1000:
            yield place, f"{against} Is it a kilogram's price, or a share of the price?"
        if used_t < _LOWEST_BINDING_UPTAKE * row.tac_t:
            yield (
                place,
                f"a lease price says that the quota binds, but the segments catch only "
                f"{used_t / row.tac_t:.0%} of it. Calibrated fleets then use only that share of "
                "it, in every year. If the quota was slack, leave the lease price blank.",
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
            if far_apart(price, usual, 7) or price < _LOWEST_PRICE <= usual:
                yield f"{row}, price", f"{price:,g} a tonne, where the median is {usual:,g}."
            if 0 < tac < caught_t[c, s] / 100:
                catch = tonnes(caught_t[c, s])
                yield (
                    f"{row}, tac_t",
                    f"{tonnes(tac)}, against a catch of {catch}. Is it kilotonnes?",
                )


def _segments(fishery: Fishery, holds: bool) -> Doubts:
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
        elif holds and carried_t[f] > 2 * boats * (capacity := fishery.capacity_t[f]):
            yield (
                f"{row}, capacity_t",
                f"{tonnes(capacity)}, but a boat lands {tonnes(carried_t[f] / boats)} in the base "
                "year. It is a year's landings, not one hold.",
            )
        if 0 < fishery.fixed_cost[f] < fishery.running_cost[f]:
            yield (
                f"{row}, fixed_cost",
                "a year's is less than one day's running_cost. Is it in thousands, or is "
                "running_cost for a year?",
            )
        if fishery.depreciation[f] > fishery.capital_value[f] > 0:
            yield f"{row}, depreciation", "a year's is more than the boat's capital_value."


def _losses(fishery: Fishery, currency: str, effort: str | None) -> Doubts:
    """Real fleets do lose money. Where the model allows that, only a huge loss is doubtful."""
    stops = effort in (None, "profit")
    outcome = (
        'With fleet.effort = "profit" no segment fishes at a loss, so it will fish less or stay '
        "in port."
        if stops
        else "Are its costs in the right units?"
    )
    days = fishery.base_days
    landed_value = (_base_landings_t(fishery) * fishery.price[fishery.country_of]).sum(axis=1)
    revenue = accounts.revenue(landed_value, fishery.bycatch_value, days)
    margin = accounts.gross_margin(revenue, fishery.crew_share, fishery.running_cost, days)
    profit = accounts.financial_profit(margin, fishery.fixed_cost, ratio(days, fishery.sea_days))
    for f in np.flatnonzero(profit < -(1e-6 if stops else 1.0) * revenue):
        yield (
            f"segments, {' '.join(fishery.segments[f])}",
            f"it loses money in the base year: {-profit[f]:,.0f} {currency} on a revenue of "
            f"{revenue[f]:,.0f}, at base_days and with its share of the quotas. {outcome}",
        )


def _stale_catchability(fishery: Fishery, catches: pd.DataFrame) -> Doubts:
    modelled_t = _base_catch_t(fishery)
    position = {segment: f for f, segment in enumerate(fishery.segments)}
    off = [
        f"{row.country} {row.gear} {row.species}"
        for row in catches.itertuples()
        if far_apart(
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
    if (farms := fishery.salmon) is None:
        return
    last, total = farms.base_production_t, farms.cumulative_production_t
    if total < last:
        yield (
            "salmon, cumulative_production_t",
            f"{tonnes(total)} is less than one year's {tonnes(last)}.",
        )
    if farms.base_price < _LOWEST_PRICE:
        yield "salmon, base_price", f"{farms.base_price:g} a tonne. Is it a kilogram's price?"
    if far_apart(farms.base_price, farms.cost, 10):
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
        farmed = "with salmon's " if fishery.salmon else ""
        yield "species, spending_share", f"{farmed}they add up to {total:.3g}, not 1."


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
