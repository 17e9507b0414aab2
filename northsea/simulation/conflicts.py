"""Keys that do not fit the data set or each other, found before anything runs."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from northsea.errors import suggest
from northsea.fishery.arrays import SALMON, Fishery
from northsea.fishery.fleet_policy import FleetPolicy
from northsea.fishery.stocks import stock_model
from northsea.fishery.tac_rules import RULES
from northsea.inputs.data_sets.dataset import DataSet
from northsea.inputs.scenarios.files import Key
from northsea.inputs.scenarios.keys import Scenario
from northsea.inputs.scenarios.kinds import named_species
from northsea.simulation.fleets import fleet_behaviour
from northsea.simulation.market import PRICE_METHODS, Faults, open_market

_BY_GOOD = ("demand_growth", "supply_share", "flexibility")
_BY_SPECIES = {
    "market": ("salmon_flexibility",),
    "tac": ("species", "f"),
    "fleet": (
        "landing_obligation",
        "de_minimis",
        "avoidance",
        "avoidable_share",
        "discard_penalty",
    ),
    "harvest": ("stock_elasticity",),
    "stocks": ("selectivity",),
    "salmon": ("effects",),
    "optimise": ("min_biomass_t",),
}


def conflicts(scenario: Scenario, data: DataSet) -> Faults:
    fishery = Fishery.from_data(data)
    unknown = list(_absent_tables(scenario, fishery)) or list(_unknown_labels(scenario, fishery))
    yield from unknown
    yield from _tac_conflicts(scenario, fishery)
    yield from fleet_behaviour(fishery, scenario).faults()
    if not unknown:
        yield from _missing_figures(scenario, fishery)
        yield from open_market(fishery, scenario).faults()
        yield from stock_model(fishery, scenario).faults()


def _absent_tables(scenario: Scenario, fishery: Fishery) -> Faults:
    market = scenario.market
    if not fishery.catchability.any():
        yield (
            ("data",),
            "nothing is caught, as every catchability is zero. Add a catches table, or run "
            "`northsea calibrate --catches FILE`.",
        )
    if "interaction" in PRICE_METHODS[market.method].reads and not fishery.elasticities:
        yield (
            ("market", "method"),
            f"'{market.method}' needs the elasticities table, which the data set lacks. Add it, "
            "or use 'flexibility'.",
        )
    if scenario.stocks.model == "ages" and fishery.ages is None:
        yield (
            ("stocks", "model"),
            "'ages' needs the ages and assessments tables, which the data set lacks. Add them, or "
            "use 'logistic'.",
        )
    about_salmon: dict[Key, object] = {
        ("salmon", "cap_t"): scenario.salmon.cap_t,
        ("salmon", "effects"): scenario.salmon.effects,
        ("market", "salmon_flexibility"): market.salmon_flexibility,
        ("optimise", "min_salmon_cap_t"): scenario.optimise.min_salmon_cap_t,
    }
    for name in _BY_GOOD:
        about_salmon["market", name, SALMON] = SALMON in named_species(getattr(market, name))
    for key in (key for key, given in about_salmon.items() if given and fishery.salmon is None):
        yield key, "needs the salmon table, which the data set lacks."


def _unknown(key: Key, labels: Iterable[str], kind: str, known: Sequence[str]) -> Faults:
    for label in labels:
        if label not in known:
            yield (*key, label), f"the data set has no {kind} '{label}'. {suggest(label, known)}"


def _unknown_labels(scenario: Scenario, fishery: Fishery) -> Faults:
    market, fleet, species = scenario.market, scenario.fleet, fishery.species
    if "interaction" in PRICE_METHODS[market.method].reads:
        sets = list(fishery.elasticities)
        for _, message in _unknown((), [market.interaction], "set of elasticities", sets):
            yield ("market", "interaction"), message
    if fleet.effort.startswith("stock:"):
        for _, message in _unknown((), [fleet.effort.removeprefix("stock:")], "species", species):
            yield ("fleet", "effort"), message
    for name in _BY_GOOD:
        labels = named_species(getattr(market, name))
        yield from _unknown(("market", name), labels, "good", fishery.goods)
    for section, names in _BY_SPECIES.items():
        for name in names:
            labels = named_species(getattr(getattr(scenario, section), name))
            yield from _unknown((section, name), labels, "species", species)
    for key, policy in fleet.policies().items():
        labels = named_species(policy.catchability_factor)
        yield from _unknown((*key, "catchability_factor"), labels, "species", species)

    countries, gears = (sorted(set(labels)) for labels in zip(*fishery.segments, strict=True))
    yield from _unknown(("fleet", "country"), fleet.country, "fleet from", countries)
    yield from _unknown(("fleet", "gear"), fleet.gear, "gear", gears)
    yield from _unknown(("fleet", "segment"), fleet.segment, "fleet from", countries)
    for country, tables in fleet.segment.items():
        if own := [gear for each, gear in fishery.segments if each == country]:
            yield from _unknown(("fleet", "segment", country), tables, f"{country} gear", own)


def _tac_conflicts(scenario: Scenario, fishery: Fishery) -> Faults:
    stocks = scenario.tac.species
    rules: dict[Key, object] = {("tac", "rule"): scenario.tac.rule}
    rules |= {("tac", "species", name, "rule"): stock.rule for name, stock in stocks.items()}
    for key, rule in rules.items():
        if isinstance(rule, str) and rule not in RULES:
            yield key, f"'{rule}' is not a TAC rule. {suggest(rule, RULES)}"
    for name, stock in stocks.items():
        key = ("tac", "species", name, "path")
        years = stock.path if isinstance(stock.path, dict) else ()
        for year in (year for year in years if year <= fishery.base_year):
            yield (
                (*key, str(year)),
                f"a path starts after the base year, {fishery.base_year}, which keeps the data's "
                "TACs.",
            )
        known = name in fishery.species
        if stock.path and known and not fishery.tac_t[:, fishery.species.index(name)].any():
            yield key, "no country has a base-year quota, so there are no shares of this TAC."


def _missing_figures(scenario: Scenario, fishery: Fishery) -> Faults:
    def listed(chosen: ArrayLike) -> str:
        names = [" ".join(fishery.segments[f]) for f in np.flatnonzero(chosen)]
        return ", ".join(names[:5]) + (", ..." if len(names) > 5 else "")

    priced = [
        key for key, each in scenario.fleet.policies().items() if each.fuel_price_factor is not None
    ]
    if priced:
        policy = FleetPolicy(fishery, scenario.fleet)
        years = range(fishery.base_year, fishery.base_year + scenario.years)
        undefined = np.isnan([policy.running_cost(year) for year in years]).any(axis=0)
        if undefined.any():
            yield (
                (*priced[0], "fuel_price_factor"),
                f"the data's segments table has no fuel_share for {listed(undefined)}. Add it, or "
                "use running_cost_factor.",
            )
    if scenario.harvest.effort_elasticity != 1 and not fishery.base_days.all():
        yield (
            ("harvest", "effort_elasticity"),
            f"needs base_days above zero, which {listed(fishery.base_days == 0)} lacks.",
        )
