"""Plans against optima worked by hand."""

from dataclasses import replace
from math import sqrt

import numpy as np
import pytest

from northsea.analyses.optimisation.aim import Aim
from northsea.analyses.optimisation.replay import Replayer
from northsea.fishery.arrays import Fishery
from tests.generated import tiny
from tests.optimisation.cases import (
    DEMAND,
    FIXED,
    NO_END,
    inputs_on,
    one_stock,
    optimise_on,
    outcome,
    planned,
    warned,
    without_salmon,
)

# In the second year of `one_stock`.
COST_PER_T = 800 / 1.14

# A tenth of the usual costs. At the usual ones, fishing in pulses beats any steady stock.
CHEAP = {"running_cost": 50, "fixed_cost": 2000, "depreciation": 500, "capital_value": 10_000}


def golden_rule_t(rate):
    """The root of G'(B) - c'(B) G(B) / (p - c(B)) = rate, for logistic G and c = cost / (q B)."""
    r, capacity_t, price, cost, q = 0.4, 20_000, 0.75 * 2000, 80, 1e-4
    z = cost / (price * q * capacity_t)
    middle = 1 + z - rate / r
    return capacity_t / 4 * (middle + sqrt(middle**2 + 8 * z * rate / r))


@pytest.mark.parametrize("rate", [0.0, 0.05, 0.08])
@pytest.mark.ipopt
def test_a_long_plan_holds_the_discounted_optimum_stock_at_mid_horizon(rate):
    keys = FIXED | {"years": 20, "discount_rate": rate}
    results = optimise_on(one_stock(**CHEAP), keys, replays=0)
    middle_t = planned(results, "species")["biomass_t"].iloc[7:13]
    assert middle_t.tolist() == pytest.approx([golden_rule_t(rate)] * 6, rel=1e-3)
    # One fleet on one stock does just what its quota says, so the replay is the NLP.
    assert outcome(results)["status"] == "local optimum"
    assert outcome(results)["value"] == pytest.approx(outcome(results)["nlp_value"], rel=1e-4)


@pytest.mark.ipopt
def test_the_search_alone_comes_close_to_the_nlp():
    data, keys = one_stock(**CHEAP), FIXED | {"years": 6}
    searched = outcome(optimise_on(data, keys, starts=0, replays=200))
    solved = outcome(optimise_on(data, keys, replays=0))
    assert searched["value"] == pytest.approx(solved["nlp_value"], rel=2e-3)
    assert searched["status"] == "best found"


@pytest.mark.parametrize("starts", [0, 1])
def test_profit_equates_marginal_revenue_and_cost(starts):
    # With elasticity -2, marginal revenue is half the price, and owners keep 75% of it.
    scale = COST_PER_T / (0.5 * 0.75 * 2000)
    results = optimise_on(one_stock(), DEMAND | NO_END | {"years": 2}, starts)
    assert results.plan["tac_t"].item() == pytest.approx(600 / scale**2, rel=5e-3)
    assert "rewards holding back supply" in warned(results)
    assert "ceiling" not in warned(results)


@pytest.mark.parametrize("starts", [0, 1])
def test_welfare_equates_price_and_cost(starts):
    keys = DEMAND | NO_END | {"years": 2, "optimise.objective": "welfare"}
    results = optimise_on(one_stock(crew_share=0), keys, starts)
    best_t = 600 * (2000 / COST_PER_T) ** 2
    assert results.plan["tac_t"].item() == pytest.approx(best_t, rel=5e-3)

    # Profit is then nil, and buyers' surplus equals their spending. The baseline lands 684 t.
    gained = 2000 * sqrt(600) * (sqrt(best_t) - sqrt(684))
    first_year = 600 * (2000 - 800)
    assert outcome(results)["value"] == pytest.approx(first_year + gained / 1.05, rel=1e-4)
    assert "holding back" not in warned(results)


def test_inelastic_demand_takes_the_price_to_its_ceiling_and_says_so():
    # Revenue is constant until the price is 3 times its base, which is at a third of base landings.
    data = tiny({("A", "trawl"): {"cod": 1}})
    results = optimise_on(data, DEMAND | {"years": 2})
    assert results.plan.set_index("species")["tac_t"]["cod"] == pytest.approx(200, rel=5e-3)
    assert "market.price_ceiling, then decides the plan" in warned(results)


@pytest.mark.parametrize("objective", ["landings", "employment"])
@pytest.mark.parametrize("starts", [0, 1])
def test_the_terminal_condition_stops_the_last_year_at_the_msy_biomass(objective, starts):
    keys = FIXED | {"years": 2, "optimise.objective": objective}
    kept, mined = (optimise_on(one_stock(), keys | end, starts) for end in ({}, NO_END))
    surplus_t = 11_400 + 0.4 * 11_400 * (1 - 0.57) - 10_000
    assert kept.plan["landings_t"].item() == pytest.approx(surplus_t, rel=1e-3)
    assert kept.limits[["required", "binding"]].to_numpy().tolist() == [[10_000, True]]
    # Without it, all 5,000 days are fished.
    assert mined.plan["landings_t"].item() == pytest.approx(5000 * 1.14, rel=1e-4)
    assert "may mine the stocks" in warned(mined)


def test_the_frontier_between_profit_and_jobs_follows_the_demand_curve():
    keys = DEMAND | {"years": 2, "optimise.frontier": "employment", "optimise.frontier_points": 4}
    results = optimise_on(one_stock(), keys)
    plans = results.frontier.query("kind == 'plan'")
    landings_t = results.frontier_tacs["landings_t"].to_numpy()
    profit = 1500 * (600 * landings_t) ** 0.5 - COST_PER_T * landings_t
    jobs = 4 * landings_t / 114
    assert plans["value"].tolist() == pytest.approx(600 * 700 + profit / 1.05)
    assert plans["other_value"].tolist() == pytest.approx(24 + jobs / 1.05)

    # Evenly spaced, from the monopolist's landings to those that leave the MSY biomass.
    least_t = 600 * (750 / COST_PER_T) ** 2
    most_t = 11_400 + 0.4 * 11_400 * 0.43 - 10_000
    expected_t = [least_t + (most_t - least_t) * step / 3 for step in range(4)]
    assert landings_t == pytest.approx(expected_t, rel=1e-2)
    assert plans["value"].iloc[0] == outcome(results)["value"]
    rules = results.frontier.query("kind == 'rule'").set_index("point")
    assert rules["other_value"]["frozen"] == pytest.approx(24 + 4 * 600 / 114 / 1.05)


def test_welfare_gains_nothing_from_a_price_change_that_moves_no_day_or_landing():
    # Salmon is a substitute, so a cap raises the price of cod, and with it crew pay.
    keys = {"market.method": "flexibility", "market.salmon_flexibility": -0.5, "years": 3}
    inputs = inputs_on(one_stock(), keys | {"optimise.objective": "welfare"})
    replayer = Replayer(Fishery.from_data(inputs.data), inputs.scenario)
    before = replayer.baseline
    after = replayer.confirmed(replace(before.levers, salmon_cap_t=np.full(2, 200_000.0)))
    assert after.years[-1].plan.days == pytest.approx(before.years[-1].plan.days)
    assert after.years[-1].accounts.revenue > 1.1 * before.years[-1].accounts.revenue
    welfare = Aim("welfare", [], 0.05).value
    assert welfare(after) == pytest.approx(welfare(before), rel=1e-9)


@pytest.mark.parametrize("starts", [0, 1])
def test_welfare_charges_labour_at_the_base_years_pay_for_a_day(starts):
    # In the base year a day lands 1 t, so its crew gets 500.
    keys = DEMAND | NO_END | {"years": 2, "optimise.objective": "welfare"}
    results = optimise_on(one_stock(), keys, starts)
    assert results.plan["tac_t"].item() == pytest.approx(600 * (2000 * 1.14 / 1300) ** 2, rel=5e-3)


@pytest.mark.ipopt
def test_the_nlp_pays_for_every_boat_when_all_are_kept():
    # With 20 boats paid for anyway, a tonne costs only its running costs.
    keys = DEMAND | NO_END | {"years": 2, "fleet.boats": "all"}
    results = optimise_on(one_stock(boats=20), keys, replays=0)
    assert results.plan["tac_t"].item() == pytest.approx(600 * (750 * 1.14 / 500) ** 2, rel=2e-2)
    assert outcome(results)["nlp_value"] == pytest.approx(outcome(results)["value"], rel=2e-3)


def test_the_terminal_floor_is_not_below_the_stocks_limit():
    # The growth curve's MSY biomass is 10,000 t, and the baseline leaves more than 12,000 t.
    data = tiny({("A", "trawl"): {"cod": 1}}, cod={"limit_biomass_t": 11_000}, boats=50)
    results = optimise_on(data, FIXED | {"years": 2})
    cod = results.limits.set_index("subject").loc["cod"]
    assert [cod["required"], cod["achieved"]] == pytest.approx([11_000, 11_000], rel=1e-3)


@pytest.mark.ipopt
def test_the_nlp_serves_flexibilities_on_data_without_salmon():
    # A flexibility of -0.5 is an elasticity of -2.
    keys = NO_END | {"market.method": "flexibility", "market.flexibility": -0.5, "years": 2}
    results = optimise_on(without_salmon(one_stock()), keys, replays=0)
    assert outcome(results)["converged_starts"] == 1
    assert results.plan["tac_t"].item() == pytest.approx(600 * (750 / COST_PER_T) ** 2, rel=1e-2)
