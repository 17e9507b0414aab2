from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest

import northsea
from northsea.fishery.arrays import Fishery
from northsea.inputs.data_sets.reader import make_data_set, read_data_set
from northsea.simulation.loading import open_data_set
from tests.fresh import FreshProgram
from tests.generated import generated, tiny
from tests.oracle import equilibrium_faults
from tests.runs import column, run_on, years_of
from tests.shared_data import EXAMPLES, THREE_STOCKS


def assert_equilibria(data, overrides=None):
    fishery, scenario, years = years_of(data, overrides)
    assert [year.converged for year in years] == [True] * scenario.years
    assert [equilibrium_faults(fishery, scenario, year) for year in years] == [[]] * scenario.years


def test_three_stocks_match_an_independent_implementation():
    expected = pd.read_csv(EXAMPLES / "three-stocks-expected.csv", index_col="year")
    results = northsea.run("substitute", data=THREE_STOCKS)
    by_stock = results.species.drop(columns="scenario").pivot(index="year", columns="species")
    by_stock.columns = [f"{species}_{name}" for name, species in by_stock.columns]
    ours = results.years.set_index("year").join(by_stock).loc[expected.index, expected.columns]
    np.testing.assert_allclose(ours, expected, rtol=1e-4)


def test_all_eleven_years_of_three_stocks_are_equilibria():
    assert_equilibria(read_data_set(THREE_STOCKS))


@pytest.mark.parametrize("interaction", ["substitute", "none", "complement", "complement-only"])
def test_every_north_sea_year_is_an_equilibrium(interaction):
    assert_equilibria(open_data_set("north-sea-1997"), {"market.interaction": interaction})


@pytest.mark.parametrize("seed", range(12))
def test_generated_years_are_equilibria(seed):
    """benchmarks.equilibrium runs more data sets, for longer."""
    assert_equilibria(generated(seed), {"years": 6})


@pytest.mark.parametrize(
    "policy",
    [
        {"market.method": "demand-system"},
        {"fleet.quota_trade": True, "tac.rule": "msy"},
        {"fleet.landing_obligation": True, "fleet.de_minimis": 0.05},
        {"fleet.boats": "all", "harvest.stock_elasticity": 0.6},
    ],
    ids=str,
)
@pytest.mark.parametrize("seed", [21, 22])
def test_generated_years_are_equilibria_under_other_policies(seed, policy):
    assert_equilibria(generated(seed, species=3, countries=3, gears=2), policy)


def test_a_search_survives_prices_at_which_highs_gives_no_verdict():
    assert_equilibria(generated(33), {"years": 2})


def test_the_check_notices_a_year_that_is_not_an_equilibrium():
    fishery, scenario, (year,) = years_of(generated(0), {"years": 1})
    idle = replace(year.plan, days=0.9 * year.plan.days, landings_t=0.9 * year.plan.landings_t)
    faults = equilibrium_faults(fishery, scenario, replace(year, plan=idle))
    assert {"best margin", "prices"} <= set(faults)


def test_a_fleet_on_the_edge_fishes_just_so_far_that_it_breaks_even():
    # Demand of elasticity -1 holds sales at 1.2 million. After the crew's quarter that leaves
    # 900,000, and a day costs 1,600 + 200, so 500 days break even. Any other corner would cycle.
    data = tiny({("A", "trawl"): {"cod": 1}}, {("A", "cod"): 2000}, running_cost=1600)
    results = run_on(data, {"market.method": "demand-system", "years": 1})
    assert results.years.converged.all()
    assert column(results.segments, "days") == pytest.approx([500], rel=2e-3)
    assert column(results.species, "price_scale", species="cod") == pytest.approx([1.2], rel=2e-3)


def test_the_papers_plain_loop_cycles_and_is_flagged():
    results = northsea.run("substitute", {"market.iteration": "plain"}, data=THREE_STOCKS)
    assert results.years.converged.tolist()[:5] == [True, True, True, True, False]
    unsettled = results.years.year[~results.years.converged].tolist()
    assert column(results.warnings, "year", subject="equilibrium") == unsettled


@pytest.mark.parametrize("most_rounds", [1, 3, 45])
def test_a_search_that_runs_out_of_rounds_is_flagged(most_rounds):
    keys = {"years": 5, "market.tolerance": 1e-8}
    *_, years = years_of(generated(7), keys, most_rounds=most_rounds)
    assert max(year.rounds for year in years) <= most_rounds
    assert not all(year.converged for year in years)


def test_a_run_carried_on_from_earlier_years_equals_a_whole_one():
    data = generated(2, species=3, countries=2, gears=2)
    *_, whole = years_of(data, {"years": 5})
    *_, resumed = years_of(data, {"years": 5}, after=whole[:2])
    assert resumed[-1].market.supply_t == pytest.approx(whole[-1].market.supply_t, rel=1e-9)


@pytest.mark.parametrize("seed", [1, 2])
def test_shuffled_rows_give_the_same_results(seed):
    data = generated(seed, species=4, countries=3, gears=2)
    tables = {name: each.sample(frac=1, random_state=seed) for name, each in data.tables.items()}
    turned = make_data_set(tables)
    # The loop sees only these arrays, so a few years show what all of them would.
    np.testing.assert_equal(asdict(Fishery.from_data(turned)), asdict(Fishery.from_data(data)))
    plain, shuffled = run_on(data, {"years": 5}), run_on(turned, {"years": 5})
    for name, table in plain.tables.items():
        pd.testing.assert_frame_equal(shuffled[name], table, check_exact=True)


def test_earlier_runs_leave_no_trace():
    data = generated(3, species=3, countries=2, gears=2)
    first = run_on(data)
    run_on(data, {"tac.rule": "msy", "fleet.running_cost_factor": 1.5})
    pd.testing.assert_frame_equal(run_on(data).segments, first.segments, check_exact=True)


@pytest.mark.parametrize("seed", [4, 6])
def test_the_fast_path_agrees_with_fresh_pyomo_solves(seed):
    data, keys = generated(seed, species=3, countries=2, gears=2), {"years": 3}
    *_, fast = years_of(data, keys, shadow_prices=True)
    *_, fresh = years_of(data, keys, shadow_prices=True, solver=FreshProgram)
    for ours, theirs in zip(fast, fresh, strict=True):
        assert ours.plan.landings_t == pytest.approx(theirs.plan.landings_t, rel=1e-6, abs=1e-3)
        assert ours.plan.days == pytest.approx(theirs.plan.days, rel=1e-6, abs=1e-3)
        assert ours.market.price_scale == pytest.approx(theirs.market.price_scale, rel=1e-6)
        assert ours.shadow_price == pytest.approx(theirs.shadow_price, rel=1e-6, abs=1e-3)
