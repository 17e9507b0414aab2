"""On the tiny data set, cod fills in 600 days and plaice in 800, of the 1,000 that boats have."""

import pytest
from pytest import approx

from tests.generated import generated, tiny
from tests.runs import at_base_prices, column

RATES = {"cod": 1, "plaice": 2}
TWO_COUNTRIES = {("A", "trawl"): RATES, ("B", "trawl"): RATES}


@pytest.mark.parametrize(
    ("rule", "days", "choke"),
    [
        ("min", 600, "cod"),
        ("max", 800, ""),
        ("status-quo", 900, ""),
        ("stock:cod", 600, ""),
        ("stock:plaice", 800, ""),
    ],
)
def test_effort_rules(rule, days, choke):
    results = at_base_prices(tiny(base_days=900), {"fleet.effort": rule})
    assert column(results.segments, "days") == approx([days])
    assert column(results.segments, "choke") == [choke]
    assert column(results.species, "landings_t") == approx([600, min(2 * days, 1600)])


def test_segments_share_a_quota_as_they_shared_the_base_catch():
    fleets = {("A", "net"): {"cod": 2}, ("A", "trawl"): RATES}
    results = at_base_prices(tiny(fleets), {"fleet.effort": "min"})
    assert column(results.landings, "landings_t", species="cod") == approx([400, 200])


def test_min_stops_when_the_hold_is_full():
    results = at_base_prices(tiny(capacity_t=90), {"fleet.effort": "min"})
    assert column(results.segments, "days") == approx([300])


def test_a_rule_that_cannot_be_met_names_the_year_fleet_and_shortfall():
    results = at_base_prices(tiny(), {"fleet.effort": "max", "fleet.max_sea_days": 70})
    assert column(results.segments, "days") == approx([700])
    (message,) = column(results.warnings, "message", year=2000, subject="A trawl")
    assert "100 days short of 800" in message


def test_effort_rules_show_losses():
    results = at_base_prices(tiny(running_cost=3000), {"fleet.effort": "max"})
    assert column(results.years, "gross_margin") == approx([2_100_000 - 2_400_000])
    assert "at a loss" in column(results.warnings, "message", subject="A trawl")[0]


@pytest.mark.parametrize(
    ("keys", "days", "choke"),
    [
        ({"fleet.landing_obligation": True}, 600, "cod"),
        ({"fleet.landing_obligation": True, "fleet.de_minimis": 0.2}, 750, "cod"),
        ({"fleet.landing_obligation.cod": 2000}, 600, "cod"),
        ({"fleet.landing_obligation.cod": 2001}, 800, ""),
        ({"fleet.landing_obligation.plaice": True}, 800, ""),
    ],
    ids=str,
)
def test_landing_obligation(keys, days, choke):
    results = at_base_prices(tiny(), keys)
    assert column(results.segments, "days") == approx([days])
    assert column(results.segments, "choke") == [choke]


def test_no_quota_for_a_bycatch_shuts_the_fleet_out():
    results = at_base_prices(tiny(tacs={("A", "cod"): 0}), {"fleet.landing_obligation": True})
    assert column(results.segments, "days") == [0]
    assert column(results.segments, "choke") == ["cod"]


def test_quota_trade_moves_quota_to_those_who_can_use_it():
    # A holds all the cod quota and B catches all the cod. A tonne earns 1,500 for a day of 500.
    data = tiny({("A", "trawl"): {"plaice": 2}, ("B", "net"): {"cod": 1}}, {("B", "cod"): 0})
    results = at_base_prices(data, {"fleet.quota_trade": True})
    assert column(results.quota_trade, "net_leased_t", species="cod") == approx([-600, 600])
    assert column(results.quota_trade, "quota_price", species="cod") == approx([1000, 1000])
    assert column(results.countries, "quota_payments") == approx([-600_000, 600_000])


@pytest.mark.parametrize(
    ("keys", "days"),
    [
        ({"fleet.max_sea_days": 50}, [500, 500]),
        ({"fleet.sea_days_factor": 0.4, "fleet.country.B.sea_days_factor": 0.7}, [400, 700]),
        (
            {"fleet.gear.trawl.max_sea_days": 30, "fleet.segment.A.trawl.max_sea_days": 60},
            [600, 300],
        ),
        ({"fleet.max_sea_days": {2001: 50}}, [800, 800]),
        ({"fleet.country.A.catchability_factor.plaice": 2}, [600, 800]),
    ],
    ids=str,
)
def test_days_limits_and_gear_changes(keys, days):
    assert column(at_base_prices(tiny(TWO_COUNTRIES), keys).segments, "days") == approx(days)


@pytest.mark.parametrize(
    ("keys", "boats"),
    [
        ({}, [10, 9, 8.1]),
        ({"fleet.cut": 0}, [10, 10, 10]),
        ({"fleet.cut_factor": 2}, [10, 8, 6.4]),
        ({"fleet.segment.A.trawl.cut": {2002: 0.5}}, [10, 9, 4.5]),
    ],
    ids=str,
)
def test_fleet_cuts(keys, boats):
    results = at_base_prices(tiny(fleet_cut=0.1), keys, years=3)
    assert column(results.segments, "max_boats") == approx(boats)


def test_boats_enter_with_profit_and_leave_with_loss():
    keys = {"fleet.entry_rate": 0.5, "fleet.exit_rate": 0.2}
    rich = at_base_prices(tiny(), keys, years=2).segments
    assert column(rich, "max_boats") == approx([10, 10 * (1 + 0.5 * 1_460_000 / 2_800_000)])
    poor = at_base_prices(tiny(depreciation=275_000), keys, years=2).segments
    assert column(poor, "max_boats") == approx([10, 10 * (1 - 0.2 * 700_000 / 2_800_000)])


def test_cost_paths():
    keys = {"fleet.fuel_price_factor": {2001: 2, 2002: 1}, "fleet.fixed_cost_factor": {2002: 1.5}}
    fleet = at_base_prices(tiny(fuel_share=0.4), keys, years=3).segments
    assert (fleet.running_costs / fleet.days).tolist() == approx([500, 700, 500])
    assert (fleet.fixed_costs / fleet.boats).tolist() == approx([20_000, 20_000, 30_000])


@pytest.mark.parametrize(
    ("channel", "cod_t"),
    [
        ("carrying_capacity", 10_000 + 4000 * (1 - 10_000 / 22_000) - 800),
        ("growth_rate", 10_000 + 2200 - 800),
        ("catchability", 10_000 + 2000 - 880),
    ],
)
def test_halving_salmon_output_undoes_half_of_each_farm_effect(channel, cod_t):
    keys = {"salmon.cap_t": 150_000, f"salmon.effects.cod.{channel}": -0.2}
    results = at_base_prices(tiny(), keys, years=2)
    assert column(results.years, "salmon_production_t")[0] == 150_000
    assert column(results.species, "biomass_t", year=2001) == approx([cod_t, 10_400])


@pytest.mark.parametrize("seed", range(8))
def test_what_policies_must_do_on_any_data(seed):
    data = generated(seed)
    free, trade, obliged, least = (
        at_base_prices(data, keys)
        for keys in (
            {},
            {"fleet.quota_trade": True},
            {"fleet.landing_obligation": True},
            {"fleet.effort": "min"},
        )
    )
    margin = free.years.gross_margin[0]
    assert trade.years.gross_margin[0] >= margin * (1 - 1e-6)
    assert obliged.years.gross_margin[0] <= margin * (1 + 1e-6)
    assert trade.countries.quota_payments.sum() == approx(0, abs=1e-6 * margin)
    for results in (obliged, least):
        assert results.species.discards_t.max() < 1e-6
        assert (results.quotas.landings_t <= results.quotas.tac_t + 1e-6).all()
