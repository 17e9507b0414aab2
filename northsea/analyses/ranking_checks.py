"""A comparison's profits under other assumptions, to see whether its ranking holds."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from northsea.analyses.parallel import map_in_order
from northsea.errors import SolverError
from northsea.fishery import accounts
from northsea.fishery.arrays import Array, Fishery
from northsea.fishery.fleet_policy import FleetPolicy
from northsea.fishery.responses import Responses
from northsea.fishery.stocks import stock_model
from northsea.inputs.scenarios.keys import Fleet, Scenario
from northsea.results import Results
from northsea.simulation.loading import Inputs
from northsea.simulation.tables import present_values
from northsea.simulation.years import Disturbances, simulate, takes_batches

FIXED_PRICES, UNIT_FLEXIBILITY = "fixed prices", "flexibility -1"
NO_EXIT, IDLE_BOATS = "no entry or exit", "idle boats pay"
_RATES = ("entry_rate", "exit_rate")
_PROFIT = "npv_economic_profit"
_LEAST_IDLE = 1e-6


class _Outcome(NamedTuple):
    npv_economic_profit: float
    stocks_below_limit: float  # in the last year
    converged: bool


def with_ranking_checks(
    results: Results, workers: int | None = 1, on_run: Callable[[], object] | None = None
) -> Results:
    """Adds the table `ranking_checks`, if any check applies."""
    runs, count = reruns(results), len(results.inputs)
    jobs = [(each, runs[i::count]) for i, each in enumerate(results.inputs) if runs]
    found = {}
    for (inputs, own), outcomes in zip(jobs, map_in_order(_outcomes, jobs, workers), strict=True):
        for (check, _), outcome in zip(own, outcomes, strict=True):
            found[inputs.scenario.name, check] = outcome
            if on_run:
                on_run()
    keys = [(inputs.scenario.name, check) for check, inputs in runs]
    rows = [(*key, *found[key]) for key in keys]
    rows += [(name, IDLE_BOATS, *outcome) for name, outcome in _with_idle_boats(results)]
    if not rows:
        return results
    table = pd.DataFrame(rows, columns=["scenario", "check", *_Outcome._fields])
    baseline = table.groupby("check")[_PROFIT].transform(lambda profit: profit.iloc[0])
    table.insert(3, "difference", table[_PROFIT] - baseline)
    return replace(results, tables={**results.tables, "ranking_checks": table})


def reruns(results: Results) -> list[tuple[str, Inputs]]:
    """A check changes only keys that the scenarios share, lest it erase what sets them apart."""
    if not ranks_policies(results):
        return []
    runs = [
        (check, _changed(each, market=each.scenario.market.model_copy(update=keys)))
        for check, keys in _other_markets(results.inputs)
        for each in results.inputs
    ]
    first, *others = (_rates(each.scenario) for each in results.inputs)
    if first and all(each == first for each in others):
        runs += [
            (NO_EXIT, _changed(each, fleet=_without_rates(each.scenario.fleet)))
            for each in results.inputs
        ]
    return runs


def checks_apply(results: Results) -> bool:
    return bool(reruns(results)) or _has_idle_boats(results)


def _has_idle_boats(results: Results) -> bool:
    idle = results.segments["max_boats"] - results.segments["boats"]
    return ranks_policies(results) and bool((idle > _LEAST_IDLE).any())


def _changed(inputs: Inputs, **sections: Any) -> Inputs:
    return replace(inputs, scenario=inputs.scenario.model_copy(update=sections))


def _other_markets(inputs: Sequence[Inputs]) -> Iterator[tuple[str, dict[str, Any]]]:
    first, market = inputs[0], inputs[0].scenario.market
    if market.method == "fixed" or any(each.scenario.market != market for each in inputs):
        return
    yield FIXED_PRICES, {"method": "fixed"}
    fishery = Fishery.from_data(first.data)
    wild = fishery.of_species(Responses.of(fishery, first.scenario).flexibility)
    if market.method != "flexibility" or (wild != -1).any():
        # Salmon keeps its own.
        own = market.flexibility if isinstance(market.flexibility, dict) else {}
        stocks = (name for each in inputs for name in each.data.tables["species"]["species"])
        flexibility = own | dict.fromkeys(stocks, -1.0)
        yield UNIT_FLEXIBILITY, {"method": "flexibility", "flexibility": flexibility}


def _rates(scenario: Scenario) -> dict[tuple[str, ...], Any]:
    return {
        (*place, key): getattr(policy, key)
        for place, policy in scenario.fleet.policies().items()
        for key in _RATES
        if getattr(policy, key)
    }


def _without_rates(fleet: Fleet) -> Fleet:
    none = dict.fromkeys(_RATES)

    def cleared(tables: Mapping[str, Any]) -> dict[str, Any]:
        return {name: table.model_copy(update=none) for name, table in tables.items()}

    tables = {"country": cleared(fleet.country), "gear": cleared(fleet.gear)}
    tables["segment"] = {country: cleared(gears) for country, gears in fleet.segment.items()}
    return fleet.model_copy(update=none | tables)


def ranks_policies(results: Results) -> bool:
    """The paper's three scenarios differ only in their markets, and are no options to rank."""
    first, *others = (
        each.scenario.model_dump(exclude={"name", "description", "market"})
        for each in results.inputs
    )
    is_like_for_like = "comparison" not in set(results.warnings["subject"])
    return is_like_for_like and any(each != first for each in others)


def _outcomes(job: tuple[Inputs, Sequence[tuple[str, Inputs]]]) -> list[_Outcome]:
    """One scenario's checks. In the policy model they differ only in responses, as draws do."""
    inputs, checks = job
    fishery, scenario = Fishery.from_data(inputs.data), inputs.scenario
    enters = any(key[-1] == "entry_rate" for key in _rates(scenario))
    if takes_batches(fishery, scenario) and not enters:
        members = [_responses(fishery, check, each.scenario) for check, each in checks]
        varied = ("flexibility", "salmon_flexibility", "exit_factor")
        stacked = {name: np.array([getattr(each, name) for each in members]) for name in varied}
        chance = Disturbances(responses=replace(members[0], **stacked), batch=(len(checks),))
        if together := _run(fishery, scenario, chance):
            return together
    # A check that cannot be run must not cost the user the comparison. The report says so.
    alone = (_run(fishery, each.scenario, Disturbances()) for _, each in checks)
    return [each[0] if each else _Outcome(nan, nan, False) for each in alone]


def _responses(fishery: Fishery, check: str, scenario: Scenario) -> Responses:
    own = Responses.of(fishery, scenario)
    if check == FIXED_PRICES:
        return replace(
            own, flexibility=0 * own.flexibility, salmon_flexibility=0 * own.salmon_flexibility
        )
    return replace(own, exit_factor=own.exit_factor * (check != NO_EXIT))


def _run(fishery: Fishery, scenario: Scenario, chance: Disturbances) -> list[_Outcome]:
    """An outcome for each member of the batch, or none if the run fails."""
    try:
        years = simulate(fishery, scenario, chance)
    except SolverError:
        return []
    last, limit_t = years[-1].population, stock_model(fishery, scenario).points.limit_biomass_t
    figures = (
        present_values(years, scenario.discount_rate)[_PROFIT],
        ((last.ssb_t < limit_t) | (last.biomass_t == 0)).sum(axis=-1),
        np.all([year.converged for year in years], axis=0),
    )
    return list(map(_Outcome, *(np.atleast_1d(each).tolist() for each in figures)))


def _with_idle_boats(results: Results) -> Iterator[tuple[str, _Outcome]]:
    """The same fishing, with fixed and capital costs paid by every boat that was not removed."""
    if not _has_idle_boats(results):
        return
    segments, species = results.segments, results.species
    idle = segments["max_boats"] - segments["boats"]
    settled = results.years.groupby("scenario")["converged"].all()
    last = species[species["year"] == species["year"].max()]
    low = last["status"].isin(["collapsed", "below limit"]).groupby(last["scenario"]).sum()
    for inputs, profit in zip(results.inputs, results.summary[_PROFIT], strict=True):
        name = inputs.scenario.name
        own = idle[segments["scenario"] == name].to_numpy().reshape(inputs.scenario.years, -1)
        in_port = _profit_in_port(inputs, list(own))
        yield name, _Outcome(profit + in_port, low[name], bool(settled[name]))


def _profit_in_port(inputs: Inputs, boats_by_year: Sequence[Array]) -> float:
    """The present value of the economic profit of boats that earn nothing."""
    fishery = Fishery.from_data(inputs.data)
    policy, yearly = FleetPolicy(fishery, inputs.scenario.fleet), []
    capital = (fishery.depreciation, fishery.opportunity_cost, fishery.capital_value)
    for year, boats in enumerate(boats_by_year, fishery.base_year):
        financial = accounts.financial_profit(0.0, policy.fixed_cost(year), boats)
        yearly.append(accounts.economic_profit(financial, *capital, boats).sum())
    return accounts.present_value(yearly, inputs.scenario.discount_rate)
