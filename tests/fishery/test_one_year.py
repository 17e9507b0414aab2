"""The paper's equations on the tiny data set, worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.generated import tiny
from tests.runs import at_base_prices, column, run_on

COD_EATS_PLAICE = {
    "predator": "cod",
    "prey": "plaice",
    "capacity_gain": 0.5,
    "predation_rate": 0.03,
}


def test_the_fleet_fishes_on_for_plaice_and_discards_cod():
    results = at_base_prices(tiny())
    assert column(results.segments, "days") == approx([800])
    assert column(results.species, "landings_t") == approx([600, 1600])
    assert column(results.species, "discards_t") == approx([200, 0])
    assert column(results.quotas, "uptake") == approx([1, 1])


@pytest.mark.parametrize("table", ["segments", "countries"])
def test_accounts_and_indicators(table):
    expected = {
        "boats": 8,
        "employment": 32,
        "revenue": 2_800_000,
        "gross_margin": 2_100_000 - 400_000,
        "financial_profit": 1_700_000 - 160_000,
        "economic_profit": 1_540_000 - 8 * (5_000 + 5_000),
        "gross_value_added": 2_800_000 - 400_000 - 160_000,
        "gross_profit": 2_240_000 - 700_000,
        "return_on_capital": (1_540_000 - 40_000) / 800_000,
        "break_even_revenue": 240_000 / (1 - 1_100_000 / 2_800_000),
    }
    assert at_base_prices(tiny())[table].iloc[0][list(expected)].to_dict() == approx(expected)


def test_all_boats_stay_if_asked_and_they_break_even():
    keys = {"fleet.boats": "all"}
    assert column(at_base_prices(tiny(), keys).years, "boats") == approx([10])
    dear = tiny(fixed_cost=200_000)
    assert column(at_base_prices(dear, keys).years, "boats") == approx([1_700_000 / 200_000])


def test_a_small_hold_keeps_the_best_fish():
    # 1,200 t of hold: all 600 t of cod is worth its days, and plaice fills the rest.
    results = at_base_prices(tiny(capacity_t=120))
    assert column(results.species, "landings_t") == approx([600, 600])


def test_bycatch_keeps_boats_at_sea_after_quotas_fill():
    results = at_base_prices(tiny(bycatch_value=1000, bycatch_t=0.5))
    assert column(results.segments, "days") == approx([1000])
    assert column(results.segments, "revenue") == approx([2_800_000 + 1_000_000])


def test_break_even_stops_a_fleet_before_its_margin_does():
    # A day past 600 earns 1,000 and needs 2,400 of boat: 1,500,000 + 1,000 (d - 600) = 2,400 d.
    results = at_base_prices(tiny(fixed_cost=240_000))
    assert column(results.segments, "days") == approx([900_000 / 1400])


def test_of_two_equal_segments_the_first_in_the_alphabet_fishes():
    rates = {"cod": 1, "plaice": 2}
    results = at_base_prices(tiny({("A", "trawl"): rates, ("A", "seine"): rates}))
    assert column(results.segments, "days", gear="seine") == approx([800])


def test_stocks_grow_eat_and_are_fished():
    data = tiny(food_web=[COD_EATS_PLAICE], cod={"removal_factor": 1.5})
    cod_t = 10_000 + 0.4 * 10_000 * (1 - 10_000 / 25_000) - 1.5 * 800
    plaice_t = 10_000 + 2000 - 0.03 * 10_000 - 1600
    results = at_base_prices(data, years=2)
    assert column(results.species, "biomass_t", year=2001) == approx([cod_t, plaice_t])


def test_proportional_predation_follows_the_prey():
    data = tiny(food_web=[COD_EATS_PLAICE])
    fixed, scaled = (
        at_base_prices(data, {"stocks.predation": kind}, years=3).species
        for kind in ("fixed", "proportional")
    )
    more_eaten_t = 0.03 * 11_600 * (10_100 / 10_000 - 1)
    assert (fixed.biomass_t - scaled.biomass_t).tolist() == approx([0] * 5 + [more_eaten_t])


def test_present_values_leave_the_first_year_undiscounted():
    results = at_base_prices(tiny(), {"tac.rule": "frozen", "discount_rate": 0.25}, years=2)
    assert column(results.summary, "npv_revenue") == approx([2_800_000 * 1.8])


def test_salmon_follows_last_years_price_output_and_experience():
    def supply_t(price, last_t, cumulative_t):
        return math.exp(1.1) * (price / 2400) ** 0.3 * last_t**0.7 * cumulative_t**0.19

    years = run_on(tiny(), {"market.method": "demand-system", "years": 2}).years
    first_t = supply_t(2500, 300_000, 1_700_000)
    second_t = supply_t(2500 * 300_000 / first_t, first_t, 1_700_000 + first_t)
    assert column(years, "salmon_production_t") == approx([first_t, second_t])
    assert column(years, "salmon_revenue") == approx([2500 * 300_000] * 2)


@pytest.mark.parametrize(
    ("data", "keys", "subject", "words"),
    [
        ({"food_web": [COD_EATS_PLAICE | {"predation_rate": 2}]}, {}, "plaice", "collapses"),
        ({"tacs": {("A", "cod"): 0}}, {}, "cod", "TAC is zero"),
        ({"running_cost": 9000}, {}, "A trawl", "stays in port"),
        ({"boats": 0}, {}, "A trawl", "stays in port"),
        ({}, {"market.demand_growth.cod": -0.5, "market.price_floor": 0.8}, "cod", "floor"),
        ({"catches": {("A", "trawl"): {"cod": 50, "plaice": 2}}}, {}, "cod", "whole of the stock"),
    ],
)
@pytest.mark.parametrize("method", ["goal", "demand-system"])
def test_extremes_are_results_with_warnings(data, keys, subject, words, method):
    results = run_on(tiny(**data), {"years": 4, "market.method": method, **keys})
    assert any(words in each for each in column(results.warnings, "message", subject=subject))
    assert results.years.converged.all()
    for table in results.tables.values():
        assert np.isfinite(table.select_dtypes("number").to_numpy(float)).all()
