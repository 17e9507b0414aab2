"""Anderson's steady states and thresholds, against the equations written out again here."""

from dataclasses import replace
from itertools import pairwise
from math import sqrt

import numpy as np
import pytest
from pytest import approx

from northsea.theory.ranching import dynamics, model
from northsea.theory.ranching.model import RANCHES, equilibrium, ranch_alone
from northsea.theory.ranching.parameters import Ranching
from northsea.theory.ranching.thresholds import thresholds, why_no_coexistence
from tests.theory.sampling import numerical_jacobian, ranches

PLAIN = ranches(100, 1, delta=1, Emax=1)
CASES = PLAIN + ranches(150, 2)
PRICES = np.geomspace(0.1, 200, 30).tolist()
OPEN, MAXIMISER = RANCHES


def step(m, ranch, state):
    X, W, E = state
    M = (m.p - m.c1 + m.c2) / (m.p - m.c1) if m.p > m.c1 else np.inf
    share = (1 - m.delta * E) / M if np.inf > M else 0
    u = {"none": 0, OPEN: share, MAXIMISER: (m.alpha * m.a * share) ** 0.5}[ranch]
    Z, S = (1 - E) * X, min(u, 1 - m.delta * E, key=np.real) * W
    effort = E + m.gamma_c / m.c * E * (m.p * (X + m.delta * W) - m.c)
    return [Z / (m.a_wild + m.b_wild * Z), S / (m.a + m.b * S), min(effort, m.Emax, key=np.real)]


def state_of(row):
    return [row["wild_stock"], row["ranch_stock"], row["effort"]]


def near(m, ranch, price, key, wild=True):
    """A quantity just below and just above a price."""
    return [equilibrium(replace(m, p=price * by), ranch, wild)[key] for by in (1 - 1e-6, 1 + 1e-6)]


def rising(values):
    return all(later >= earlier - 1e-10 for earlier, later in pairwise(values))


@pytest.mark.parametrize("ranch", ["none", *RANCHES])
def test_equilibria_rest_and_verdicts_match_a_numerical_jacobian(ranch):
    regimes, verdicts = set(), set()
    for m in CASES:
        row = equilibrium(m, ranch)
        assert step(m, ranch, state_of(row)) == approx(state_of(row), abs=1e-9)
        jacobian = numerical_jacobian(lambda x, m=m: step(m, ranch, x), state_of(row))
        stable = dynamics.is_stable(m, ranch, row)
        assert stable == (np.abs(np.linalg.eigvals(jacobian)).max() < 1)
        regimes.add(row["regime"])
        verdicts.add(stable)
        lost = state_of(equilibrium(m, ranch, wild=False))
        assert lost[0] == 0 and step(m, ranch, lost) == approx(lost, abs=1e-9)
    assert len(regimes) == (2 if ranch == "none" else 5)
    assert verdicts == {True, False}


def test_an_open_access_ranch_earns_nothing_and_a_maximiser_cannot_do_better():
    for m in CASES:
        for ranch in RANCHES:
            row = equilibrium(m, ranch)
            W, H = row["ranch_stock"], row["ranch_harvest_rate"]
            returning = 1 - m.delta * row["effort"]
            S = (returning - H) * W
            assert row["ranch_profit"] == approx((m.p - m.c1) * H * W - m.c2 * S, abs=1e-9)
            if W and ranch == MAXIMISER:  # a smolt costs what it brings back, discounted
                back = m.alpha * (m.p - m.c1) * returning * m.a / (m.a + m.b * S) ** 2
                assert back == approx(m.p - m.c1 + m.c2)


def test_paths_follow_the_equations_and_settle():
    for m in CASES[::10]:
        for ranch in RANCHES:
            path = [state_of(row) for row in dynamics.trajectory(replace(m, generations=20), ranch)]
            assert np.array(path[1:]) == approx(np.array([step(m, ranch, x) for x in path[:-1]]))
            assert np.min(path) >= 0
    m = Ranching(generations=3000)
    assert state_of(dynamics.trajectory(m, OPEN)[-1]) == approx(state_of(equilibrium(m, OPEN)))


def test_a_lone_open_access_ranch_bends_back_at_maximum_yield():
    for m in PLAIN:
        rows = {p: ranch_alone(replace(m, p=p), OPEN) for p in PRICES}
        rows = {p: row for p, row in rows.items() if row["ranch_stock"]}
        assert rising(row["ranch_stock"] for row in rows.values())
        assert rising(-row["ranch_harvest_rate"] for row in rows.values())
        peak = m.c1 + m.c2 * sqrt(m.a) / (1 - sqrt(m.a))
        most = ranch_alone(replace(m, p=peak), OPEN)["ranch_harvest"]
        assert most == approx((1 - sqrt(m.a)) ** 2 / m.b)
        assert rising(row["ranch_harvest"] for p, row in rows.items() if p < peak)
        assert rising(-row["ranch_harvest"] for p, row in rows.items() if p > peak)


def test_a_lone_maximiser_supplies_more_as_price_and_patience_rise():
    for m in PLAIN:
        supply = [ranch_alone(replace(m, p=p), MAXIMISER)["ranch_harvest"] for p in PRICES]
        assert rising(supply) and supply[-1] < (1 - sqrt(m.a)) ** 2 / m.b
        now, patient = (ranch_alone(replace(m, alpha=x), MAXIMISER) for x in (m.alpha, 0.999))
        assert now["ranch_harvest"] <= patient["ranch_harvest"]
        assert now["ranch_stock"] <= ranch_alone(m, OPEN)["ranch_stock"]


def test_effort_rises_with_price_and_with_ranching():
    for m in CASES[::3]:
        rows = [
            [equilibrium(replace(m, p=p), ranch) for ranch in ("none", MAXIMISER, OPEN)]
            for p in PRICES
        ]
        assert all(
            rising(row["effort"] for row in by_price) for by_price in zip(*rows, strict=True)
        )
        for by_ranch in rows:
            assert rising(row["effort"] for row in by_ranch)
            assert rising(-row["wild_stock"] for row in by_ranch)


def test_supply_and_extinction_with_no_rules():
    both_lost = 0
    for m in PLAIN:
        rows = {ranch: equilibrium(m, ranch) for ranch in ("none", *RANCHES)}
        assert rows[OPEN]["total_supply"] >= rows["none"]["total_supply"] - 1e-10
        lost = [thresholds(m, ranch)["wild_extinction_price"] for ranch in RANCHES]
        assert [bool(price) for price in lost] == [m.a < m.a_wild, m.a < m.alpha * m.a_wild]
        assert not lost[1] or lost[1] > lost[0]
        if all(not rows[ranch]["wild_stock"] for ranch in RANCHES):
            both_lost += 1
            supply = m.c / m.p - m.a * m.c / (m.p - m.b * m.c)
            assert [rows[ranch]["total_supply"] for ranch in RANCHES] == approx([supply] * 2)
            assert rows[MAXIMISER]["ranch_harvest"] > rows[OPEN]["ranch_harvest"]
    assert both_lost > 10


def test_lower_catchability_and_a_cap():
    for m in CASES:
        stocks = [equilibrium(replace(m, delta=x), OPEN)["ranch_stock"] for x in (1, 0.7, 0.4, 0.1)]
        assert rising(stocks)
        capped = replace(m, Emax=0.8 * (1 - m.a_wild))
        floor = (1 - m.a_wild / (1 - capped.Emax)) / m.b_wild
        for ranch in RANCHES:
            limits = thresholds(capped, ranch)
            assert equilibrium(capped, ranch)["wild_stock"] >= floor - 1e-10 > 0
            assert limits["wild_extinction_price"] is None
            assert limits["cap_binding_price"] <= m.c / floor * (1 + 1e-12)


@pytest.mark.parametrize("ranch", RANCHES)
def test_each_threshold_is_where_the_regime_changes(ranch):
    for m in CASES[::2]:
        limits = thresholds(m, ranch)
        below, above = near(m, ranch, limits["fishery_entry_price"], "effort")
        assert below == 0 < above
        for price in limits["ranch_switch_prices"]:
            low, high = sorted(near(m, ranch, price, "ranch_stock"))
            assert low == 0 < high
        if price := limits["fishery_exit_price_without_wild"]:
            below, above = near(m, ranch, price, "effort", wild=False)
            assert below == 0 < above
        if price := limits["wild_extinction_price"]:
            below, above = near(m, ranch, price, "wild_stock")
            assert below > 0 == above
        if price := limits["cap_binding_price"]:
            below, above = near(m, ranch, price, "effort")
            assert below < m.Emax == above
        for price in [*PRICES[::2], 1e6]:  # and none was missed
            row = equilibrium(replace(m, p=price), ranch)
            passed = sum(each < price for each in limits["ranch_switch_prices"])
            assert (row["ranch_stock"] > 0) == passed % 2
            assert (row["wild_stock"] > 0) == (price < (limits["wild_extinction_price"] or np.inf))
            assert (row["effort"] < m.Emax) == (price < (limits["cap_binding_price"] or np.inf))
        coexists = equilibrium(m, ranch)["regime"] == "coexistence"
        assert (why_no_coexistence(m, ranch) is None) == coexists


class TestCorrectionsToThePaper:
    def test_the_printed_harvest_rate_after_extinction_makes_a_loss(self):
        m = Ranching(p=8)
        row = equilibrium(m, OPEN)
        u = m.a * m.p / (m.p - m.b * m.c)
        printed = m.c2 * u / (m.p - m.c1 + m.c2)
        assert (row["ranch_harvest_rate"], printed) == approx((0.1702, 0.0946), abs=5e-5)
        assert model.ranch_profit(m, printed, u) < 0

    def test_the_ranch_runs_long_before_the_printed_entry_price(self):
        m = Ranching()
        assert m.c1 + m.c2 / (m.a_wild - m.a) == approx(30.5)
        assert thresholds(m, OPEN)["ranch_switch_prices"] == approx([5.274], abs=5e-4)

    def test_the_ranch_can_enter_leave_and_return(self):
        found = thresholds(Ranching(c=100, c1=0.1), OPEN)["ranch_switch_prices"]
        assert found == approx([1.6, 1.774, 3.326], abs=5e-4)

    def test_after_extinction_a_falling_price_closes_the_fishery_first(self):
        assert state_of(equilibrium(Ranching(p=2.2), OPEN, False)) == approx([0, 200 / 17, 0])

    def test_lower_catchability_can_bring_extinction_sooner(self):
        limits = thresholds(Ranching(delta=0.6), OPEN)
        found = [*limits["ranch_switch_prices"], limits["wild_extinction_price"]]
        assert found == approx([2.89, 4.25], abs=5e-3)
