"""Equation (15)'s food-web coefficients from estimates of the tonnes that predators eat."""

from collections.abc import Sequence

import pandas as pd

from northsea.analyses.estimation.posterior import PRIOR_GROWTH_RATE
from northsea.fishery.arrays import Array

COLUMNS = ["predator", "prey", "capacity_gain", "predation_rate"]
# The share of what a predator eats that becomes its own production: ecology's rule of thumb.
TRANSFER_EFFICIENCY = 0.1


def no_food_web() -> pd.DataFrame:
    return pd.DataFrame(columns=COLUMNS)


def food_web_from_predation(predation: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Coefficients over the years in which the series has the biomass of predator and prey.

    predation_rate is the lowest year's eaten / predator biomass. Equation (15) takes that much
    however scarce the prey, so the mean would drive a small stock extinct; predation above the
    floor is left to r and K, as cannibalism is.
    capacity_gain = efficiency x eaten / prey biomass / (r / 4), since a logistic stock produces
    at most r K / 4; r is the prior's.
    """
    rows = predation[predation["predator"] != predation["prey"]]
    biomass = series[["year", "species", "biomass_t"]].dropna()
    for role in ("predator", "prey"):
        rows = rows.merge(biomass.rename(columns={"species": role, "biomass_t": f"{role}_t"}))
    rows = rows.assign(ration=rows["eaten_t"] / rows["predator_t"])
    pairs = rows.groupby(["predator", "prey"])
    production_per_prey = TRANSFER_EFFICIENCY * pairs["eaten_t"].sum() / pairs["prey_t"].sum()
    coefficients = {
        "capacity_gain": production_per_prey / (PRIOR_GROWTH_RATE / 4),
        "predation_rate": pairs["ration"].min(),
    }
    return pd.DataFrame(coefficients).reset_index()[COLUMNS]


def as_matrices(food_web: pd.DataFrame, species: Sequence[str]) -> tuple[Array, Array]:
    """capacity_gain and predation_rate, each indexed [predator, prey]."""
    gain, rate = (
        food_web.pivot(index="predator", columns="prey", values=column)
        .reindex(index=species, columns=species)
        .astype(float)
        .fillna(0.0)
        .to_numpy()
        for column in ("capacity_gain", "predation_rate")
    )
    return gain, rate
