"""Reference points on the model's scale: total biomass, and removals / biomass."""

from dataclasses import dataclass

import numpy as np

from northsea.fishery.arrays import Array, Fishery, ratio
from northsea.fishery.stocks import capacity_with_prey, eaten_by_predators

# ICES's convention for surplus-production models, as fractions of the MSY biomass.
_TRIGGER, _LIMIT = 0.5, 0.3


@dataclass(frozen=True, eq=False)
class ReferencePoints:
    msy_biomass_t: Array
    msy_harvest_rate: Array
    trigger_biomass_t: Array
    limit_biomass_t: Array


def reference_points(fishery: Fishery, predation: str = "fixed") -> ReferencePoints:
    """The data's own, or else the peak of the growth curve with the other stocks at their base."""
    growth_rate = fishery.growth_rate
    capacity_t = capacity_with_prey(
        fishery.carrying_capacity_t, fishery.capacity_gain, fishery.biomass_t
    )
    eaten_t = eaten_by_predators(fishery.predation_rate, fishery.biomass_t)
    if predation == "proportional":
        rate = np.maximum(growth_rate - ratio(eaten_t, fishery.biomass_t), 0) / 2
        biomass_t = capacity_t * ratio(rate, growth_rate, 0.5)
    else:
        biomass_t = capacity_t / 2
        rate = np.maximum(growth_rate / 2 - eaten_t / biomass_t, 0)

    def given_or(given: Array, derived: Array) -> Array:
        return np.where(np.isnan(given), derived, given)

    return ReferencePoints(
        biomass_t,
        given_or(fishery.msy_harvest_rate, rate),
        given_or(fishery.trigger_biomass_t, _TRIGGER * biomass_t),
        given_or(fishery.limit_biomass_t, _LIMIT * biomass_t),
    )
