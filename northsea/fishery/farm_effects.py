"""What salmon farms do to wild stocks, through the three channels of Mikkelsen (2007)."""

from dataclasses import dataclass

import numpy as np

from northsea.fishery.arrays import Array, Fishery
from northsea.inputs.scenario import FarmEffect, Salmon

# A capacity of zero would leave growth undefined.
LEAST_FACTOR = 1e-6


@dataclass(frozen=True, eq=False)
class FarmFactors:
    """Multipliers by species."""

    carrying_capacity: Array
    growth_rate: Array
    catchability: Array


def farm_factors(fishery: Fishery, salmon: Salmon, production_t: float) -> FarmFactors:
    """1 + effect x (production / base production - 1): the data already hold the base's effect."""
    growth = production_t / fishery.salmon.base_production_t - 1
    factors = {channel: np.ones(len(fishery.species)) for channel in FarmEffect.model_fields}
    for species, effects in salmon.effects.items():
        for channel, effect in effects:
            factor = max(1 + effect * growth, LEAST_FACTOR)
            factors[channel][fishery.species.index(species)] = factor
    return FarmFactors(**factors)
