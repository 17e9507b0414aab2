"""Regnier and Schubert's propositions, against the equations written out again here."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from northsea import theory
from northsea.theory.feed_fishery import model, welfare
from northsea.theory.feed_fishery.parameters import FeedFishery
from northsea.theory.feed_fishery.steady_states import fold_expenditure, steady_states
from tests.theory.sampling import feed_fisheries, leading, numerical_jacobian

CYCLING = FeedFishery(d1=0.001, d3=0.4, sigma=10, beta=0.005, I=8)
CASES = [*feed_fisheries(600, 1), CYCLING, FeedFishery(I=10.99)]


def rates(p, state, system="farms"):
    X1, E1, X3, E3 = state
    Y1, Y3 = p.q1 * E1 * X1, p.q3 * E3 * X3
    A, spent = 0, p.I * (system != "unfished")
    if system == "farms":
        odds = p.alpha / (1 - p.alpha) * (p.k * Y3**p.gamma / Y1) ** (1 - 1 / p.sigma)
        A = odds / (1 + odds)
    return np.array(
        [
            X1 * (p.a1 - p.b1 * X1 + p.d1 * X3) - Y1,
            p.beta * ((1 - A) * spent - p.c * E1),
            X3 * (p.a3 - p.b3 * X3 - p.d3 * X1) - Y3,
            p.beta * (p.gamma * A * spent - p.c * E3),
        ]
    )


def limits(p):
    """I_w, I_bar and d_bar."""
    return (
        p.c / p.q1 * (p.a1 + p.a3 * p.d1 / p.b3),
        p.c * (p.a1 / p.q1 + p.a3 / (p.gamma * p.q3)),
        p.b3 * p.q1 / (p.gamma * p.q3),
    )


def clear_states(cases):
    """Those far enough from a collapse for plain arithmetic to check."""
    found = [(p, at) for p in cases for at in steady_states(p) if min(at.state) > 1e-5]
    assert len(found) > len(cases) / 3
    return found


def outcome(p):
    (state,) = steady_states(p)
    return welfare.with_farms(p, state)


def test_steady_states_rest_and_verdicts_match_a_numerical_jacobian():
    verdicts = Counter()
    for p, at in clear_states(CASES):
        assert rates(p, at.state) / at.state == approx(0, abs=1e-8)
        jacobian = numerical_jacobian(lambda x, p=p: rates(p, x), at.state)
        assert at.stable == (leading(jacobian) < 0)
        assert np.polymul([1, p.beta * p.c], [1, *at.mu]) == approx(np.poly(jacobian), rel=1e-5)
        verdicts[at.stable, at.mu[2] > 0] += 1
    assert set(verdicts) == {(True, True), (False, True), (False, False)}  # sinks, cycles, saddles


@pytest.mark.parametrize("p", [*feed_fisheries(4, 2), FeedFishery(I=1), FeedFishery(I=40)])
def test_states_that_lack_farms_or_a_stock(p):
    result = theory.solve("feed-fishery", p.named() | {"times": [1]})
    table = result.tables["steady_states"]
    for system in ("unfished", "baseline", "farms"):
        rows = table[table["system"] == system]
        absent = [name for name in result.values["absent"] if name.startswith(system)]
        assert rows["state"].nunique() + len(absent) == 4
        for _, row in rows.dropna().iterrows():
            state = row[list(model.STATE)].to_numpy(float)
            assert state.min() >= 0
            if system == "farms":  # the share has no value with a stock at zero, only a limit
                assert rates(p, np.maximum(state, 1e-120), system) == approx(0, abs=1e-9)
                continue
            assert rates(p, state, system) == approx(0, abs=1e-12)
            jacobian = numerical_jacobian(lambda x, system=system: rates(p, x, system), state)
            assert (row["stability"] == "stable") == (leading(jacobian) < 0)


def test_root_counts_and_sufficient_conditions_for_stability():
    seen = set()
    for p in CASES:
        (_, I_bar, d_bar), states = limits(p), steady_states(p)
        weak, low = p.d1 <= d_bar, I_bar > p.I
        allowed = ({1} if low else {0}) if weak else ({1, 3} if low else {0, 2})
        assert len(states) in allowed
        seen.add((weak, low, len(states)))
        assert not any(each.stable for each in states[1:2])
        if weak and low and p.d3 <= p.b1 / p.gamma:
            assert states[0].stable
        assert [each.stable for each in steady_states(replace(p, I=1e-6))] == [True]
    assert len(seen) == 6


def test_a_dense_scan_finds_no_root_that_was_missed():
    A = np.linspace(0, 1, 5001)[1:-1]
    for p in CASES:
        E1, E3 = (1 - A) * p.I / p.c, p.gamma * A * p.I / p.c
        X1, X3 = np.linalg.solve(
            [[p.b1, -p.d1], [p.d3, p.b3]], [p.a1 - p.q1 * E1, p.a3 - p.q3 * E3]
        )
        alive = (X1 > 0) & (X3 > 0)
        entry = rates(p, np.array([X1, E1, X3, E3])[:, alive])[3]
        found = np.array([each.A for each in steady_states(p)])
        for crossing in A[alive][np.flatnonzero(np.diff(np.sign(entry)))]:
            assert np.abs(found - crossing).min() < 2e-4


def test_the_last_two_states_vanish_at_the_fold():
    folds = [(p, fold) for p in CASES[:150] if (fold := fold_expenditure(p))]
    assert len(folds) > 10
    for p, fold in folds:
        I_w, I_bar, d_bar = limits(p)
        assert p.d1 > d_bar and I_bar < fold < I_w
        assert len(steady_states(replace(p, I=max(fold * (1 - 1e-6), (I_bar + fold) / 2)))) == 2
        assert steady_states(replace(p, I=fold * (1 + 1e-6))) == []


def test_proposition_2_against_the_baseline():
    for p, at in clear_states(CASES):
        (I_w, _, d_bar), alone, farms = limits(p), welfare.baseline(p), welfare.with_farms(p, at)
        assert farms["predator_effort"] + farms["prey_effort"] / p.gamma == approx(p.I / p.c)
        assert farms["prey_stock"] < alone["prey_stock"]
        if I_w <= p.I:  # farms rescue the predator
            assert alone["predator_stock"] == 0 and farms["utility_ratio"] is None
            continue
        gain = farms["predator_stock"] / alone["predator_stock"]
        assert (gain > 1) == (farms["wild_price"] < alone["wild_price"]) == (p.d1 < d_bar)
        assert p.d1 < d_bar or farms["wild_catch"] < alone["wild_catch"]
        ratio = gain * (1 - at.A) ** (-1 / (p.sigma - 1))
        assert farms["utility_ratio"] == approx(ratio) == farms["utility"] / alone["utility"]
        assert p.d1 > d_bar or ratio > 1


def test_prices_spend_the_budget_and_leave_no_rent():
    for p, at in clear_states(CASES[:100]):
        o = welfare.with_farms(p, at)
        wild, farmed = o["wild_price"] * o["wild_catch"], o["farmed_price"] * o["farmed_output"]
        assert wild + farmed == approx(p.I)
        assert o["feed_price"] * o["feed_catch"] == approx(p.gamma * farmed)


def test_consumers_lose_from_a_spending_of_nine_and_a_half():
    ratios = [outcome(FeedFishery(I=spent))["utility_ratio"] for spent in (9.4, 9.5, 9.6)]
    assert ratios[0] > 1 > ratios[2] and ratios[1] == approx(1)


def test_farms_can_destroy_stocks_that_would_have_survived():
    paths = theory.solve("feed-fishery", {"fish_expenditure": 15, "times": [3000]}).tables
    end = paths["trajectories"].set_index("system")[["predator_stock", "prey_stock"]]
    assert end.loc["baseline"].tolist() == approx([23 / 30, 31 / 6])
    assert end.loc["farms"].max() < 1e-6


@pytest.mark.parametrize(("spent", "collapses"), [(10, False), (12, True)])
def test_joint_collapse_attracts_only_above_the_coexistence_expenditure(spent, collapses):
    given = {"fish_expenditure": spent, "initial_state": [1e-6, 1, 1e-6, 1], "times": [20_000]}
    result = theory.solve("feed-fishery", given)
    states = result.tables["steady_states"].set_index(["system", "state"])["stability"]
    assert (states.to_dict()["farms", "both lost"] == "stable") == collapses
    assert (max(result.values["trajectory"][0][::2]) < 1e-6) == collapses


def share_response(p, o):
    """G of propositions 3 and 4, and each stock as a share of its capacity."""
    A, x1, x3 = o["farmed_share"], o["predator_stock"] * p.b1 / p.a1, o["prey_stock"] * p.b3 / p.a3
    return 1 / (1 - A) - p.s * (p.gamma * (2 - 1 / x3) + A * (2 - 1 / x1) / (1 - A)), x1, x3


def elasticities(p, **moves):
    """Of each outcome in k, when every parameter in `moves` has that elasticity in k too."""
    low, high = (
        outcome(replace(p, **{key: getattr(p, key) * np.exp(by * h) for key, by in moves.items()}))
        for h in (-1e-5, 1e-5)
    )
    return {key: np.log(high[key] / low[key]) / 2e-5 for key in low if low[key]}


def no_predation(seed):
    found = clear_states(feed_fisheries(150, seed, d1=0, d3=0))
    return [p for p, at in found if 0.01 < at.A < 0.99 and min(at.state) > 1e-3]


def test_proposition_3_farm_efficiency():
    for p in no_predation(3):
        (G, x1, x3), change = share_response(p, outcome(p)), elasticities(p, k=1)
        assert G > 0 and change["farmed_share"] == approx(p.s / G, rel=1e-4)
        for key in ("predator_stock", "prey_effort", "feed_price", "utility"):
            assert change[key] > 0
        for key in ("prey_stock", "predator_effort", "wild_price"):
            assert change[key] < 0
        assert (change["wild_catch"] > 0, change["feed_catch"] < 0) == (x1 < 0.5, x3 < 0.5)
        if max(x1, x3) < 0.5:
            assert change["farmed_output"] > 0 > change["farmed_price"]


def test_proposition_4_when_both_tastes_move_with_efficiency():
    for p in no_predation(4):
        o = outcome(p)
        on_weight = -0.4 / (1 - p.alpha)
        on_substitution = -0.3 / p.sigma * np.log(o["farmed_output"] / o["wild_catch"])
        expected = (p.s + on_weight + on_substitution) / share_response(p, o)[0]
        change = elasticities(p, k=1, alpha=-0.4, sigma=-0.3)
        assert change["farmed_share"] == approx(expected, rel=1e-4, abs=1e-8)


def test_share_and_predator_peak_at_the_stated_efficiency():
    for p in no_predation(5):
        best = welfare.share_maximising_efficiency(p)
        below, peak, above = (welfare.at_efficiency(p, best * by, True) for by in (0.9, 1, 1.1))
        for key in ("farmed_share", "predator_stock"):
            assert below[key] < peak[key] > above[key]


@pytest.mark.parametrize("system", ["unfished", "baseline", "farms"])
def test_paths_match_the_equations_in_levels(system):
    for p in feed_fisheries(4, 6):
        start = [1.0, 0.5 * (system != "unfished"), 2.0, 0.2 * (system == "farms")]
        direct = solve_ivp(
            lambda _, x, p=p: rates(p, x, system), (0, 20), start, "DOP853", rtol=1e-10, atol=1e-30
        )
        found = model.trajectory(p, [1.0, 0.5, 2.0, 0.2], [20], system)[0]
        assert found == approx(direct.y[:, -1], rel=1e-6)


class TestCorrectionsToThePaper:
    def test_the_printed_jacobian_calls_a_stable_state_unstable(self):
        p = FeedFishery(I=12)
        jacobian = numerical_jacobian(lambda x: rates(p, x), steady_states(p)[0].state)
        printed, own = jacobian.copy(), np.array([0, 0, 0, -p.beta * p.c])
        printed[3] = (jacobian[3] - own) / p.gamma + own
        assert (leading(jacobian), leading(printed)) == approx((-0.0150, 0.0017), abs=5e-5)

    def test_three_states_below_the_coexistence_expenditure(self):
        states = steady_states(FeedFishery(I=10.99))
        assert [each.stable for each in states] == [True, False, True]
        assert states[0].state[0] == approx(0.505, abs=5e-4)

    def test_an_unstable_state_gives_lasting_cycles(self):
        (state,) = steady_states(CYCLING)
        path = model.trajectory(CYCLING, np.multiply(state.state, 1.1), np.arange(1, 4001) * 10)
        earlier, later = path[2000:3000, 2], path[3000:, 2]
        assert not state.stable and later.max() > 1.2 * later.min()
        assert (later.min(), later.max()) == approx((earlier.min(), earlier.max()), rel=0.02)

    def test_farmed_output_keeps_rising_when_the_other_effects_reverse(self):
        p = FeedFishery(d1=0, d3=0, I=8)
        low, high = (welfare.at_efficiency(p, k, True) for k in (0.1, 0.4))
        assert high["predator_stock"] < low["predator_stock"]
        assert (low["farmed_output"], high["farmed_output"]) == approx((0.041, 0.166), abs=5e-4)
        assert high["farmed_price"] < low["farmed_price"]
