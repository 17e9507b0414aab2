"""Ways to project biomass from an origin. Each sees only the history up to that origin."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np
import pandas as pd

from northsea.analyses.estimation.food_web import (
    as_matrices,
    food_web_from_predation,
    no_food_web,
)
from northsea.analyses.estimation.growth import FEWEST_STEPS, observed_steps
from northsea.analyses.estimation.posterior import Steps, growth_posterior
from northsea.fishery import stocks
from northsea.fishery.arrays import Array

RECENT_YEARS = 5
SHORTEST_WINDOW = 10


@dataclass(frozen=True, eq=False)
class History:
    """All that was known at the start of the year `origin`."""

    origin: int
    series: pd.DataFrame
    predation: pd.DataFrame | None

    @classmethod
    def at(cls, origin: int, series: pd.DataFrame, predation: pd.DataFrame | None) -> "History":
        known = series[series["year"] <= origin]
        known = known.assign(catch_t=known["catch_t"].where(known["year"] < origin))
        return cls(origin, known, None if predation is None else predation.query("year < @origin"))

    def last(self, years: int | None) -> pd.DataFrame:
        return self.series[self.series["year"] >= self.origin - years] if years else self.series

    @cached_property
    def species(self) -> list[str]:
        """The stocks with enough recent years, the last one among them, for every variant."""
        recent = self.last(SHORTEST_WINDOW)
        steps = observed_steps(recent, no_food_web(), list(recent["species"].unique()))
        return [
            name
            for name, each in steps.items()
            if len(each.year) >= FEWEST_STEPS and each.year[-1] == self.origin - 1
        ]

    @cached_property
    def recent_steps(self) -> list[Steps]:
        return list(observed_steps(self.last(RECENT_YEARS), no_food_web(), self.species).values())

    @cached_property
    def harvest_rate(self) -> Array:
        """Catch over biomass in the last few years."""
        return np.array([each.catch_t.sum() / each.biomass_t.sum() for each in self.recent_steps])


@dataclass(frozen=True, eq=False)
class Growth:
    """Equation (15) by species, plus `extra_rate` x B and a constant `extra_t`."""

    growth_rate: Array
    carrying_capacity_t: Array
    capacity_gain: Array
    predation_rate: Array
    extra_rate: Array | float = 0.0
    extra_t: Array | float = 0.0

    def left_t(self, biomass_t: Array, catch_t: Array) -> Array:
        """NaN for a stock whose own biomass, or a linked stock's, is unknown."""
        known_t = np.nan_to_num(biomass_t)
        capacity_t = stocks.capacity_with_prey(
            self.carrying_capacity_t, self.capacity_gain, known_t
        )
        eaten_t = stocks.eaten_by_predators(self.predation_rate, known_t)
        left_t = stocks.next_biomass_t(biomass_t, self.growth_rate, capacity_t, eaten_t, catch_t)
        unknown = np.isnan(biomass_t) @ ((self.capacity_gain.T != 0) | (self.predation_rate != 0))
        return np.where(unknown, np.nan, left_t + self.extra_rate * biomass_t + self.extra_t)

    def project(
        self, biomass_t: Array, catches_t: Array, harvest_rate: Array | None = None
    ) -> Array:
        """The biomass after each year's catches, which stops at zero as the model's does.

        With a `harvest_rate` the path is anchored: each projected biomass is first moved half way,
        in logs, to the one that the year's catch implies. The origin's is known, and stays.
        """
        path: list[Array] = []
        for catch_t in catches_t:
            if path and harvest_rate is not None:
                biomass_t = np.sqrt(biomass_t * implied_biomass(catch_t, harvest_rate, biomass_t))
            path.append(biomass_t := np.maximum(self.left_t(biomass_t, catch_t), 0.0))
        return np.array(path)


def implied_biomass(catch_t: Array, harvest_rate: Array, otherwise_t: Array) -> Array:
    """Equation (7) turned round, at unchanged effort. A closed fishery tells us nothing."""
    closed = (catch_t == 0) | (harvest_rate == 0)
    return np.where(closed, otherwise_t, catch_t / np.where(closed, 1.0, harvest_rate))


@lru_cache(maxsize=8)  # recent_productivity starts from the all-years fit
def logistic(history: History, years: int | None = None, food_web: bool = False) -> Growth:
    """The fit that `northsea fit` makes, over the last `years` or over all."""
    series, species = history.last(years), history.species
    series = series[series["species"].isin(species)]
    web = food_web_from_predation(history.predation, series) if food_web else no_food_web()
    curves = [
        growth_posterior(steps).estimate() if len(steps.year) >= FEWEST_STEPS else (np.nan,) * 2
        for steps in observed_steps(series, web, species).values()
    ]
    rate, capacity_t = np.transpose(curves)
    return Growth(rate, capacity_t, *as_matrices(web, species))


def recent_productivity(history: History) -> Growth:
    """The all-years curve, shifted by what the last few years produced above or below it."""
    growth = logistic(history)
    extra_rate = [
        (steps.surplus_t - stocks.surplus_growth(steps.biomass_t, rate, capacity_t, 0.0)).sum()
        / steps.biomass_t.sum()
        for steps, rate, capacity_t in zip(
            history.recent_steps, growth.growth_rate, growth.carrying_capacity_t, strict=True
        )
    ]
    return replace(growth, extra_rate=np.array(extra_rate))


def recent_surplus(history: History) -> Growth:
    """No curve: each year produces the mean of the last few, whatever the biomass."""
    species = history.species
    return Growth(
        np.zeros(len(species)),
        np.ones(len(species)),
        *as_matrices(no_food_web(), species),
        extra_t=np.array([steps.surplus_t.mean() for steps in history.recent_steps]),
    )


_FOOD_WEB = "last-20-food-web"
_GROWTH: dict[str, Callable[[History], Growth]] = {
    "all-years": logistic,
    "last-20": partial(logistic, years=20),
    _FOOD_WEB: partial(logistic, years=20, food_web=True),
    "last-10": partial(logistic, years=SHORTEST_WINDOW),
    "recent-productivity": recent_productivity,
    "recent-surplus": recent_surplus,
}


def projections(history: History, biomass_t: Array, catches_t: Array) -> dict[str, Array]:
    """Each variant's biomass by year and stock, from the origin's and the catches since."""
    growth = {
        name: fit(history)
        for name, fit in _GROWTH.items()
        if name != _FOOD_WEB or history.predation is not None
    }
    paths = {name: each.project(biomass_t, catches_t) for name, each in growth.items()}
    for name, each in growth.items():
        paths[f"{name}-anchored"] = each.project(biomass_t, catches_t, history.harvest_rate)
    # A control: what the catches say with no model of growth at all.
    paths["catch-only"] = implied_biomass(catches_t, history.harvest_rate, biomass_t)
    # Meeting no change half way is the usual cure for a forecast that moves too boldly.
    return paths | {f"{name}-damped": (path + biomass_t) / 2 for name, path in paths.items()}
