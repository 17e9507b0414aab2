"""The search's step, against its LP stated in Pyomo."""

import numpy as np
import pyomo.environ as pyo
import pytest

from northsea.analyses.optimisation.mixing import best_weights
from tests.fresh import solve_plainly


def best_gain(gains, each_margins, margins, reach):
    """max g w, subject to m + M w >= 0 and 0 <= w <= reach"""
    model = pyo.ConcreteModel()
    model.weight = pyo.Var(range(len(gains)), bounds=(0, reach))

    def effect(row):
        return sum(each * model.weight[move] for move, each in enumerate(row))

    model.gain = pyo.Objective(expr=effect(gains), sense=pyo.maximize)
    model.limits = pyo.Constraint(
        range(len(margins)), rule=lambda _, k: margins[k] + effect(each_margins[k]) >= 0
    )
    solve_plainly(model)
    return pyo.value(model.gain)


@pytest.mark.parametrize("seed", range(5))
def test_the_mix_gains_as_much_as_the_lp_and_keeps_its_limits(seed):
    rng = np.random.default_rng(seed)
    gains, each_margins = rng.normal(0, 1e6, 12), rng.normal(0, 1, (8, 12))
    margins = rng.uniform(0, 0.3, 8)
    weights = best_weights(gains, each_margins, margins, 0.5)
    assert gains @ weights == pytest.approx(best_gain(gains, each_margins, margins, 0.5), rel=1e-5)
    assert (margins + each_margins @ weights).min() == pytest.approx(0, abs=1e-7)


def test_a_broken_limit_is_mended_as_far_as_the_moves_reach_whatever_it_costs():
    gains, each_margins = np.array([-5.0, 3.0]), np.array([[1.0, -1.0]])
    assert best_weights(gains, each_margins, np.array([-2.0]), 1.0) == pytest.approx([1, 0])
