import numpy as np
import pandas as pd
import pytest
from pytest import approx

import northsea
from northsea.fishery.arrays import Fishery
from northsea.inputs.scenarios import keys as scenario
from northsea.simulation.loading import open_data_set
from northsea.simulation.market import open_market
from northsea.solvers.cache import compiled
from price_model.goal import GoalProgramme
from tests.generated import generated, tiny
from tests.runs import column, demand_system, run_on
from tests.shared_data import EXAMPLES

DEMAND_SYSTEM = {"market.method": "demand-system", "years": 1}


@pytest.mark.parametrize(
    ("weight", "supply", "scale", "imbalance"),
    [
        (3, 1.2, 0.6, 0),  # clearing 0.2 saves 0.6 and costs a price move of 0.4
        (1, 1.2, 1.0, 0.2),  # the dead zone: it would save only 0.2
        (3, 2.0, 0.1, 0.55),  # the floor
        (3, 0.9, 1.2, 0),
    ],
)
def test_the_goal_programme_for_one_good(weight, supply, scale, imbalance):
    prices = GoalProgramme(["cod"], np.array([[-0.5]]), weight, 0.1, compiled)
    found = prices.scales(np.array([supply]))
    assert found == approx([scale])
    assert prices.imbalance(np.array([supply]), found) == approx([imbalance], abs=1e-9)


@pytest.mark.parametrize("interaction", ["substitute", "none", "complement"])
def test_price_responses_match_the_reference(interaction):
    expected = pd.read_csv(EXAMPLES / "price-responses-expected.csv")
    expected = expected[expected.interaction == interaction]
    results = northsea.run("substitute", DEMAND_SYSTEM | {"market.interaction": interaction})
    both = expected.merge(results.price_responses, on=["price_of", "supply_of"])
    assert len(both) == 64
    assert both.response_y.tolist() == approx(both.response_x.tolist(), abs=1e-6)
    repaired = results.warnings.message.str.contains("repaired").any()
    assert repaired == (interaction == "complement")


def systems():
    north_sea = Fishery.from_data(open_data_set("north-sea-1997"))
    for name in north_sea.elasticities:
        yield demand_system(north_sea, scenario.MarketKeys(interaction=name))
    for seed in range(6):
        keys = scenario.MarketKeys(group_elasticity=-0.4 - 0.3 * seed)
        yield demand_system(Fishery.from_data(generated(seed)), keys)


def test_base_quantities_give_base_prices_and_more_of_a_good_lowers_its_price():
    for system in systems():
        base = np.ones(len(system.responses))
        assert system.scales(base) == approx(base)
        for good, more in enumerate(base + 0.05 * np.eye(len(base))):
            scales = system.scales(more)
            assert scales[good] < 1
            assert system.imbalance(more, scales) == approx(0 * base, abs=1e-12)


def test_more_of_everything_moves_prices_by_the_group_elasticity():
    fishery = Fishery.from_data(generated(0))
    system = demand_system(fishery, scenario.MarketKeys(group_elasticity=-0.5))
    assert system.scales(np.full(len(fishery.goods), 1.1)) == approx(1.1**-2)


def test_strong_substitutes_follow_the_ces_closed_form():
    # With an elasticity of substitution of 2 and constant spending, the response of g's price to
    # h's supply is -(1 if g is h else 0) / 2 - share of h / 2.
    fishery = Fishery.from_data(open_data_set("north-sea-1997"))
    system = demand_system(fishery, scenario.MarketKeys(interaction="strong-substitute"))
    shares = fishery.spending_share / fishery.spending_share.sum()
    assert system.responses == approx(-np.eye(8) / 2 - shares / 2, abs=1e-4)


def test_demand_growth_and_supply_share():
    keys = scenario.MarketKeys(demand_growth={"salmon": 0.1}, supply_share={"cod": 0.25})
    market = open_market(Fishery.from_data(tiny()), scenario.Scenario(market=keys))
    # Salmon's base quantity is that of 1999.
    assert market.relative_supply(2001, np.array([1200, 800, 363_000])) == approx([1.25, 0.5, 1])


def test_a_price_on_its_ceiling_is_flagged():
    results = run_on(tiny(tacs={("A", "cod"): 60}), DEMAND_SYSTEM)
    assert column(results.species, "price_scale") == approx([3, 1])
    assert column(results.species, "imbalance") == approx([0.1 - 1 / 3, 0])
    assert "ceiling" in column(results.warnings, "message", subject="cod")[0]
