"""What fleets face in one year, and what they do."""

from dataclasses import dataclass

import numpy as np

from northsea.fishery.arrays import Array, Fishery
from northsea.fishery.catch import catch_t, effective


@dataclass(frozen=True, eq=False)
class Season:
    """Everything but prices that changes from year to year."""

    year: int
    effort_elasticity: float
    # By species.
    biomass_t: Array
    effective_biomass_t: Array
    must_land: Array  # the least fraction of the catch
    # By country and species.
    tac_t: Array
    # By segment.
    max_boats: Array
    sea_days: Array
    running_cost: Array
    fixed_cost: Array
    # By segment and species.
    catchability: Array
    # Under an effort rule: each segment's days, and the landings its quota share assures it.
    ruled_days: Array | None = None
    assured_landings_t: Array | None = None

    @property
    def available_days(self) -> Array:
        return self.sea_days * self.max_boats

    def catch_t(self, fishery: Fishery, days: Array) -> Array:
        effort = effective(days, fishery.base_days, self.effort_elasticity)
        return catch_t(self.catchability, effort[:, np.newaxis], self.effective_biomass_t)


@dataclass(frozen=True, eq=False)
class Plan:
    """Days by segment; catch and landings by segment and species. The rest is discarded."""

    days: Array
    catch_t: Array
    landings_t: Array
