"""The slow, plain way to solve: build the Pyomo model anew and hand it to Pyomo's own HiGHS link.

Pass `FreshProgram` to `simulate` as its `solver`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.environ import SolverFactory, Suffix, assert_optimal_termination

from northsea.solvers.program import assign


def solve_plainly(model):
    options = {"dual_feasibility_tolerance": 1e-9, "threads": 1}
    assert_optimal_termination(SolverFactory("appsi_highs").solve(model, options=options))


class FreshProgram:
    def __init__(self, build, shape, nonlinear=False):
        assert not nonlinear
        self._build, self._shape, self._figures = build, shape, {}

    def set(self, **figures):
        self._figures |= figures

    def solve(self):
        model = self._build(self._shape)
        assign(model, self._figures)
        model.dual = Suffix(direction=Suffix.IMPORT)
        solve_plainly(model)
        return _Solved(model)


@dataclass
class _Solved:
    model: Any

    def level(self, variable):
        return np.array([each.value for each in self.model.component(variable).values()])

    def dual(self, constraint):
        return np.array([self.model.dual[row] for row in self.model.component(constraint).values()])
