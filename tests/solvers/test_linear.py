import highspy
import numpy as np
import pytest
from pyomo.core import ConcreteModel, Constraint, Objective, Param, Var, maximize
from pytest import approx
from scipy.optimize import linprog

import northsea
from northsea import SolverError
from northsea.solvers.fixed_point import fixed_point
from northsea.solvers.linear import LinearProgram
from northsea.solvers.program import InfeasibleError


def packing():
    m = ConcreteModel(name="packing")
    rows, columns = range(3), range(4)
    m.use = Param(rows, columns, mutable=True, initialize=1.0)
    m.room = Param(rows, mutable=True, initialize=1.0)
    m.worth = Param(columns, mutable=True, initialize=1.0)
    m.most = Param(columns, mutable=True, initialize=1.0)
    m.X = Var(columns, bounds=lambda m, j: (0, m.most[j]))
    m.fits = Constraint(
        rows, rule=lambda m, i: sum(m.use[i, j] * m.X[j] for j in columns) <= m.room[i]
    )
    m.total = Objective(expr=5 + sum(m.worth[j] ** 2 * m.X[j] for j in columns), sense=maximize)
    return m


def test_a_reused_program_follows_every_kind_of_change():
    rng = np.random.default_rng(0)
    sizes = {"use": 12, "room": 3, "worth": 4, "most": 4}
    figures = {name: rng.uniform(0.1, 2, size) for name, size in sizes.items()}
    program = LinearProgram(packing())
    program.set(**figures)
    for name in rng.choice(list(sizes), 40):
        figures[name] = rng.uniform(0.1, 2, sizes[name])
        program.set(**{name: figures[name]})
        solution = program.solve()
        bounds = [(0, most) for most in figures["most"]]
        use = figures["use"].reshape(3, 4)
        expected = linprog(-(figures["worth"] ** 2), use, figures["room"], bounds=bounds)
        assert solution.objective == approx(5 - expected.fun)
        assert solution.level("X") == approx(expected.x, abs=1e-9)
        assert solution.dual("fits") == approx(-expected.ineqlin.marginals, abs=1e-9)


def test_failures_are_named_and_leave_the_program_usable():
    program = LinearProgram(packing())
    program.set(room=-1)
    with pytest.raises(InfeasibleError, match="packing problem"):
        program.solve()
    program.set(room=np.nan)
    with pytest.raises(SolverError, match="out of range"):
        program.solve()
    program.set(room=2)
    assert program.solve().objective == approx(7)


def test_a_map_that_jumps_is_mixed_at_its_jump():
    def image(point):
        mapped = np.where(point < [0.3, 0.8], 1.0, 0.0)
        return mapped, mapped

    mixture = fixed_point(image, np.array([0.5, 0.5]), np.full(2, 0.01), 1000)
    assert mixture.weights @ mixture.replies == approx([0.3, 0.8], abs=0.01)


def test_a_fixed_point_out_of_reach_is_given_up():
    assert fixed_point(lambda x: (x + 1, None), np.zeros(2), np.ones(2), 50) is None


def test_a_program_may_run_highs_with_other_threads_before_and_after_us():
    def theirs():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addVariable(0, 1)
        return highs.run()

    alone = northsea.run("substitute", {"years": 1}).summary
    try:
        highspy.Highs.resetGlobalScheduler(True)
        assert theirs() == highspy.HighsStatus.kOk
        assert northsea.run("substitute", {"years": 1}).summary.equals(alone)
        assert theirs() == highspy.HighsStatus.kOk
    finally:
        highspy.Highs.resetGlobalScheduler(True)
