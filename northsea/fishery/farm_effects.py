"""What salmon farms do to wild stocks, through the three channels of Mikkelsen (2007)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from northsea.fishery.arrays import Array, Fishery
from northsea.inputs.scenarios.keys import FarmEffect, Salmon

# A capacity of zero would leave growth undefined.
LEAST_FACTOR = 1e-6


@dataclass(frozen=True, eq=False)
class FarmFactors:
    """Multipliers by species."""

    carrying_capacity: Array
    growth_rate: Array
    catchability: Array


def _above_zero(factor: Any) -> Any:
    return np.maximum(factor, LEAST_FACTOR)


def farm_factors(
    fishery: Fishery, salmon: Salmon, production_t: Any, above_zero: Callable = _above_zero
) -> FarmFactors:
    """1 + effect x (production / base production - 1): the data already hold the base's effect.

    The multi-year plan passes a Pyomo expression, and its own `above_zero`.
    """
    numeric = isinstance(production_t, float | np.ndarray)
    batch = np.shape(production_t) if numeric and salmon.effects else ()
    factors = {
        channel: np.full((len(fishery.species), *batch), 1.0, float if numeric else object)
        for channel in FarmEffect.model_fields
    }
    for species, effects in salmon.effects.items():
        assert fishery.salmon, "effects without salmon are refused on loading"
        growth = production_t / fishery.salmon.base_production_t - 1
        for channel, effect in effects:
            if effect:
                factors[channel][fishery.species.index(species)] = above_zero(1 + effect * growth)
    return FarmFactors(**{channel: each.T.copy() for channel, each in factors.items()})
