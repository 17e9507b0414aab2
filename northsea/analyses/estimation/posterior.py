"""The posterior of one stock's growth rate r and carrying capacity K.

    ln B[t+1] = ln(B[t] + G[t] - catch[t]) + e[t],     e[t] normal

G is equation (15). Two parameters fit on a grid, so there is no search that can fail and no
normal approximation to the long ridge on which a heavily fished stock leaves K.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from northsea.fishery.arrays import Array
from northsea.fishery.stocks import next_biomass_t

# Above 2 the yearly logistic map oscillates for ever.
GROWTH_RATE_BOUNDS = (0.02, 2.0)
PRIOR_GROWTH_RATE = 0.6
PRIOR_CAPACITY_OVER_PEAK = 2.0
PRIOR_LOG_SD = 0.7

_SMALLEST_SURVIVAL = 1e-3
_FEWEST_INDEPENDENT_YEARS = 4
# Points a side, and the weight, over the peak's, of the points that the next grid must cover.
_GRIDS = ((31, 1e-6), (31, 1e-6), (31, 1e-6), (61, 1e-6))
# A sharp peak with heavy tails, as a very smooth series gives, needs more passes without the tails.
_CLOSER_GRIDS = ((61, 1e-3),) * 8
_FEWEST_POINTS = 20


@dataclass(frozen=True)
class RatePrior:
    """The log-normal prior of r, within its bounds."""

    median: float = PRIOR_GROWTH_RATE
    log_sd: float = PRIOR_LOG_SD


USUAL_PRIOR = RatePrior()


@dataclass(frozen=True)
class Steps:
    """One stock's observed steps from a year to the next, in order. Years may be missing."""

    year: Array
    biomass_t: Array
    next_biomass_t: Array
    catch_t: Array
    capacity_from_prey_t: Array
    eaten_t: Array

    def predicted_t(self, growth_rate: Any, carrying_capacity_t: Any) -> Array:
        """Equations (14) and (15), kept above zero so that the logarithm exists."""
        capacity_t = carrying_capacity_t + self.capacity_from_prey_t
        predicted_t = next_biomass_t(
            self.biomass_t, growth_rate, capacity_t, self.eaten_t, self.catch_t
        )
        return np.maximum(predicted_t, _SMALLEST_SURVIVAL * self.biomass_t)

    def shocks(self, growth_rate: Any, carrying_capacity_t: Any) -> Array:
        return np.log(self.next_biomass_t / self.predicted_t(growth_rate, carrying_capacity_t))

    @property
    def surplus_t(self) -> Array:
        return self.next_biomass_t - self.biomass_t + self.catch_t

    @property
    def peak_t(self) -> float:
        return float(max(self.biomass_t.max(), self.next_biomass_t.max()))


@dataclass(frozen=True)
class Posterior:
    """Equally long arrays of grid points, with weights that sum to one."""

    growth_rate: Array
    carrying_capacity_t: Array
    weight: Array

    def estimate(self) -> tuple[float, float]:
        """r and K of the mean growth curve: G is linear in r and r / K, so those are averaged."""
        rate = float(self.weight @ self.growth_rate)
        return rate, rate / float(self.weight @ (self.growth_rate / self.carrying_capacity_t))

    def log_covariance(self) -> Array:
        logs = np.log([self.growth_rate, self.carrying_capacity_t])
        return np.cov(logs, aweights=self.weight, ddof=0)

    def interval(self, values: Array, level: float) -> tuple[float, float]:
        points, index = np.unique(values, return_inverse=True)
        mass = np.bincount(index, self.weight)
        tails = [(1 - level) / 2, (1 + level) / 2]
        low, high = np.interp(tails, np.cumsum(mass) - mass / 2, points)
        return float(low), float(high)


def growth_posterior(steps: Steps, prior: RatePrior = USUAL_PRIOR) -> Posterior:
    """The posterior, counting n years of autocorrelated shocks as n (1 - rho) / (1 + rho).

    Putting rho in the likelihood instead lets a long run of poor years pass as one shock: North
    Sea cod then gets a curve far above every year observed.
    """
    count = len(steps.year)
    independent = _posterior(steps, count, prior)
    rho = autocorrelation(steps.shocks(*independent.estimate()), steps.year)
    if rho <= 0:
        return independent
    return _posterior(steps, max(count * (1 - rho) / (1 + rho), _FEWEST_INDEPENDENT_YEARS), prior)


def autocorrelation(shocks: Array, year: Array) -> float:
    """The correlation of shocks in consecutive years."""
    centred = shocks - shocks.mean()
    products = (centred[1:] * centred[:-1])[np.diff(year) == 1]
    return float(products.sum() / (centred @ centred)) if centred.any() else 0.0


def _posterior(steps: Steps, independent_years: float, prior: RatePrior) -> Posterior:
    """Weigh a coarse grid over the priors' range, narrow it to the mass, then weigh a fine one."""
    prior_log_capacity = np.log(PRIOR_CAPACITY_OVER_PEAK * steps.peak_t)
    rate_range = tuple(np.log(GROWTH_RATE_BOUNDS))
    capacity_range = tuple(prior_log_capacity + PRIOR_LOG_SD * np.array([-5, 5]))
    for count, (points, least) in enumerate(_GRIDS + _CLOSER_GRIDS, start=1):
        rates, capacities = _cells(rate_range, points), _cells(capacity_range, points)
        log_rate, log_capacity = (a.ravel() for a in np.meshgrid(rates, capacities))
        rate, capacity_t = np.exp(log_rate), np.exp(log_capacity)
        squares = (steps.shocks(rate[:, None], capacity_t[:, None]) ** 2).sum(axis=1)
        density = (
            # The normal likelihood, with the shocks' sd integrated out under the prior 1 / sd.
            -independent_years / 2 * np.log(np.maximum(squares, 1e-30))
            + _log_normal(log_rate, np.log(prior.median), prior.log_sd)
            + _log_normal(log_capacity, prior_log_capacity, PRIOR_LOG_SD)
        )
        weight = np.exp(density - density.max())
        if count >= len(_GRIDS) and weight.sum() ** 2 > _FEWEST_POINTS * (weight @ weight):
            break
        rate_range = _narrow(rate_range, points, log_rate[weight > least])
        capacity_range = _narrow(capacity_range, points, log_capacity[weight > least])
    return Posterior(rate, capacity_t, weight / weight.sum())


def _log_normal(value: Array, mean: float, sd: float) -> Array:
    return -(((value - mean) / sd) ** 2) / 2


def _cells(span: tuple[float, ...], points: int) -> Array:
    return span[0] + (np.arange(points) + 0.5) * (span[1] - span[0]) / points


def _narrow(span: tuple[float, ...], points: int, likely: Array) -> tuple[float, float]:
    margin = 2 * (span[1] - span[0]) / points
    return max(span[0], likely.min() - margin), min(span[1], likely.max() + margin)
