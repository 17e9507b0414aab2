"""Each `[optimise]` key changes the results, or a message names it."""

from functools import cache

import pytest

from northsea.inputs.scenarios.optimise_keys import Optimise
from tests.optimisation.cases import DEMAND, one_stock, optimise_on, warned

CHANGES = {
    "objective": "landings",
    "max_fleet_cut": 0.1,
    "min_salmon_cap_t": 1e5,
    "min_biomass_t": 12_700,
    "terminal_condition": False,
    "max_tac_change": 0.01,
    "min_employment": 30,
    "no_country_worse_off": True,
    "frontier": "landings",
    "frontier_points": 3,
    "starts": 2,
    "replays": 2,
}


@cache
def optimised(key=None):
    change = {f"optimise.{key}": CHANGES[key]} if key else {}
    keys = DEMAND | {"years": 2, "fleet.effort": "min"} | change
    return optimise_on(one_stock(), keys, starts=0, replays=10)


@pytest.mark.parametrize("key", Optimise.model_fields)
def test_no_key_is_ignored(key):
    usual, changed = optimised(), optimised(key)
    tables = (usual.tables.keys() | changed.tables.keys()) - {"warnings"}
    same = all(
        name in usual.tables and name in changed.tables and usual[name].equals(changed[name])
        for name in tables
    )
    assert not same or f"optimise.{key} is not used" in warned(changed)
