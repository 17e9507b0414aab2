"""Managers set each stock's TAC by its rule, and countries keep their shares."""

from typing import Any

import numpy as np

from northsea.fishery.arrays import Array, Fishery, ratio
from northsea.fishery.reference_points import ReferencePoints
from northsea.fishery.tac_rules import Stock, next_tac_t
from northsea.inputs.scenario import Tac


class Managers:
    def __init__(self, fishery: Fishery, tac: Tac, points: ReferencePoints) -> None:
        base_tac_t = fishery.tac_t.sum(axis=0)
        self._shares = ratio(fishery.tac_t, base_tac_t)
        figures = {"base_tac_t": base_tac_t, "removal_factor": fishery.removal_factor}
        self._stocks: list[dict[str, Any]] = [
            {"species": species, "options": tac.for_stock(species)}
            | {name: float(values[s]) for name, values in (figures | vars(points)).items()}
            for s, species in enumerate(fishery.species)
        ]

    def national_tacs_t(
        self, year: int, biomass_t: Array, last_biomass_t: Array, last_tac_t: Array
    ) -> Array:
        states = np.column_stack([biomass_t, last_biomass_t, last_tac_t.sum(axis=0)]).tolist()
        totals_t = [
            next_tac_t(
                Stock(year=year, biomass_t=now, last_biomass_t=last, last_tac_t=tac, **known)
            )
            for (now, last, tac), known in zip(states, self._stocks, strict=True)
        ]
        return self._shares * totals_t
