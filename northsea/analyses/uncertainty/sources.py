"""The sources of uncertainty. To add one, write a `Source`, list it and give it a scenario key."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from northsea.analyses.uncertainty.distributions import (
    Autoregression,
    covariance_root,
    elasticity_matrix,
    growth_parameters,
)
from northsea.analyses.uncertainty.luck import Luck
from northsea.fishery.arrays import Array, Fishery
from northsea.inputs.dataset import DataSet
from northsea.inputs.scenario import Scenario
from northsea.inputs.scenario_types import for_species
from northsea.inputs.scenario_uncertainty import ASSESSMENT_LOG_SD
from northsea.inputs.schema import SALMON_COEFFICIENTS
from northsea.simulation.years import Disturbances


@dataclass(frozen=True, eq=False)
class World:
    """The arguments of one run."""

    fishery: Fishery
    scenario: Scenario
    disturbances: Disturbances

    def with_fishery(self, **changes: Any) -> "World":
        return replace(self, fishery=replace(self.fishery, **changes))

    def with_disturbances(self, **changes: Any) -> "World":
        return replace(self, disturbances=replace(self.disturbances, **changes))


class Source(ABC):
    """One `key` of `[uncertainty]`, made ready for a scenario and its data.

    `inputs` name its independent parts, and are empty if it has nothing to draw. `status` says
    where its size comes from and `detail` what is drawn. Of what the data leave out, `lacking`
    names the spreads and `zeros` the correlations.
    """

    key: str
    status = "data"
    inputs: Sequence[str] = ()
    detail = ""
    lacking = ""
    zeros = ""

    def __init__(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None:
        self.scale = scenario.uncertainty.scale(self.key)
        self._prepare(fishery, scenario, data)

    @property
    def acts(self) -> bool:
        return bool(self.inputs)

    @abstractmethod
    def _prepare(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None: ...

    @abstractmethod
    def draw(self, world: World, luck: Luck) -> World: ...


class Elasticities(Source):
    key = "elasticities"

    def _prepare(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None:
        if scenario.market.method == "fixed":
            self.status, self.detail = "unused", "Prices are fixed."
            return
        name, goods, table = scenario.market.interaction, fishery.goods, data.tables["elasticities"]
        rows = table[(table["interaction"] == name) & (table["elasticity"] != 0)]
        errors = rows.pivot(index="demand_for", columns="price_of", values="standard_error")
        self._error = errors.reindex(index=goods, columns=goods).fillna(0).to_numpy()
        # Symmetry makes a pair of cross elasticities one estimate, so they share a normal.
        self._pairs = np.triu(self._error + self._error.T).nonzero()
        self._labels = [(goods[g], goods[h]) for g, h in zip(*self._pairs, strict=True)]
        self.inputs = ["elasticities"] * bool(self.scale and self._labels)
        self.detail = f"The '{name}' elasticities, from their standard errors, keeping their signs."
        if blank := rows["standard_error"].isna().sum():
            self.lacking = f"standard_error for {blank} of the {len(rows)} '{name}' elasticities"

    def draw(self, world: World, luck: Luck) -> World:
        name, normals = world.scenario.market.interaction, np.zeros_like(self._error)
        moves = self.scale * luck.normals("elasticities", self._labels)[0]
        normals[self._pairs] = normals.T[self._pairs] = moves
        drawn = elasticity_matrix(world.fishery.elasticities[name], self._error, normals)
        return world.with_fishery(elasticities={name: drawn})


class GrowthCurves(Source):
    key = "growth"
    detail = "Each stock's growth rate and carrying capacity, jointly lognormal."

    def _prepare(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None:
        columns = ("growth_rate_log_sd", "carrying_capacity_log_sd")
        given = [_by_species(data, fishery, column) for column in columns]
        rate_sd, capacity_sd = self.scale * np.nan_to_num(given)
        correlation = _by_species(data, fishery, "growth_capacity_correlation")
        self._spread = rate_sd, capacity_sd, np.nan_to_num(correlation)
        self._stocks = (rate_sd + capacity_sd).nonzero()[0]
        self.inputs = [f"growth of {fishery.species[s]}" for s in self._stocks]
        self.lacking = _blank(" or ".join(columns), np.isnan(given[0] + given[1]), fishery)
        unknown = np.isnan(correlation) & (rate_sd * capacity_sd > 0)
        self.zeros = _blank("growth_capacity_correlation", unknown, fishery)

    def draw(self, world: World, luck: Luck) -> World:
        fishery = world.fishery
        normals = np.zeros((2, len(fishery.species)))
        normals[:, self._stocks] = np.hstack([luck.normals(each, [""], 2) for each in self.inputs])
        rate, capacity_t = growth_parameters(
            fishery.growth_rate, fishery.carrying_capacity_t, *self._spread, normals
        )
        return world.with_fishery(growth_rate=rate, carrying_capacity_t=capacity_t)


class YearlyShocks(Source):
    key = "shocks"
    detail = "A yearly lognormal shock to each stock's biomass, correlated as in the data."

    def _prepare(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None:
        chosen = _from_key(scenario.uncertainty.shock_sd, fishery, np.nan)
        given = np.where(np.isnan(chosen), _by_species(data, fishery, "shock_sd"), chosen)
        sd = self.scale * np.nan_to_num(given)
        kept = _by_species(data, fishery, "shock_autocorrelation")
        pairs = data.tables["shock_correlations"][["species", "other_species", "correlation"]]
        correlation = _symmetric(pairs, fishery.species, diagonal=1)
        self._process = Autoregression(sd, np.nan_to_num(kept), correlation)
        self.inputs = ["yearly growth shocks"] * bool(sd.any())
        self.lacking = _blank("shock_sd", np.isnan(given), fishery)
        zeros = [_blank("shock_autocorrelation", np.isnan(kept) & (sd > 0), fishery)]
        zeros += ["shock_correlations"] * bool(pairs.empty and np.count_nonzero(sd) > 1)
        self.zeros = "; no ".join(filter(None, zeros))
        if not np.isnan(chosen).all():
            self.status = "assumed"
            self.detail += f" The scenario sets shock_sd: {_sizes(chosen, fishery)}."

    def draw(self, world: World, luck: Luck) -> World:
        normals = luck.normals(self.inputs[0], world.fishery.species, world.scenario.years)
        # The growth curve is fitted to the median, so the shock's median is 1, not its mean.
        return world.with_disturbances(growth_shock=np.exp(self._process.path(normals)))


class SalmonSupply(Source):
    key = "salmon_supply"
    detail = "The coefficients of the salmon equation, jointly normal."

    def _prepare(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None:
        pairs = data.tables["salmon_covariance"][["coefficient", "other_coefficient", "covariance"]]
        covariance = _symmetric(pairs, SALMON_COEFFICIENTS, diagonal=0)
        self._root = self.scale * covariance_root(covariance)
        self.inputs = ["salmon supply"] * bool(self._root.any())
        if held := [SALMON_COEFFICIENTS[i] for i in (np.diag(covariance) == 0).nonzero()[0]]:
            self.lacking = "salmon_covariance" + f" for {', '.join(held)}" * bool(covariance.any())

    def draw(self, world: World, luck: Luck) -> World:
        supply = world.fishery.salmon
        assert supply
        moves = luck.normals(self.inputs[0], SALMON_COEFFICIENTS)[0] @ self._root
        drawn = {
            name: getattr(supply, name) + move
            for name, move in zip(SALMON_COEFFICIENTS, moves.tolist(), strict=True)
        }
        return world.with_fishery(salmon=replace(supply, **drawn))


_COSTS = {
    "running costs": ("running_cost",),
    "fixed costs": ("fixed_cost",),
    "capital costs": ("depreciation", "capital_value"),
}


class Costs(Source):
    key = "costs"
    status = "assumed"

    def _prepare(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None:
        keys = scenario.uncertainty
        self._shared_sd = self.scale * keys.cost_log_sd
        self._own_sd = self.scale * keys.segment_cost_log_sd
        self.inputs = list(_COSTS) * bool(self._shared_sd or self._own_sd)
        self.detail = (
            f"Running, fixed and capital costs, lognormal: log sd {self._shared_sd:g} shared by "
            f"all segments, and {self._own_sd:g} for each."
        )

    def draw(self, world: World, luck: Luck) -> World:
        fishery = world.fishery
        drawn: dict[str, Array] = {}
        for kind, columns in _COSTS.items():
            own = luck.normals(kind, fishery.segments)[0]
            factor = np.exp(self._shared_sd * luck.normal(kind) + self._own_sd * own)
            drawn |= {column: getattr(fishery, column) * factor for column in columns}
        return world.with_fishery(**drawn)


class PriceMethod(Source):
    key = "price_method"
    status = "assumed"

    def _prepare(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None:
        market = scenario.market
        if market.method == "fixed":
            self.status, self.detail = "unused", "Prices are fixed."
            return
        self._setting = "balance_weight" if market.method == "goal" else "group_elasticity"
        self._sd = self.scale * getattr(scenario.uncertainty, f"{self._setting}_log_sd")
        self.inputs = [self._setting.replace("_", " ")] * bool(self._sd)
        median = getattr(market, self._setting)
        self.detail = f"market.{self._setting}, lognormal: median {median:g}, log sd {self._sd:g}."

    def draw(self, world: World, luck: Luck) -> World:
        market = world.scenario.market
        value = getattr(market, self._setting) * np.exp(self._sd * luck.normal(self.inputs[0]))
        market = market.model_copy(update={self._setting: float(value)})
        return replace(world, scenario=world.scenario.model_copy(update={"market": market}))


_BLIND_RULES = ("frozen", "path")


class AssessmentError(Source):
    key = "assessment"
    status = "assumed"
    _lags: Sequence[int] = (0,)

    def _prepare(self, fishery: Fishery, scenario: Scenario, data: DataSet) -> None:
        keys = scenario.uncertainty
        rules = map(scenario.tac.for_stock, fishery.species)
        if all(each.rule in _BLIND_RULES and not each.cap_only_above_trigger for each in rules):
            self.status, self.detail = "unused", "No TAC rule looks at the stocks."
            return
        sd = self.scale * _from_key(keys.assessment_log_sd, fishery, ASSESSMENT_LOG_SD)
        kept = np.full_like(sd, keys.assessment_autocorrelation)
        self._process = Autoregression(sd, kept, np.eye(len(sd)))
        self._lags = sorted(keys.assessment_lag) if self.scale else [0]
        self.inputs = ["assessment error"] * bool(sd.any())
        self.inputs += ["assessment lag"] * (self._lags[0] != self._lags[-1])
        self.detail = (
            f"TAC rules see biomass with a lag in years of {' or '.join(map(str, self._lags))} and "
            f"a lognormal error: log sd {_sizes(sd, fishery)}, autocorrelation {kept[0]:g}."
        )

    @property
    def acts(self) -> bool:
        return bool(self.inputs) or any(self._lags)

    def draw(self, world: World, luck: Luck) -> World:
        lag, error = self._lags[0], None
        if "assessment lag" in self.inputs:
            place = NormalDist().cdf(luck.normal("assessment lag")) * len(self._lags)
            lag = self._lags[min(int(place), len(self._lags) - 1)]
        if "assessment error" in self.inputs:
            normals = luck.normals("assessment error", world.fishery.species, world.scenario.years)
            error = np.exp(self._process.path(normals))
        return world.with_disturbances(assessment_error=error, assessment_lag=lag)


SOURCES = (
    Elasticities,
    GrowthCurves,
    YearlyShocks,
    SalmonSupply,
    Costs,
    PriceMethod,
    AssessmentError,
)


def _by_species(data: DataSet, fishery: Fishery, column: str) -> Array:
    return (
        data.tables["species"].set_index("species")[column][list(fishery.species)].to_numpy(float)
    )


def _from_key(value: Any, fishery: Fishery, default: float) -> Array:
    values = (for_species(value, species) for species in fishery.species)
    return np.array([default if each is None else each for each in values])


def _symmetric(pairs: pd.DataFrame, labels: Sequence[str], diagonal: float) -> Array:
    matrix = diagonal * np.eye(len(labels))
    for first, second, value in pairs.itertuples(index=False):
        i, j = labels.index(first), labels.index(second)
        matrix[i, j] = matrix[j, i] = value
    return matrix


def _blank(column: str, blank: NDArray[np.bool_], fishery: Fishery) -> str:
    stocks = ", ".join(fishery.species[s] for s in blank.nonzero()[0])
    return "" if not blank.any() else column if blank.all() else f"{column} for {stocks}"


def _sizes(values: Array, fishery: Fishery) -> str:
    if (values == values[0]).all():
        return f"{values[0]:g}"
    pairs = zip(fishery.species, values, strict=True)
    return ", ".join(f"{species} {value:g}" for species, value in pairs if not np.isnan(value))
