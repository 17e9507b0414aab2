"""Series with known parameters, from equations written out here and not taken from the package."""

import numpy as np
import pandas as pd

from northsea.analyses.estimation.food_web import no_food_web
from northsea.analyses.estimation.growth import fit_growth

SALMON = {
    "intercept": 1.1,
    "price_coefficient": 0.3,
    "cost_coefficient": -0.3,
    "lag_coefficient": 0.7,
    "learning_coefficient": 0.19,
}


def stock(
    rng,
    species="cod",
    rate=0.5,
    capacity_t=800_000.0,
    years=40,
    first_year=1981,
    shock_sd=0.08,
    autocorrelation=0.0,
    error_sd=0.0,
    contrast=True,
):
    """With `contrast` the stock is fished down and recovers. Without, it stays overfished."""
    swing = np.sin(np.linspace(0, 2 * np.pi, years)) if contrast else np.zeros(years)
    harvest_rate = rate * ((0.5 if contrast else 0.75) + 0.4 * swing)
    biomass_t, shock, rows = capacity_t * (0.7 if contrast else 0.25), 0.0, []
    for year, share in enumerate(harvest_rate, start=first_year):
        catch_t = share * biomass_t
        rows.append((year, species, biomass_t * np.exp(rng.normal(0, error_sd)), catch_t))
        shock = autocorrelation * shock + rng.normal(0, shock_sd * np.sqrt(1 - autocorrelation**2))
        growth_t = rate * biomass_t * (1 - biomass_t / capacity_t)
        biomass_t = (biomass_t + growth_t - catch_t) * np.exp(shock)
    return pd.DataFrame(rows, columns=["year", "species", "biomass_t", "catch_t"])


def fit_alone(series):
    return fit_growth(series, no_food_web(), list(series["species"].unique()))


def growth_coverage(count, seed, **conditions):
    """The shares of stocks whose interval holds r, holds K, and misses either with no warning."""
    rng = np.random.default_rng(seed)
    rates = np.exp(rng.uniform(np.log(0.25), 0, count))
    series = [stock(rng, f"s{n}", rate, 1e6, **conditions) for n, rate in enumerate(rates)]
    found = fit_alone(pd.concat(series))
    fit = found.parameters
    warned = fit["species"].isin([warning.partition(":")[0] for warning in found.warnings])
    holds_rate = (fit["growth_rate_low"] < rates) & (rates < fit["growth_rate_high"])
    holds_capacity = (fit["carrying_capacity_low_t"] < 1e6) & (
        fit["carrying_capacity_high_t"] > 1e6
    )
    return (
        holds_rate.mean(),
        holds_capacity.mean(),
        (~(holds_rate & holds_capacity | warned)).mean(),
    )


def salmon(rng, years=40, first_year=1960, shock_sd=0.03):
    price, cost = np.exp(rng.normal(np.log(2500), 0.2, (2, years)))
    production_t = [1000.0]
    for t in range(1, years):
        terms = [1, *np.log([price[t - 1], cost[t], production_t[-1], sum(production_t)])]
        production_t.append(np.exp(np.dot(list(SALMON.values()), terms) + rng.normal(0, shock_sd)))
    return pd.DataFrame(
        {
            "year": first_year + np.arange(years),
            "production_t": production_t,
            "cumulative_production_t": np.cumsum(production_t),
            "price": price,
            "cost": cost,
        }
    )
