"""Limits and levers, checked in the plan's ordinary tables."""

import numpy as np
import pytest

from northsea import InputError, SolverError
from tests.generated import generated, tiny
from tests.optimisation.cases import (
    DEMAND,
    FIXED,
    NO_END,
    baseline,
    one_stock,
    optimise_on,
    outcome,
    planned,
    warned,
)


def national_profit(countries):
    net = countries["economic_profit"] - countries["quota_payments"]
    return (net / 1.05 ** (countries["year"] - 2000)).groupby(countries["country"]).sum()


def test_tacs_rise_as_fast_as_stability_allows():
    keys = FIXED | {"years": 4, "optimise.max_tac_change": 0.1}
    assert optimise_on(one_stock(), keys).plan["tac_t"].tolist() == pytest.approx([660, 726, 798.6])


def test_the_scenarios_own_cap_on_tac_changes_holds_too():
    results = optimise_on(one_stock(), FIXED | {"years": 3, "tac.max_change": 0.2})
    assert results.plan["tac_t"].tolist() == pytest.approx([720, 864])


def test_that_cap_gives_way_as_far_as_the_baseline_lifts_it():
    # Cod is below this trigger, so the baseline's TAC jumps to 0.2 x 11,400 x 11,400 / 15,000.
    data = tiny({("A", "trawl"): {"cod": 1}}, cod={"trigger_biomass_t": 15_000}, boats=50)
    lifted = {"tac.rule": "msy", "tac.max_change": 0.1, "tac.cap_only_above_trigger": True}
    results = optimise_on(data, FIXED | lifted | {"years": 2})
    assert results.plan["tac_t"][0] == pytest.approx(1732.8)


@pytest.mark.parametrize(
    ("floor", "floor_t"), [(12_000, 12_000), ({"cod": {"2002": "msy"}}, 10_000)]
)
def test_a_biomass_floor_takes_the_place_of_the_terminal_condition(floor, floor_t):
    keys = FIXED | NO_END | {"years": 2, "optimise.min_biomass_t": floor}
    results = optimise_on(one_stock(), keys)
    assert results.plan["landings_t"].item() == pytest.approx(13_360.8 - floor_t, rel=1e-3)


def test_least_employment_keeps_more_boats_at_sea_than_profit_would():
    results = optimise_on(one_stock(), DEMAND | {"years": 2, "optimise.min_employment": 60})
    # 15 boats of 100 days, at 1.14 t a day.
    assert results.plan["tac_t"].item() == pytest.approx(1710, rel=1e-3)
    assert planned(results, "years")["employment"].iloc[-1] >= 60 * (1 - 1e-6)


def test_no_country_is_worse_off_when_asked():
    # A can land far more cod. B cannot, and pays for the thinner stock.
    catches = {("A", "trawl"): {"cod": 5}, ("B", "trawl"): {"cod": 0.7}}
    data = tiny(catches)
    keys = FIXED | NO_END | {"years": 4}
    changes = [
        national_profit(planned(each, "countries")) - national_profit(baseline(each, "countries"))
        for each in (
            optimise_on(data, keys | {"optimise.no_country_worse_off": asked}, replays=100)
            for asked in (False, True)
        )
    ]
    assert changes[0].min() < -1000
    assert changes[1].min() > -1


def test_a_country_is_judged_after_what_it_pays_for_leased_quota():
    catches = {("A", "trawl"): {"cod": 1}, ("B", "trawl"): {"cod": 0.6}}
    keys = FIXED | {"years": 3, "fleet.quota_trade": True, "optimise.no_country_worse_off": True}
    results = optimise_on(tiny(catches, boats=30), keys, replays=20)
    limits = results.limits.query("limit == 'no_country_worse_off'")
    assert planned(results, "countries")["quota_payments"].abs().min() > 0
    for column, rows in (("achieved", planned), ("required", baseline)):
        expected = national_profit(rows(results, "countries")).tolist()
        assert limits[column].tolist() == pytest.approx(expected)


# The fleet earns enough from bycatch to fish every day, whatever the TAC.
def discarders():
    return one_stock(bycatch_value=2000, boats=20)


def test_tacs_cannot_save_a_stock_from_fleets_that_discard():
    # 2,000 days take a fifth: 10,000 t is left each year.
    keys = FIXED | {"years": 2, "optimise.min_biomass_t": 11_000, "optimise.min_employment": 10}
    with pytest.raises(SolverError) as error:
        optimise_on(discarders(), keys, replays=20)
    message = str(error.value)
    assert "optimise.min_biomass_t cannot be met even alone" in message
    assert "cod in 2002: biomass of 10,000 t against 11,000 t, short by 1,000 t" in message
    assert "optimise.max_fleet_cut" in message
    assert "min_employment" not in message


@pytest.mark.parametrize("starts", [0, 1])
def test_a_fleet_cut_can(starts):
    keys = FIXED | {"years": 2, "optimise.min_biomass_t": 11_000, "optimise.max_fleet_cut": 0.8}
    results = optimise_on(discarders(), keys, starts)
    assert results.plan_fleet_cuts["cut"].item() == pytest.approx(0.5, abs=5e-3)
    assert planned(results, "segments")["max_boats"].iloc[-1] == pytest.approx(10, abs=0.1)


def test_limits_in_conflict_are_named_and_the_innocent_are_not():
    # 60 jobs need 1,710 t; the floor leaves 1,360.8 t.
    keys = {"optimise.min_biomass_t": 12_000, "optimise.min_employment": 60}
    with pytest.raises(SolverError) as error:
        optimise_on(one_stock(), FIXED | keys | {"years": 2, "optimise.max_tac_change": 5.0})
    message = str(error.value)
    assert "can be met: optimise.min_biomass_t, optimise.min_employment." in message
    assert "short by" in message
    assert "max_fleet_cut" not in message


def test_stability_is_named_when_it_is_what_blocks_a_limit():
    keys = FIXED | {"years": 2, "optimise.max_tac_change": 0.1, "optimise.min_employment": 60}
    with pytest.raises(SolverError, match=r"optimise\.max_tac_change, optimise\.min_employment\."):
        optimise_on(one_stock(), keys)


@pytest.mark.parametrize("starts", [0, 1])
def test_salmon_is_capped_only_where_that_helps(starts):
    keys = FIXED | {"years": 4, "optimise.min_salmon_cap_t": 250_000.0, "tac.max_change": 0.1}
    assert optimise_on(one_stock(), keys, starts).plan_salmon_cap["cap_t"].isna().all()

    harmed = optimise_on(one_stock(), keys | {"salmon.effects.cod.catchability": -0.2}, starts)
    assert planned(harmed, "years")["salmon_production_t"].iloc[1:].tolist() == pytest.approx(
        [250_000] * 3, rel=1e-3
    )
    assert "salmon cap costs farms" in warned(harmed)


@pytest.mark.parametrize(
    ("seed", "keys"),
    [
        (0, DEMAND | {"optimise.objective": "welfare", "stocks.predation": "proportional"}),
        (1, DEMAND | {"fleet.landing_obligation": True}),
        (2, {"market.method": "goal"}),
        (3, DEMAND | {"fleet.effort": "min"}),
        (4, FIXED | {"fleet.boats": "all", "fleet.exit_rate": 0.2, "optimise.max_fleet_cut": 0.1}),
    ],
)
def test_on_generated_data_the_plan_keeps_its_limits_and_beats_the_rules_that_do(seed, keys):
    limits = {"tac.max_change": 0.2, "optimise.no_country_worse_off": True, "years": 4}
    # The welfare baseline sits on five limits at once, and takes about 50 replays to leave.
    results = optimise_on(generated(seed, 3, 2, 2), keys | limits, replays=150)
    tacs_t = planned(results, "species").pivot(index="year", columns="species", values="tac_t")
    assert np.abs(tacs_t.pct_change().iloc[1:]).max().max() <= 0.2 + 1e-6
    before, after = (national_profit(rows(results, "countries")) for rows in (baseline, planned))
    assert (after >= before - 1e-6 * before.abs()).all()
    assert planned(results, "years")["converged"].all()

    fair = results.rules.query("keeps_limits and converged")
    assert "proportional" in fair["rule"].tolist()
    best = fair["value"].max()
    assert outcome(results)["value"] - best > 1e-4 * abs(best)  # a gain, and not rounding
    assert ("starts" in results.tables) == (seed not in (2, 3))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"years": 1}, "years must be 2 or more"),
        ({"optimise.frontier": "profit"}, "must differ"),
        ({"optimise.min_biomass_t.cod.2012": 5}, "a limit for 2012, .* only up to 2011"),
        ({"optimise.min_employment.2011": 5}, "a limit for 2011, .* only up to 2010"),
        ({"optimise.min_biomass_t.code": 5}, "Did you mean 'cod'"),
        ({"optimise.min_biomass_t": "blim"}, "'limit', 'trigger' or 'msy'"),
    ],
)
def test_keys_that_make_no_sense_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        optimise_on(one_stock(), keys)
