"""Bergland, Pedersen and Wyller's equilibria, against the equations written out again here."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from northsea import theory
from northsea.theory.labour_area import area, model
from northsea.theory.labour_area.basins import basin_map, limits
from northsea.theory.labour_area.equilibria import (
    equilibria,
    q3_revenue_threshold,
    q4_margin_threshold,
    resting_line,
)
from northsea.theory.labour_area.model import System, system
from northsea.theory.labour_area.parameters import LabourArea
from tests.theory.sampling import coasts, leading, numerical_jacobian, scaled_coasts

SET_1, SET_2 = System(1, 2, 0.15, 0.3, 0.1), System(1, 2, 0.3, 0.15, 0.1)
FULL = [system(p) for p in scaled_coasts(400, 1)]
WEAK = [system(p) for eps in (0, 0.1) for p in scaled_coasts(100, 2, eps=eps)]


def rates(s, state):
    xi, eta, theta = state
    wage = s.g3 * eta + s.g4 * theta
    return np.array(
        [
            xi * (1 - xi - eta - s.eps * theta),
            eta * (s.g2 * xi - s.g1 - wage),
            theta * (s.g5 - s.g6 * wage),
        ]
    )


def dimensional_rates(p, state):
    X, Ex, Es = state
    q, wage = p.rho - p.varrho * p.a, p.w + p.mu * (Ex + Es)
    return np.array(
        [
            X * (p.sigma * (1 - (X + p.alpha * p.r * p.a * Es) / p.K) - q * Ex),
            p.lx * Ex * (p.px * q * X - wage),
            p.ls * Es * (p.ps * p.r * p.a - wage),
        ]
    )


def points(s):
    return {each.name: each for each in equilibria(s)[0]}


def stable(s):
    return {name for name, each in points(s).items() if each.stable}


def test_equilibria_rest_and_verdicts_match_a_numerical_jacobian():
    for s in FULL + WEAK:
        found, absent = equilibria(s)
        assert len(found) + len(absent) == 6
        for each in found:
            assert min(each.state) >= 0 and rates(s, each.state) == approx(0, abs=1e-10)
            growth = leading(numerical_jacobian(lambda x, s=s: rates(s, x), each.state))
            assert each.stable == (growth < 0) and each.eigenvalues[-1][0] == approx(growth)


def test_no_equilibrium_is_missed():
    for s in FULL + WEAK:
        b = np.diag(numerical_jacobian(lambda x, s=s: rates(s, x), [0, 0, 0]))
        A = np.diag(rates(s, [1, 1, 1])) - numerical_jacobian(lambda x, s=s: rates(s, x), [1, 1, 1])
        faces = [list(face) for face in product((False, True), repeat=3) if any(face)]
        solvable = [face for face in faces if abs(np.linalg.det(A[face][:, face])) > 1e-12]
        positive = [np.linalg.solve(A[face][:, face], b[face]).min() > 0 for face in solvable]
        assert len(points(s)) == 1 + sum(positive)


@pytest.mark.parametrize("fixed", [{}, {"alpha": 0}, {"mu": 0}, {"alpha": 0, "mu": 0}])
def test_the_scaled_model_is_the_dimensional_one(fixed):
    for number, p in enumerate(coasts(40, 3, **fixed)):
        s, units = system(p), np.array(model.units(p))
        for each in points(s).values():
            assert dimensional_rates(p, each.state * units) / units == approx(0, abs=1e-10)
            jacobian = numerical_jacobian(
                lambda x, p=p: dimensional_rates(p, x), each.state * units
            )
            assert each.stable == (leading(jacobian) < 0)
        if number < 4:
            start, tight = np.array([0.7, 0.3, 0.2]), {"rtol": 1e-10, "atol": 1e-30}
            direct = solve_ivp(
                lambda _, x, p=p: dimensional_rates(p, x), (0, 4), start * units, "DOP853", **tight
            )
            scaled = model.trajectory(s, start, [4 * p.sigma])[0]
            assert scaled * units == approx(direct.y[:, -1], rel=1e-6)


def test_stability_follows_the_table_and_two_points_are_stable_only_beside_a_saddle():
    seen = set()
    for s in FULL:
        v = s.g5 / s.g6
        L = 1 - (s.g1 + v) / s.g2
        interior = L > 0 and min(s.g3, s.g4) * L < v < max(s.g3, s.g4) * L
        expected = {
            "Q1": v > s.g4,
            "Q2": s.g2 < s.g1 and v < 0,
            "Q3": max(0, s.g4 * L) < v < s.g4,
            "Q4": s.g2 > s.g1 and v < s.g3 * L,
            "interior": interior and s.g4 > s.g3,
        }
        assert stable(s) == {name for name, holds in expected.items() if holds}
        assert len(stable(s)) == (2 if interior and s.g3 > s.g4 else 1)
        assert expected["Q3"] == (s.g2 < (q3_revenue_threshold(s) or 0))
        assert expected["Q4"] == (s.g5 < (q4_margin_threshold(s) or -np.inf))
        seen.add(tuple(sorted(stable(s))))
    assert len(seen) == 7


def test_the_interior_point_has_no_hopf_bifurcation_and_mirrors_under_a_swap():
    interiors = [(s, points(s)["interior"].state) for s in FULL if "interior" in points(s)]
    assert len(interiors) > 30
    for s, (xi, eta, theta) in interiors:
        _, A1, A2, A3 = np.poly(numerical_jacobian(lambda x, s=s: rates(s, x), (xi, eta, theta)))
        assert approx(s.g2 * s.g6 * (s.g4 - s.g3) * xi * eta * theta) == A3
        hurwitz = (  # appendix B, with g4 for the printed g3 in the last bracket
            (s.g2 + s.g3) * (xi + s.g3 * eta) * xi * eta
            + (xi + s.g4 * s.g6 * theta) * s.g4 * s.g6 * xi * theta
            + (s.g2 + 2 * s.g4) * s.g3 * s.g6 * xi * eta * theta
        )
        assert approx(hurwitz) == A1 * A2 - A3 > 0
        assert points(replace(s, g3=s.g4, g4=s.g3))["interior"].state == approx((xi, theta, eta))


def test_area_ranges_agree_with_the_outcome_at_each_area():
    for p in coasts(30, 4) + coasts(5, 5, varrho=0) + coasts(5, 6, alpha=0):
        s, ranges = system(p), area.area_ranges(p)
        assert (s.g4 > s.eps * s.g3) == (p.a < area.critical_area(p))
        for each in ranges:
            low, high = each["from_area"], min(each["to_area"], 1e4)
            for a in np.linspace(low + 1e-4, high - 1e-4, 7):
                found = [x.meaning for x in equilibria(system(replace(p, a=a)))[0] if x.stable]
                assert " or ".join(found) == each["outcome"]


def test_positive_states_stay_positive_and_absent_ones_stay_absent():
    for s in FULL[::20]:
        assert model.trajectory(s, (0.7, 0.3, 0.3), np.linspace(0, 20, 11)).min() > 0
        assert not model.trajectory(s, (0.7, 0, 0.3), [20])[:, 1].any()
    assert limits(SET_1, [(0.5, 0.1, 0), (0.5, 0, 0.1), (0, 0.1, 0.1), (0, 0, 0)]) == [
        "Q4",
        "Q3",
        "Q1",
        "Q0",
    ]


def test_the_basin_map_agrees_with_plain_integration():
    eta, theta, ends = basin_map(SET_2, 0.7)
    assert set(ends) == {"Q3", "Q4"}
    grid = np.reshape(ends, (len(theta), len(eta)))
    for column in (0, 20, 47):  # either side of the border, where a mistake would show
        border = np.flatnonzero(grid[:, column] == "Q3")[0]
        for row in (border - 1, border):
            start = (0.7, eta[column], theta[row])
            end = solve_ivp(lambda _, x: rates(SET_2, x), (0, 2000), start, "LSODA", rtol=1e-8)
            assert end.y[:, -1] == approx(points(SET_2)[grid[row, column]].state, abs=1e-4)


def test_equal_wage_pressures_give_no_interior_point_or_a_line_of_them():
    s = replace(SET_1, g3=0.3)
    assert "interior" not in points(s) and resting_line(s) is None
    s = replace(s, g5=0.3 / 2.3)
    ends = [points(s)[name] for name in ("Q3", "Q4")]
    assert [each.stable for each in ends] == [None, None] and "line" in resting_line(s)
    assert rates(s, np.mean([each.state for each in ends], axis=0)) == approx(0, abs=1e-12)


def test_a_fixed_wage():
    start = (0.3, 0.7, 0.05)
    assert model.trajectory(System(1, 2, g5=-0.1), start, [400])[0] == approx([0.5, 0.5, 0])
    assert model.trajectory(System(2, 1, g5=-0.1), start, [400])[0] == approx([1, 0, 0])
    xi, eta, theta = model.trajectory(System(1, 2, g5=0.1), start, [60])[0]
    assert theta == approx(0.05 * np.exp(6)) and 0 < xi < 1e-9 and 0 < eta < 1e-9
    assert limits(System(1, 2, g5=0.1), [start]) == [None]


class TestCorrectionsToThePaper:
    def test_farms_enter_below_the_printed_threshold(self):
        printed = 0.15 * (1 + 0.15) / (2 + 0.15)
        assert q4_margin_threshold(SET_1) < 0.075 < printed
        assert limits(replace(SET_1, g5=0.075), [(0.53, 0.47, 1e-4)]) == ["interior"]

    def test_five_percent_more_area_closes_the_fishery(self):
        values = theory.solve("labour-area", {"farm_area": 1.05 * LabourArea().a}).values
        assert values["scaled_parameters"]["scaled_farm_margin"] == approx(1.05 * 1.1 - 1)
        assert values["stable_equilibria"] == ["Q3"]
        assert values["equilibria"]["Q3"]["state"] == approx([0.4575, 0, 0.5425])
