"""Mikkelsen's signs and optima, against the equations written out again here."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from northsea.theory.externalities import model, regimes
from northsea.theory.externalities.model import CHANNELS, SINGLE_CHANNELS, harm
from northsea.theory.externalities.parameters import Externalities
from tests.theory.sampling import farms, leading, numerical_jacobian

CASES = farms(90, 1) + farms(20, 2, together="capacity+catchability")
SENSITIVITY = {"capacity": "phi", "growth": "alpha", "catchability": "beta"}


def harmed(m, channel, S):
    """K, r and q."""
    acting = m.together if channel == "combined" else channel
    on = {name: acting == "all" or name in acting for name in SINGLE_CHANNELS}
    return (
        m.K0 - m.phi * S * on["capacity"],
        m.r0 - m.alpha * S * on["growth"],
        m.q0 - m.beta * S * on["catchability"],
    )


def rent(m, channel, S):
    K, r, q = harmed(m, channel, S)
    return r * np.maximum(m.p * q * K - m.c, 0) ** 2 / (4 * m.p * q**2 * K)


def plan(m, channel):
    return regimes.planner(m, harm(m, channel))


def interior_optima(channel):
    found = [(m, best) for m in CASES if (best := plan(m, channel))["solution"] == "interior"]
    assert len(found) > 15
    return [(m, best["optimal_output"], best["access_price"]) for m, best in found]


@pytest.mark.parametrize("channel", CHANNELS)
def test_the_stock_is_at_rest_and_stable_and_rents_are_as_each_owner_leaves_them(channel):
    for m in CASES:
        (K, r, q), found = harmed(m, channel, m.S), model.fishery(m, harm(m, channel), m.S)
        rents = {}
        for owner in ("open_access", "sole_owner"):
            x, E, Y = (found[f"{owner}_{key}"] for key in ("stock", "effort", "yield"))

            def growth(x, K=K, r=r, q=q, E=E):
                return r * x * (1 - x / K) - q * E * x

            assert growth(x) == approx(0, abs=1e-10) and approx(q * E * x) == Y
            assert leading(numerical_jacobian(growth, [x])) < 0
            assert (E > 0) == (m.p * q * K > m.c)
            rents[owner] = m.p * Y - m.c * E
        E = np.linspace(0, r / q, 4001)
        best = (m.p * q * E * K * (1 - q * E / r) - m.c * E).max()
        assert rents["open_access"] == approx(0, abs=1e-9)
        assert rents["sole_owner"] == approx(found["sole_owner_rent"]) == approx(best, abs=1e-4)


def test_table_1():
    seen = set()
    for m in CASES:
        z = int(np.sign(m.K0 / 2 - m.c / (m.p * (m.q0 - m.beta * m.S))))
        table = {
            "capacity": [-1, 0, -1, -1, -1, -1, -1],
            "growth": [-1, 0, -1, -1, 0, -1, -1],
            "catchability": [z, 1, z, z, 1, -1, -1],
        }
        for channel, expected in table.items():
            signs = model.signs(m, harm(m, channel), m.S)
            assert (list(signs.values()) == expected) if signs else rent(m, channel, m.S) == 0
            seen.add(signs and signs["open_access_effort"])
    assert seen == {-1, 1, None}


@pytest.mark.parametrize("channel", CHANNELS)
def test_no_output_on_a_fine_grid_beats_the_planner(channel):
    solutions = Counter()
    for m in CASES:
        best, Sa = plan(m, channel), m.pa / (2 * m.v)
        S = np.linspace(0, model.output_limit(m, harm(m, channel)) * (1 - 1e-9), 20_001)
        joint = m.pa * S - m.v * S**2 + rent(m, channel, S)
        assert best["joint_rent"] == approx(joint.max(), abs=1e-4)
        assert best["joint_rent"] >= joint.max() - 1e-10 and best["optimal_output"] <= Sa
        if Sa < best["closing_output"]:
            assert best["optimal_output"] < Sa
        assert np.array_equal(rent(m, channel, S) > 0, best["closing_output"] > S)
        solutions[best["solution"]] += 1
    assert len(solutions) == 3


@pytest.mark.parametrize("channel", CHANNELS)
def test_the_access_price_is_the_damage_and_leads_the_farmer_to_the_optimum(channel):
    for m, S, price in interior_optima(channel):
        damage = (rent(m, channel, S - 1e-4) - rent(m, channel, S + 1e-4)) / 2e-4
        assert price == approx(damage, rel=1e-5) and (m.pa - price) / (2 * m.v) == approx(S)
        rights = regimes.tradable_rights(m, harm(m, channel), plan(m, channel))
        assert rights["least_payment"] < rights["greatest_payment"]
        if channel in ("capacity", "growth"):  # rent is convex in the one and linear in the other
            assert rights["price_covers_loss"] == (channel == "growth")


@pytest.mark.parametrize("channel", SINGLE_CHANNELS)
def test_how_the_optimum_moves(channel):
    for m, S, _ in interior_optima(channel):

        def sign(symbol, m=m, S=S):
            moved = replace(m, **{symbol: getattr(m, symbol) * (1 + 1e-6)})
            return np.sign(plan(moved, channel)["optimal_output"] - S)

        assert (sign("pa"), sign("v"), sign("p")) == (1, -1, -1)
        z = np.sign(m.K0 / 2 - m.c / (m.p * (m.q0 - m.beta * S)))
        assert sign("c") == (-z if channel == "catchability" else 1)
        below, at, above = (rent(m, channel, S + by) for by in (-1e-2, 0, 1e-2))
        damage, slope = (below - above) / 2e-2, (2 * at - below - above) / 1e-4
        assert sign(SENSITIVITY[channel]) == -np.sign(damage + S * slope)


class TestCorrectionsToThePaper:
    def test_equation_10_has_three_real_roots(self):
        for m, S, _ in interior_optima("capacity"):
            square = m.pa - 2 * m.v * m.K0 / m.phi - m.phi * m.r0 * m.p / 4
            constant = m.phi * m.r0 * m.c**2 / (4 * m.p * m.q0**2)
            capacities = np.roots([2 * m.v / m.phi, square, 0, constant])
            assert np.isreal(capacities).all() and (m.K0 - capacities.max()) / m.phi == approx(S)

    def test_near_closure_more_harm_calls_for_more_farming(self):
        m = Externalities(pa=1.3, v=0.01)
        outputs = [plan(replace(m, phi=phi), "capacity")["optimal_output"] for phi in (1, 1.02)]
        assert outputs == approx([62.82, 63.16], abs=5e-3)

    def test_at_the_access_price_fishers_prefer_no_farm(self):
        m = Externalities()
        S, price = (plan(m, "capacity")[key] for key in ("optimal_output", "access_price"))
        earnings = [rent(m, "capacity", x) + price * x for x in (S, 0)]
        assert earnings == approx([5.923, 6.125], abs=5e-4)

    def test_adjusting_output_to_a_higher_cost_deepens_the_fall_in_effort(self):
        before, after = Externalities(), Externalities(c=3.1)
        h = harm(after, "catchability")
        efforts = [
            model.fishery(after, h, plan(m, "catchability")["optimal_output"])["sole_owner_effort"]
            for m in (before, after)
        ]
        assert efforts == approx([1.99582, 1.99554], abs=5e-6)
