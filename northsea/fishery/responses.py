"""How strongly prices and fleets respond: a scenario's keys as arrays, which a draw may vary."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from northsea.fishery.arrays import SALMON, Array, Fishery
from northsea.inputs.scenarios import keys
from northsea.inputs.scenarios.kinds import for_species


@dataclass(frozen=True, eq=False)
class Responses:
    flexibility: Array  # by good
    # One each, on an axis of its own. The factor multiplies every `exit_rate`.
    days_response: Array
    exit_factor: Array
    # By species.
    salmon_flexibility: Array
    avoidance: Array
    avoidable_share: Array
    # A plain number where all species share it, so that an elasticity of 1 is exact.
    stock_elasticity: Any

    @classmethod
    def of(cls, fishery: Fishery, scenario: keys.Scenario) -> "Responses":
        market, fleet, species = scenario.market, scenario.fleet, fishery.species
        own, elasticity = market.flexibility, scenario.harvest.stock_elasticity
        of_salmon = own.get(SALMON) if isinstance(own, Mapping) else None
        return cls(
            flexibility=fishery.by_good(
                by_species(own, species, keys.FLEXIBILITY),
                keys.SALMON_OWN_FLEXIBILITY if of_salmon is None else of_salmon,
            ),
            days_response=np.array([fleet.days_response]),
            exit_factor=np.ones(1),
            salmon_flexibility=by_species(market.salmon_flexibility, species, 0.0),
            avoidance=by_species(fleet.avoidance, species, keys.AVOIDANCE),
            avoidable_share=by_species(fleet.avoidable_share, species, keys.AVOIDABLE_SHARE),
            stock_elasticity=by_species(elasticity, species, 1.0)
            if isinstance(elasticity, Mapping)
            else elasticity,
        )


def by_species(key: Any, species: Sequence[str], default: float) -> Array:
    """A `BySpecies` key as an array, with `default` for those that it leaves out."""
    values = (for_species(key, each) for each in species)
    return np.array([default if each is None else each for each in values], float)
