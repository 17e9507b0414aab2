import pytest
from pytest import approx

from tests.generated import generated, tiny
from tests.runs import at_base_prices, column, run_on

AMPLE = {("A", "cod"): 5000, ("A", "plaice"): 5000}


def test_days_stop_where_one_more_earns_its_cost():
    # The margin is 3,000 x 1,000 x sqrt(days / 1,000) - 2,500 x days.
    results = at_base_prices(
        tiny(tacs=AMPLE, running_cost=2500), {"harvest.effort_elasticity": 0.5}
    )
    assert column(results.segments, "days") == approx([360], rel=1e-5)
    assert column(results.species, "catch_t") == approx([600, 1200], rel=1e-5)


def test_catch_follows_biomass_by_its_elasticity():
    results = at_base_prices(tiny(tacs=AMPLE), {"harvest.stock_elasticity": 0.5}, years=2)
    assert column(results.species, "catch_t", species="cod") == approx([1000, 1000 * 1.1**0.5])


@pytest.mark.parametrize(
    ("keys", "days", "choke"),
    [
        ({}, 640, ""),
        ({"fleet.landing_obligation": True}, 360, "cod"),
        ({"fleet.effort": "min"}, 360, "cod"),
        ({"fleet.effort": "max"}, 640, ""),
        ({"fleet.quota_trade": True}, 640, ""),
        ({"fleet.max_sea_days": 25}, 250, ""),
    ],
    ids=str,
)
def test_policies_hold_under_diminishing_returns(keys, days, choke):
    # Cod fills at 1,000 x 0.6 ^ 2 days, and plaice at 1,000 x 0.8 ^ 2.
    results = at_base_prices(tiny(), {"harvest.effort_elasticity": 0.5, **keys})
    assert column(results.segments, "days") == approx([days], rel=1e-5)
    assert column(results.segments, "choke") == [choke]


@pytest.mark.parametrize(
    ("data", "keys"),
    [
        ({"boats": 0, "base_days": 1000}, {}),
        ({"tacs": {("A", "cod"): 0}}, {"fleet.landing_obligation": True}),
        ({}, {"fleet.max_sea_days": 0}),
    ],
    ids=str,
)
def test_a_fleet_with_no_way_to_fish_stays_in_port(data, keys):
    results = at_base_prices(tiny(**data), {"harvest.effort_elasticity": 0.3, **keys})
    assert column(results.segments, "days") == [0]


def test_the_nlp_tends_to_the_lp():
    data = generated(2, species=3, countries=2, gears=2)

    def margin(elasticity):
        keys = {"harvest": {"effort_elasticity": elasticity, "stock_elasticity": elasticity}}
        results = run_on(data, {"years": 3, **keys})
        assert results.years.converged.all()
        return results.summary.npv_gross_margin[0]

    linear = margin(1)
    gaps = [abs(margin(each) / linear - 1) for each in (0.99, 0.999, 0.9999)]
    assert gaps[0] > gaps[1] > gaps[2]
    assert gaps[2] < 1e-4
