"""Stocks at age, against sums worked by hand and closed forms."""

from math import exp

import numpy as np
import pytest
from pytest import approx

import northsea
from northsea.fishery.stocks import stock_model
from northsea.simulation.loading import open_data_set
from tests.generated import tiny
from tests.policy_cases import AGES, CALIBRATED, changed, with_ages
from tests.runs import column, run_on, years_of
from tests.shared_data import EXAMPLES

S = exp(-0.5)  # survival at F = 0.3 and M = 0.2


def baranov_t(biomass_t, f, m=0.2):
    return biomass_t * f / (f + m) * (1 - exp(-f - m))


def cod(results, name):
    return column(results.species, name, species="cod")


def numbers(years):
    return [year.population.numbers[0].tolist() for year in years]


def test_a_cohort_and_the_plus_group():
    *_, years = years_of(with_ages(), AGES | {"years": 3})
    assert numbers(years)[1] == approx([1000, 1000 * S, 750 * S])
    assert numbers(years)[2] == approx([1000, 1000 * S, 1000 * S**2 + 750 * S**2])
    results = run_on(with_ages(), AGES | {"years": 2})
    assert cod(results, "ssb_t") == approx([1750, 2000 * S + 2250 * S])
    assert cod(results, "biomass_t")[0] == approx(2750)
    assert cod(results, "fbar") == approx([0.3, 0.3])
    assert cod(results, "stock_catch_t")[0] == approx(baranov_t(2750, 0.3))
    assert np.isnan(column(results.species, "ssb_t", species="plaice")).all()


def test_recruits_at_age_0_come_from_this_years_spawners():
    results = run_on(with_ages(first_age=0, blim_t=5000), AGES | {"years": 2})
    assert cod(results, "recruits_thousands") == approx([1000, 1000 * 4250 * S / 5000])


def test_recruits_at_age_3_come_from_the_spawners_of_three_years_before():
    results = run_on(with_ages(first_age=3, blim_t=5000), AGES | {"years": 5})
    born = [1000 * 1750 / 5000] * 3 + [1000 * 4250 * S / 5000]
    assert cod(results, "recruits_thousands")[1:] == approx(born)


@pytest.mark.parametrize(
    ("keys", "f"),
    [
        ({}, 0.25 * 4250 * S / 7000),
        ({"tac.trigger_factor": 0.1}, 0.25),
        ({"tac.trigger_factor": 0.5, "tac.f": {"cod": 0.1}}, 0.1 * 4250 * S / 3500),
        ({"tac.trigger_factor": 0, "tac.species.cod.f": "upper"}, 0.4),
        ({"tac.zero_below_limit": True, "tac.max_change": 0.1}, 0),
    ],
)
def test_the_advice_rule(keys, f):
    data = with_ages(blim_t=5000, fmsy_upper=0.4)
    results = run_on(data, AGES | {"years": 2, "tac.rule": "msy"} | keys)
    advised_t = baranov_t(350 + 4250 * S, f)
    assert cod(results, "advised_catch_t")[1] == approx(advised_t)
    # The fleet took 1,000 t of the base year's catch, and keeps that share.
    assert cod(results, "tac_t")[1] == approx(advised_t * 1000 / baranov_t(2750, 0.3))
    assert cod(results, "status") == ["below limit"] * 2


def test_a_users_rule_sees_the_ages_and_keeps_its_total_biomass():
    seen = {}

    def rule(stock):
        seen[stock.species] = stock
        return stock.tac_at(0.1)

    results = run_on(with_ages(blim_t=2000), AGES | {"years": 2, "tac.rule": rule})
    stock, plaice = seen["cod"], seen["plaice"]
    assert (stock.aged, stock.blim_t, stock.fmsy) == (True, 2000, 0.25)
    assert (stock.ssb_t, stock.fbar) == approx((4250 * S, 0.3))
    assert stock.biomass_t / stock.trigger_biomass_t == approx(stock.ssb_t / 2800)
    assert cod(results, "tac_t")[1] * stock.removal_factor == approx(
        baranov_t(stock.biomass_t, 0.1)
    )
    assert stock.msy_harvest_rate == approx(baranov_t(1, 0.25))
    assert (plaice.aged, plaice.ssb_t, plaice.fbar) == (False, plaice.biomass_t, approx(0.2))
    assert plaice.tac_at(0.1) == approx(0.1 * plaice.biomass_t)


def test_yield_per_recruit_at_a_constant_f():
    results = run_on(with_ages(), AGES | {"years": 50, "tac.rule": "frozen"})
    per_recruit = baranov_t(1 + 2 * S + 3 * S**2 / (1 - S), 0.3)
    assert cod(results, "stock_catch_t")[-1] == approx(1000 * per_recruit)
    fishery, scenario, _ = years_of(with_ages(fmsy=0.3), AGES | {"years": 1})
    msy_t = stock_model(fishery, scenario).points.msy_biomass_t[0]
    assert msy_t == approx(cod(results, "ssb_t")[-1])


def test_undersized_discards_follow_the_landed_fraction():
    data = changed(with_ages(), "ages", landed_fraction=[0.0, 1, 1])
    results = run_on(data, AGES | {"years": 1})
    assert cod(results, "stock_undersized_t") == approx([baranov_t(1000, 0.3)])
    assert cod(results, "undersized_discards_t") == approx([1000 * 1000 / 1750])
    assert cod(results, "discards_t") == [0]


@pytest.mark.parametrize("elasticity", [1, 0.5])
def test_a_larger_mesh_spares_its_ages_and_leaves_effort_as_it_was(elasticity):
    keys = {"stocks.selectivity.cod": {"from_year": 2000, "by_age": {1: 0}}, "years": 2}
    keys["harvest.stock_elasticity"] = elasticity
    *_, years = years_of(with_ages(), AGES | keys)
    assert numbers(years)[1] == approx([1000, 1000 * exp(-0.2), 750 * S])
    results = run_on(with_ages(), AGES | keys)
    assert cod(results, "catch_t")[0] == approx(1000 * 1750 / 2750)
    assert cod(results, "fbar")[0] == approx(0.2)


@pytest.mark.parametrize("effort", ["profit", "calibrated", "max"])
def test_f_stops_at_2_and_numbers_stay_positive(effort):
    keys = {"years": 4, "fleet.effort": effort, "fleet.catchability_factor.cod": 100}
    keys |= {"tac.rule": "path", "tac.species.cod.path": {2001: 1e6}}
    data = changed(with_ages(), "segments", capacity_t=1e6)
    results = run_on(data, AGES | keys)
    assert max(cod(results, "fbar")) == approx(2)
    assert "highest F allowed" in " ".join(results.warnings["message"])
    assert np.min(numbers(years_of(data, AGES | keys)[-1])) > 0


@pytest.mark.parametrize("effort", ["profit", "calibrated", "min"])
@pytest.mark.parametrize("method", ["goal", "demand-system", "flexibility"])
def test_ages_work_with_every_fleet_and_price(effort, method):
    keys = {"years": 3, "fleet.effort": effort, "market.method": method, "tac.rule": "msy"}
    results = run_on(open_data_set(EXAMPLES / "aged-stocks"), AGES | keys)
    assert results.years["converged"].all()
    aged = results.species.dropna(subset="ssb_t")
    # Whatever the fleets catch, the whole stock's landings are the same multiple of it.
    raised = (aged["stock_catch_t"] - aged["stock_undersized_t"]) / aged["catch_t"]
    assert raised.groupby(aged["species"]).std().max() < 1e-9
    assert (aged["landings_t"] <= aged["tac_t"] * (1 + 1e-6)).all()


def test_farms_act_on_recruits_and_predators_do_not_act_at_all():
    keys = {"years": 2, "salmon.cap_t": 150_000, "salmon.effects.cod.growth_rate": 0.4}
    assert cod(run_on(with_ages(), AGES | keys), "recruits_thousands")[1] == approx(800)
    web = [
        {"predator": one, "prey": other, "capacity_gain": 0, "predation_rate": 0.05}
        for one, other in (("cod", "plaice"), ("plaice", "cod"))
    ]
    data = with_ages()
    data.tables["food_web"] = tiny(food_web=web).tables["food_web"]
    results = run_on(data, AGES | {"years": 2})
    assert cod(results, "ssb_t")[1] == approx(4250 * S)
    # Cod eat as the 10,000 t of the species table do.
    assert column(results.species, "biomass_t", species="plaice")[1] == approx(9500)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tac.f": "lower"}, "no fmsy_lower for cod"),
        ({"tac.f": "most"}, "should be 'fmsy', 'lower', 'upper' or an F"),
        ({"stocks.selectivity.cod.by_age": {7: 0.5}}, "the ages of cod run from 1 to 3"),
        ({"stocks.selectivity.plaice.by_age": {1: 0.5}}, "rows for plaice in the ages table"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(northsea.InputError, match=words):
        run_on(with_ages(), AGES | keys)


def test_a_scenario_that_needs_an_absent_table_names_the_key_and_the_table():
    data = with_ages()
    for name in ("salmon", "elasticities"):
        data.tables[name] = data.tables[name].iloc[:0]
    data = changed(data, "species", growth_rate=[np.nan, 0.4])
    for keys, words in [
        ({"market.method": "goal"}, "market.method: 'goal' needs the elasticities table"),
        ({"salmon.cap_t": 5}, "salmon.cap_t: needs the salmon table"),
        ({"market.demand_growth.salmon": 0.1}, "demand_growth.salmon: needs the salmon table"),
        ({"stocks.model": "logistic"}, "stocks.model: .* species table lacks for cod"),
    ]:
        with pytest.raises(northsea.InputError, match=words):
            run_on(data, AGES | CALIBRATED | keys)
    assert run_on(data, AGES | CALIBRATED).years["converged"].all()


@pytest.mark.parametrize("effort", ["profit", "min"])
def test_a_blank_capacity_is_no_limit(effort):
    keys = {"years": 1, "market.method": "fixed", "fleet.effort": effort}
    blank = run_on(changed(tiny(), "segments", capacity_t=np.nan), keys)
    assert column(blank.years, "revenue") == approx(column(run_on(tiny(), keys).years, "revenue"))


def test_a_stocks_own_path_comes_before_the_general_cap():
    keys = {"years": 2, "tac.species.plaice": {"rule": "path", "path": {2020: 20_000}}}
    tacs = northsea.run("msy", keys).species
    assert column(tacs, "tac_t", species="plaice", year=2020) == approx([20_000])
    own = northsea.run("msy", keys | {"tac.species.plaice.max_change": 0.5}).species
    first, second = column(own, "tac_t", species="plaice")
    assert second == approx(first / 2)
