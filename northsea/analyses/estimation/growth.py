"""Fit equation (15) to series of biomass and catch, with the food web held as given."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from northsea.analyses.estimation.food_web import as_matrices
from northsea.analyses.estimation.posterior import (
    GROWTH_RATE_BOUNDS,
    PRIOR_GROWTH_RATE,
    PRIOR_LOG_SD,
    RatePrior,
    Steps,
    autocorrelation,
    growth_posterior,
)
from northsea.errors import InputError
from northsea.fishery.stocks import capacity_with_prey, eaten_by_predators

FEWEST_STEPS = 8
USABLE = (
    "A year is usable with the stock's catch_t and biomass_t, its biomass a year later, and the "
    "biomass of its predators and prey."
)
INTERVAL_LEVEL = 0.9
# A parameter counts as identified when the series at least halves its prior's spread.
IDENTIFIED_LOG_SD = PRIOR_LOG_SD / 2
# Below this, errors in biomass can pass for a fast return to the mean: benchmarks/fit_coverage.py.
LEAST_CONTRAST = 1.5
# A stock is slow if its series alone gives a growth rate under the first. The prior decides that
# rate if it lifts it by more than the second.
SLOW_GROWTH_RATE, _PRIOR_PULL = 0.25, 1.2
_NO_PRIOR = RatePrior(log_sd=np.inf)
# Outside this range of catch / biomass no growth rate explains a series, or no fishery matters.
_HARVEST_RATES = (0.002, 1 + GROWTH_RATE_BOUNDS[1])
SPECIES_COLUMNS = [
    "growth_rate",
    "carrying_capacity_t",
    "growth_rate_log_sd",
    "carrying_capacity_log_sd",
    "growth_capacity_correlation",
    "shock_sd",
    "shock_autocorrelation",
]


@dataclass(frozen=True)
class GrowthFit:
    """`parameters` has a row a stock; `fitted` sets each biomass beside its one-year prediction."""

    parameters: pd.DataFrame
    fitted: pd.DataFrame
    warnings: list[str]

    def shock_correlations(self) -> pd.DataFrame:
        """Correlations of the stocks' shocks, a pair once.

        A year that a stock lacks counts as a zero shock. That shrinks pairs with little overlap
        towards zero, and keeps the matrix a valid one, which pairwise correlations would not.
        """
        shocks = self.fitted.pivot(index="year", columns="species", values="shock")
        matrix = (shocks - shocks.mean()).fillna(0.0).corr()
        pairs = combinations(self.parameters["species"], 2)
        return pd.DataFrame(
            [(one, other, matrix.loc[one, other]) for one, other in pairs],
            columns=["species", "other_species", "correlation"],
        )


def fit_growth(
    series: pd.DataFrame,
    food_web: pd.DataFrame,
    species: Sequence[str],
    prior_rates: Mapping[str, float] | None = None,
) -> GrowthFit:
    """Fit each of `species` to `series` (year, species, biomass_t, catch_t).

    `prior_rates` moves the median of some stocks' prior for the growth rate.
    """
    steps = observed_steps(series, food_web, species)
    if faults := [
        f"'{name}' has {len(each.year)} usable years, and a fit needs {FEWEST_STEPS}. {USABLE}"
        for name, each in steps.items()
        if len(each.year) < FEWEST_STEPS
    ]:
        raise InputError(*faults)
    rows = [
        {"species": name, **_fit_stock(each, (prior_rates or {}).get(name, PRIOR_GROWTH_RATE))}
        for name, each in steps.items()
    ]
    parameters = pd.DataFrame(rows)
    fitted = [_fitted(row, steps[row.species]) for row in parameters.itertuples()]
    warnings = [
        message
        for row in parameters.itertuples()
        for message in (*_doubts(row), *_decided_by_prior(row, steps[row.species]))
    ]
    return GrowthFit(parameters, pd.concat(fitted, ignore_index=True), warnings)


def check_units(series: pd.DataFrame) -> list[str]:
    """Refuses catches that no stock could bear, and warns of those that are implausibly small."""
    fished = series[series["catch_t"] > 0]
    typical = (fished["catch_t"] / fished["biomass_t"]).groupby(fished["species"]).median()
    lowest, highest = _HARVEST_RATES
    doubts = {
        name: f"{name}: catch_t is typically {rate:.3g} times biomass_t. Are both in tonnes?"
        for name, rate in typical.items()
        if rate < lowest or rate > 1
    }
    if impossible := list(typical.index[typical > highest]):
        places = fished.groupby("species")["place"].first()
        raise InputError(
            *(f"{places[name]}, column catch_t: {doubts[name]}" for name in impossible)
        )
    return list(doubts.values())


def observed_steps(
    series: pd.DataFrame, food_web: pd.DataFrame, species: Sequence[str]
) -> dict[str, Steps]:
    """Each stock's steps for which every term of equations (14) and (15) was observed."""
    names = sorted({*species, *food_web["predator"], *food_web["prey"]})
    years = np.unique(series["year"])
    biomass_t, catch_t, next_t = (
        series.pivot(index="year", columns="species", values=column)
        .reindex(index=years + ahead, columns=names)
        .to_numpy(float)
        for column, ahead in (("biomass_t", 0), ("catch_t", 0), ("biomass_t", 1))
    )
    gain, rate = as_matrices(food_web, names)
    from_prey_t = capacity_with_prey(0.0, gain, np.nan_to_num(biomass_t))
    eaten_t = eaten_by_predators(rate, np.nan_to_num(biomass_t))
    lacks_neighbour = np.isnan(biomass_t) @ ((gain.T != 0) | (rate != 0))
    usable = (biomass_t > 0) & (next_t > 0) & ~np.isnan(catch_t) & ~lacks_neighbour
    terms = (biomass_t, next_t, catch_t, from_prey_t, eaten_t)
    return {
        name: Steps(years[usable[:, s]], *(term[usable[:, s], s] for term in terms))
        for name, s in zip(species, map(names.index, species), strict=True)
    }


def _fit_stock(steps: Steps, prior_rate: float) -> dict[str, float]:
    posterior = growth_posterior(steps, RatePrior(prior_rate))
    rate, capacity_t = posterior.estimate()
    covariance = posterior.log_covariance()
    rate_sd, capacity_sd = np.sqrt(np.diag(covariance))
    rate_low, rate_high = posterior.interval(posterior.growth_rate, INTERVAL_LEVEL)
    low_t, high_t = posterior.interval(posterior.carrying_capacity_t, INTERVAL_LEVEL)
    shocks = steps.shocks(rate, capacity_t)
    shock_sd = np.sqrt(shocks @ shocks / (len(shocks) - 2))
    spread = rate_sd * capacity_sd
    return {
        "first_year": int(steps.year[0]),
        "last_year": int(steps.year[-1]) + 1,
        "steps": len(shocks),
        "growth_rate": rate,
        "growth_rate_low": rate_low,
        "growth_rate_high": rate_high,
        "carrying_capacity_t": capacity_t,
        "carrying_capacity_low_t": low_t,
        "carrying_capacity_high_t": high_t,
        "growth_rate_log_sd": rate_sd,
        "carrying_capacity_log_sd": capacity_sd,
        "growth_capacity_correlation": np.clip(covariance[0, 1] / spread, -1, 1) if spread else 0.0,
        "shock_sd": shock_sd,
        "shock_autocorrelation": autocorrelation(shocks, steps.year),
        "peak_biomass_t": steps.peak_t,
        "contrast": np.log(steps.biomass_t).std(ddof=1) / shock_sd if shock_sd else 0.0,
        "prior_growth_rate": prior_rate,
    }


def _fitted(row: pd.Series, steps: Steps) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": steps.year + 1,
            "species": row.species,
            "biomass_t": steps.next_biomass_t,
            "fitted_biomass_t": steps.predicted_t(row.growth_rate, row.carrying_capacity_t),
            "shock": steps.shocks(row.growth_rate, row.carrying_capacity_t),
        }
    )


def _decided_by_prior(row: pd.Series, steps: Steps) -> Iterator[str]:
    """Fits again with every log growth rate equally likely, if the prior has pulled upwards."""
    if row.growth_rate_low > SLOW_GROWTH_RATE or row.growth_rate >= row.prior_growth_rate:
        return
    alone, _ = growth_posterior(steps, _NO_PRIOR).estimate()
    if alone < SLOW_GROWTH_RATE and row.growth_rate > _PRIOR_PULL * alone:
        yield (
            f"{row.species}: this looks like a slow-growing stock, and the prior (median "
            f"{row.prior_growth_rate:g}) decides its growth_rate: {row.growth_rate:.2f}, against "
            f"{alone:.2f} from the series alone. Its yield and recovery may be much overstated. "
            f"Fit it with a published rate: northsea fit --growth-prior {row.species}=RATE."
        )


def _doubts(row: pd.Series) -> Iterator[str]:
    for parameter, log_sd in (
        ("growth_rate", row.growth_rate_log_sd),
        ("carrying_capacity_t", row.carrying_capacity_log_sd),
    ):
        if log_sd > IDENTIFIED_LOG_SD:
            yield (
                f"{row.species}: {parameter} is not identified, and rests much on its prior "
                f"(log sd {log_sd:.2f}, against the prior's {PRIOR_LOG_SD})."
            )
    if row.peak_biomass_t < row.carrying_capacity_t / 2:
        yield (
            f"{row.species}: the stock was never seen above half its fitted carrying capacity, "
            "so its MSY is an extrapolation."
        )
    if row.contrast < LEAST_CONTRAST:
        yield (
            f"{row.species}: biomass varies little more than its yearly shocks. If those are "
            "errors of measurement, growth_rate is too high, carrying_capacity_t too low, and "
            "both intervals too narrow."
        )
    lowest, highest = GROWTH_RATE_BOUNDS
    if row.growth_rate_high > 0.95 * highest or row.growth_rate_low < 1.25 * lowest:
        yield (
            f"{row.species}: growth_rate presses on its bounds, {lowest} to {highest}. "
            "Are catch and biomass in the same unit?"
        )
