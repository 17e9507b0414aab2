"""Keys that the chosen model passes over, and why. None may be ignored in silence."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from northsea.fishery.arrays import Fishery
from northsea.fishery.fleet_policy import FleetPolicy
from northsea.fishery.stocks import stock_model
from northsea.inputs.scenarios.files import Key
from northsea.inputs.scenarios.keys import MarketKeys, Scenario, SegmentPolicy, StockTac
from northsea.inputs.scenarios.kinds import for_species, named_species
from northsea.simulation.market import PRICE_METHODS, Notes

Reasons = Iterator[tuple[Key, str]]

_CALIBRATED = ("days_response", "avoidance", "avoidable_share", "discard_penalty")
_FLEET_SIZE = ("cut", "cut_factor", "entry_rate", "exit_rate")
_TAC_KEYS = [name for name in StockTac.model_fields if name != "rule"]


def unused_keys(scenario: Scenario, fishery: Fishery) -> dict[Key, str]:
    """Every key that would change nothing, whether or not the scenario sets it."""
    parts = (_market, _tacs, _fleet, _stocks)
    return {key: why for part in parts for key, why in part(scenario, fishery)}


def unused_key_warnings(scenario: Scenario, fishery: Fishery) -> Notes:
    unused = unused_keys(scenario, fishery)
    for key, why in unused.items():
        if _is_set(scenario, key):
            stock = key[2] if key[:-2] == ("tac", "species") else "scenario"
            yield stock, f"{'.'.join(key)} is not used, because {why}."
    for key, why in _idle_years(scenario, fishery):
        if not any(key[:depth] in unused for depth in range(len(key))):
            yield "scenario", f"{'.'.join(key)} is not used, because {why}."


def _is_set(scenario: Scenario, key: Key) -> bool:
    value: Any = scenario
    for part in key[:-1]:
        value = getattr(value, part) if isinstance(value, BaseModel) else value.get(part)
    if not isinstance(value, BaseModel):
        return isinstance(value, Mapping) and key[-1] in value
    given = getattr(value, key[-1])
    return given != type(value).model_fields[key[-1]].default


def _market(scenario: Scenario, fishery: Fishery) -> Reasons:
    method = scenario.market.method
    reads = PRICE_METHODS[method].reads
    used = {"method", *reads, *(("iteration", "tolerance") if reads else ())}
    for name in (name for name in MarketKeys.model_fields if name not in used):
        yield ("market", name), f"market.method is '{method}'"
    if fishery.salmon is None:
        for key in (("market", "salmon_flexibility"), ("salmon", "cap_t"), ("salmon", "effects")):
            yield key, "the data have no salmon"


def _tacs(scenario: Scenario, fishery: Fishery) -> Reasons:
    tac, aged = scenario.tac, stock_model(fishery, scenario).aged
    if scenario.years == 1:
        for name in type(tac).model_fields:
            yield ("tac", name), "only the base year is run, and it keeps the data's TACs"
        return
    by_stock = {
        species: dict(_passed_over(tac.for_stock(species), aged[s]))
        for s, species in enumerate(fishery.species)
    }
    for name in ("rule", *(name for name in _TAC_KEYS if name != "path")):
        heirs = [s for s in by_stock if name not in tac.species.get(s, StockTac()).model_fields_set]
        if name == "max_change":
            heirs = [s for s in heirs if tac.for_stock(s).max_change == tac.max_change]
        if not heirs:
            yield ("tac", name), "every stock's own table comes first"
        elif all(name in by_stock[species] for species in heirs):
            yield ("tac", name), by_stock[heirs[0]][name]
        elif name == "f":
            for species in (each for each in named_species(tac.f) if "f" in by_stock[each]):
                yield ("tac", "f", species), by_stock[species]["f"]
    for species, reasons in by_stock.items():
        yield from ((("tac", "species", species, name), why) for name, why in reasons.items())


def _passed_over(keys: StockTac, aged: bool) -> Iterator[tuple[str, str]]:
    if keys.max_change is None:
        yield "cap_only_above_trigger", "there is no tac.max_change to lift"
    if callable(keys.rule):  # it is handed every key
        if keys.zero_below_limit:
            yield "zero_below_limit", "only the msy rule closes a fishery"
        return
    reads = {
        "frozen": (),
        "harvest-rate": ("rate", "max_change"),
        "msy": ("rate", "f", "trigger_factor", "zero_below_limit", "max_change"),
        "path": ("path", "max_change"),
    }.get(keys.rule, ("max_change",))
    if keys.cap_only_above_trigger and keys.max_change is not None:
        reads = (*reads, "trigger_factor")
    for name in _TAC_KEYS:
        if name not in reads and name != "cap_only_above_trigger":
            yield name, f"the rule is '{keys.rule}'"
    if keys.rule == "msy" and not aged:
        yield "f", "a stock with no ages has no F; give tac.rate"
    elif keys.rule == "msy" and keys.rate is not None:
        yield "f", "tac.rate comes first"


def _fleet(scenario: Scenario, fishery: Fishery) -> Reasons:
    fleet, effort = scenario.fleet, scenario.fleet.effort
    if effort == "calibrated":
        yield ("fleet", "boats"), "calibrated fleets always keep every boat"
        for name, other in (("avoidance", "avoidable_share"), ("avoidable_share", "avoidance")):
            if getattr(fleet, other) == 0 and getattr(fleet, name) != 0:
                yield ("fleet", name), f"fleet.{other} is 0"
    else:
        yield from ((("fleet", name), f"fleet.effort is '{effort}'") for name in _CALIBRATED)

    free = [s for s in fishery.species if not for_species(fleet.landing_obligation, s)]
    if effort == "min":
        for name in ("landing_obligation", "de_minimis"):
            yield ("fleet", name), "under fleet.effort = 'min' fleets stop at their first quota"
    elif len(free) == len(fishery.species):
        yield ("fleet", "de_minimis"), "there is no fleet.landing_obligation"
    else:
        for species in free:
            yield ("fleet", "de_minimis", species), f"{species} has no landing obligation"

    later = range(fishery.base_year + 1, fishery.base_year + scenario.years)
    policy = FleetPolicy(fishery, fleet)
    for place in fleet.policies():
        if not later:
            for name in _FLEET_SIZE:
                yield (*place, name), "only the base year is run, and it keeps the data's boats"
        elif not any(policy.base_cut(year).any() for year in later):
            yield (*place, "cut_factor"), "there is no fleet cut to multiply"


def _stocks(scenario: Scenario, fishery: Fishery) -> Reasons:
    aged = stock_model(fishery, scenario).aged
    if not fishery.predation_rate[:, ~aged].any():
        yield ("stocks", "predation"), "the food web has no prey among the logistic stocks"
    if not aged.any():
        yield ("stocks", "selectivity"), "no stock has ages"


def _idle_years(scenario: Scenario, fishery: Fishery) -> Reasons:
    """Entries of a schedule that hold in no year in which their key acts."""
    first, last = fishery.base_year, fishery.base_year + scenario.years - 1
    for key, years in _schedules(scenario):
        for year, following in zip(years, [*years[1:], None], strict=True):
            place = (*key, str(year)) if len(years) > 1 or key[-1] == "path" else key
            if year > last:
                yield place, f"{year} is after the last year, {last}"
            elif key[-1] == "cut" and year <= first:
                yield (
                    (*key, str(year)),
                    f"the base year keeps the data's boats. Cuts begin in {first + 1}, with the "
                    "value that holds then",
                )
            elif following is not None and following <= first:
                yield place, f"the value for {following} has replaced it by the base year"


def _schedules(scenario: Scenario) -> Iterator[tuple[Key, list[int]]]:
    fleet = scenario.fleet
    values: dict[Key, Any] = {
        ("salmon", "cap_t"): scenario.salmon.cap_t,
        ("fleet", "discard_penalty"): fleet.discard_penalty,
    }
    values |= {("tac", "species", s, "path"): own.path for s, own in scenario.tac.species.items()}
    for place, table in fleet.policies().items():
        values |= {(*place, name): getattr(table, name) for name in SegmentPolicy.model_fields}
    for key, schedule in _split_by_species(values):
        if isinstance(schedule, Mapping):
            yield key, sorted(schedule)

    starts: dict[Key, Any] = {
        ("fleet", name): getattr(fleet, name) for name in ("landing_obligation", "quota_trade")
    }
    for species, change in scenario.stocks.selectivity.items():
        starts["stocks", "selectivity", species, "from_year"] = change.from_year
    yield from ((key, [year]) for key, year in _split_by_species(starts) if type(year) is int)


def _split_by_species(values: Mapping[Key, Any]) -> Iterator[tuple[Key, Any]]:
    for key, value in values.items():
        if species := named_species(value):
            yield from (((*key, each), value[each]) for each in species)
        else:
            yield key, value
