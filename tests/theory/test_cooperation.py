"""The sole owner of boats and ranch."""

from dataclasses import replace
from itertools import product
from math import sqrt

import numpy as np
import pytest
from pytest import approx

from northsea.errors import SolverError
from northsea.solvers.nonlinear import NonlinearProgram
from northsea.theory.ranching.cooperation import stationary_points
from northsea.theory.ranching.parameters import Ranching
from northsea.theory.ranching.plan import best_plan, present_value
from northsea.theory.ranching.results import mid_horizon, pulses
from tests.theory.sampling import ranches


def paying(count, seed, **fixed):
    return [m for m in ranches(2 * count, seed, **fixed) if m.p > m.c1][:count]


def worth(m, controls):
    """The present value of efforts and shares of returning fish released; arrays go through."""
    X, W, total = m.X0, m.W0, 0
    for t, (E, released) in enumerate(controls):
        Z, returning = (1 - E) * X, (1 - m.delta * E) * W
        S = released * returning
        boats, ranch = (
            (m.p * (X + m.delta * W) - m.c) * E,
            (m.p - m.c1) * (returning - S) - m.c2 * S,
        )
        total = total + m.alpha**t * (boats + ranch)
        X, W = Z / (m.a_wild + m.b_wild * Z), S / (m.a + m.b * S)
    return total


def controls_of(m, row):
    returning = 1 - m.delta * row["effort"]
    running = row["ranch_stock"] and returning
    return row["effort"], 1 - row["ranch_harvest_rate"] / returning if running else 0.0


@pytest.mark.parametrize("m", paying(6, 1, T=3) + paying(3, 2, T=3, delta=1, Emax=1))
@pytest.mark.ipopt
def test_no_plan_on_a_full_grid_beats_the_one_found(m):
    plan = best_plan(m)
    assert present_value(m, plan) == approx(worth(m, [controls_of(m, row) for row in plan]))
    shares = np.linspace(0, 1, 21)
    E0, u0, E1, u1, E2 = np.meshgrid(*[shares] * 4, [0, 1], sparse=True)
    grid = worth(m, [(E0 * m.Emax, u0), (E1 * m.Emax, u1), (E2 * m.Emax, 0)])
    assert present_value(m, plan) >= grid.max() - 1e-7


def test_stationary_points_rest_and_no_small_change_gains():
    for m in paying(60, 3, alpha=0.8):
        points = stationary_points(m)
        assert points
        for point in points:
            X, W, (E, released) = point["wild_stock"], point["ranch_stock"], controls_of(m, point)
            Z, S = (1 - E) * X, released * (1 - m.delta * E) * W
            assert (Z / (m.a_wild + m.b_wild * Z), S / (m.a + m.b * S)) == approx((X, W))
            held, start = [(E, released)] * 100, replace(m, X0=X, W0=W)
            for dE, du in product((-1e-6, 0, 1e-6), repeat=2):
                moved = np.clip([E + dE, released + du], 0, [m.Emax, 1]).tolist()
                assert worth(start, [moved, *held[1:]]) <= worth(start, held) + 1e-7


@pytest.mark.parametrize("m", paying(4, 4, T=8))
def test_the_owner_keeps_the_wild_run_when_effort_cannot_end_it_or_cannot_pay_to(m):
    cheap = 0.9 * m.c / (m.delta * max(m.W0, (1 - m.a) / m.b))
    for case in (replace(m, Emax=0.9 * (1 - m.a_wild)), replace(m, c1=min(m.c1, cheap))):
        assert all(point["wild_stock"] > 0 for point in stationary_points(case))
        assert min(row["wild_stock"] for row in best_plan(case)) > 1e-3


def test_without_a_ranch_pulses_win_where_the_second_order_condition_fails():
    verdicts = set()
    for price in (2, 3, 10, 20):
        m = Ranching(p=price, c2=1e4, W0=0, T=24)
        (point,) = stationary_points(m)
        E, X = point["effort"], point["wild_stock"]
        convex = m.c * (1 + 1 / sqrt(m.alpha)) * (1 - E) > m.p * m.b_wild * X**2
        assert pulses(best_plan(m)) == convex
        verdicts.add(convex)
    assert verdicts == {True, False}


@pytest.mark.ipopt
def test_an_owner_can_fish_out_the_wild_run_and_run_the_ranch_at_a_loss():
    m = Ranching(a=0.1, b=0.01, a_wild=0.6, c=20, c1=2, c2=1, X0=40)
    for row in mid_horizon(best_plan(m)):
        assert row["effort"] == approx(0.710, abs=1e-3) and row["wild_stock"] < 1e-2
        assert row["ranch_profit"] == approx(-18.96, abs=0.01)


def test_a_ranch_that_cannot_pay_is_harvested_once_and_closed():
    m = Ranching(p=0.9, c=1000, c1=0.8, alpha=0.9)
    plan = best_plan(m)
    assert present_value(m, plan) == approx((m.p - m.c1) * m.W0)
    assert not any(row["ranch_stock"] or row["effort"] for row in plan[1:])


@pytest.mark.ipopt
def test_a_failed_solver_is_reported(monkeypatch):
    def fail(*_):
        raise SolverError("Ipopt stopped.")

    monkeypatch.setattr(NonlinearProgram, "solve", fail)
    with pytest.raises(SolverError, match=r"No cooperative plan.*Ipopt stopped"):
        best_plan(Ranching(T=3))
