"""After the base year the tiny data set has 11,200 t of cod and 10,400 t of plaice."""

import numpy as np
import pytest
from pytest import approx

from northsea import InputError
from tests.generated import generated, tiny
from tests.runs import at_base_prices, column, run_on


def tacs(keys, years=2, species="cod", **data):
    return column(at_base_prices(tiny(**data), keys, years).species, "tac_t", species=species)


@pytest.mark.parametrize(
    ("keys", "expected_t"),
    [
        ({}, 600 * 1.12),
        ({"tac.rule": "frozen"}, 600),
        ({"tac.rule": "harvest-rate", "tac.rate": 0.1}, 1120),
        ({"tac.rule": "harvest-rate"}, 0.4 / 2 * 11_200),
        ({"tac.rule": "msy"}, 0.4 / 2 * 11_200),
        ({"tac.rule": "msy", "tac.max_change": 0.15}, 690),
        ({"tac.rule": "harvest-rate", "tac.rate": 0, "tac.max_change": 0.15}, 510),
        ({"tac.rule": "msy", "tac.species.cod.rule": "frozen"}, 600),
        ({"tac.rule": "harvest-rate", "tac.species.cod.rate": 0.05}, 560),
    ],
    ids=str,
)
def test_each_rule(keys, expected_t):
    assert tacs(keys) == approx([600, expected_t])


def test_a_harvest_rate_counts_all_removals():
    keys = {"tac.rule": "harvest-rate", "tac.rate": 0.1}
    assert tacs(keys, cod={"removal_factor": 2})[1] == approx(0.1 * (12_000 - 1600) / 2)


@pytest.mark.parametrize(
    ("keys", "expected_t"),
    [
        ({}, 0.05 * 11_200 / 16_000 * 11_200),
        ({"tac.zero_below_limit": True}, 0),
        ({"tac.max_change": 0.1}, 540),
        ({"tac.max_change": 0.1, "tac.cap_only_above_trigger": True}, 392),
    ],
    ids=str,
)
def test_msy_below_the_trigger_and_limit(keys, expected_t):
    points = {"trigger_biomass_t": 16_000, "limit_biomass_t": 12_000, "msy_harvest_rate": 0.05}
    assert tacs({"tac.rule": "msy", **keys}, cod=points)[1] == approx(expected_t)


def test_a_path_holds_each_tac_until_the_next_and_reopens_free_of_a_cap():
    keys = {"tac.species.cod": {"rule": "path", "path": {2002: 0, 2004: 900}}}
    assert tacs(keys, years=6) == approx([600, 600, 0, 0, 900, 900])
    assert tacs(keys | {"tac.max_change": 1}, years=5) == approx([600, 600, 0, 0, 900])


def test_countries_keep_their_shares():
    fleets = {("A", "trawl"): {"cod": 1}, ("B", "trawl"): {"cod": 1}}
    keys = {"tac.species.cod": {"rule": "path", "path": 400}}
    results = at_base_prices(tiny(fleets, {("B", "cod"): 200}), keys, years=2)
    assert column(results.quotas, "tac_t", year=2001, species="cod") == approx([300, 100])


def test_default_reference_points_and_status():
    stocks = at_base_prices(tiny(cod={"carrying_capacity_t": 50_000})).species
    assert column(stocks, "msy_biomass_t") == approx([25_000, 10_000])
    assert column(stocks, "trigger_biomass_t") == approx([12_500, 5000])
    assert column(stocks, "limit_biomass_t") == approx([7500, 3000])
    assert column(stocks, "status") == ["below trigger", "above trigger"]
    assert column(stocks, "harvest_rate") == approx([0.08, 0.16])


def test_a_function_is_a_rule():
    def escapement(stock):
        return max(stock.biomass_t - 11_000, 0)

    assert tacs({"tac.rule": escapement}) == approx([600, 200])


@pytest.mark.parametrize("answer", [None, -1, float("nan"), "many"])
def test_a_function_must_give_tonnes(answer):
    with pytest.raises(InputError, match="for cod in 2001"):
        tacs({"tac.rule": lambda stock: answer})


@pytest.mark.parametrize("rule", ["proportional", "frozen", "harvest-rate", "msy", "path"])
def test_every_rule_runs_unaided_and_keeps_its_cap(rule):
    keys = {"tac.rule": rule, "tac.max_change": 0.1, "market.method": "fixed"}
    stocks = run_on(generated(5), keys).species
    changes = stocks.groupby("species").tac_t.pct_change().dropna()
    assert np.abs(changes).max() <= 0.1 + 1e-12
