"""Logistic growth, equations (14) and (15), for numbers, arrays and Pyomo expressions alike."""

from typing import Any

from northsea.fishery.arrays import Array, dot


def surplus_growth(biomass_t: Any, growth_rate: Any, capacity_t: Any, eaten_t: Any) -> Any:
    """(15) G = r B (1 - B / capacity) - eaten, where capacity = K + the gain from prey."""
    return growth_rate * biomass_t * (1 - biomass_t / capacity_t) - eaten_t


def next_biomass_t(
    biomass_t: Any, growth_rate: Any, capacity_t: Any, eaten_t: Any, removals_t: Any
) -> Any:
    """(14) B' = B + G - removals. The paper's predation can take this below zero."""
    return biomass_t + surplus_growth(biomass_t, growth_rate, capacity_t, eaten_t) - removals_t


def capacity_with_prey(carrying_capacity_t: Any, capacity_gain: Array, biomass_t: Any) -> Any:
    """K + sum over prey of capacity_gain[predator, prey] B[prey]. Species are the last axis."""
    return carrying_capacity_t + dot(capacity_gain, biomass_t)


def eaten_by_predators(predation_rate: Array, biomass_t: Any) -> Any:
    """Sum over predators of predation_rate[predator, prey] B[predator]."""
    return dot(predation_rate.T, biomass_t)
