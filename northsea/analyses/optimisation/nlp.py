"""The multi-year NLP, compiled once and solved for any objective from any start."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Constraint, NonNegativeReals, Objective, Param, Var, maximize, value

from northsea.analyses.optimisation.aim import Aim, usual_size
from northsea.analyses.optimisation.levers import Levers
from northsea.analyses.optimisation.limits import Limit
from northsea.analyses.optimisation.model import PlanModel, members
from northsea.analyses.optimisation.objectives import objective_value
from northsea.analyses.optimisation.replay import Replay, Replayer
from northsea.fishery.arrays import Array
from northsea.solvers.nonlinear import NonlinearProgram

_OPTIONS: dict[str, Any] = {
    "max_iter": 300,
    # Against an objective of about `_SCALE`, and rows in tonnes or thousands of money.
    "tol": 1e-2,
    "compl_inf_tol": 1e-2,
    "constr_viol_tol": 1e-2,
    # For speed: nearly all the time goes on factorising.
    "mu_strategy": "monotone",
    "mu_init": 1.0,
    "min_refinement_steps": 0,
    "fast_step_computation": "yes",
    "perturb_dec_fact": 0.7,
    "mumps_pivot_order": 0,
    "mumps_permuting_scaling": 0,
}
# The objective's usual size, as Ipopt sees it.
_SCALE = 1000.0
# As parts of that size: the charge for breaking a limit, and a token one that leaves out fleet
# cuts and salmon caps that gain nothing.
_SHORTFALL_CHARGE, _TOKEN_CHARGE = 100.0, 1e-4
_NEGLIGIBLE = 1e-3
# Room on each limit, so that rounding the TACs does not break it.
_SPARE = 1e-4


@dataclass(frozen=True, eq=False)
class Optimum:
    """A local optimum of the NLP. Arrays are by year after the base year."""

    value: float
    keeps_limits: bool
    levers: Levers
    # By country and species.
    landings_t: Array


class PlanProgram:
    def __init__(self, replayer: Replayer, objectives: Sequence[str], limits: Sequence[Limit]):
        """Limits are elastic, so that Ipopt shows how near it can come when they conflict."""
        self._fishery, self._scenario = replayer.fishery, replayer.scenario
        self._model = model = PlanModel(replayer)
        m, rate = model.m, replayer.scenario.discount_rate
        self._values = {name: objective_value(name, model.figures, rate) for name in objectives}
        self._sizes = {name: usual_size(name, replayer.baseline, rate) for name in objectives}
        scaled = {name: self._values[name] / self._sizes[name] for name in objectives}

        margins = [limit.margin(model.figures) for limit in limits]
        if len(objectives) > 1:
            m.held = Param(list(objectives), mutable=True, initialize=0.0)
            m.least = Param(mutable=True, initialize=0.0)
            margins.append(sum(m.held[name] * scaled[name] for name in objectives) - m.least)
        rows = range(len(margins))
        m.SHORTFALL = Var(rows, within=NonNegativeReals)
        m.limit = Constraint(rows, rule=lambda m, i: margins[i] + m.SHORTFALL[i] >= _SPARE)

        m.weight = Param(list(objectives), mutable=True, initialize=0.0)
        aim = sum(m.weight[name] * scaled[name] for name in objectives)
        pulled = sum(
            each for b in model.blocks for name in ("CUT", "RESTRAINT") for each in members(b, name)
        )
        charges = _SHORTFALL_CHARGE * sum(m.SHORTFALL.values()) + _TOKEN_CHARGE * pulled
        m.aim = Objective(expr=_SCALE * (aim - charges), sense=maximize)
        self._program = NonlinearProgram(m, _OPTIONS)

    def solve(self, aim: Aim, start: Replay, on_iteration: Callable[[], object]) -> Optimum:
        """Raises SolverError unless Ipopt converges."""
        self._program.set(weight=[name == aim.objective for name in self._values])
        if len(self._values) > 1:
            floor = next((each for each in aim.limits if each.kind == "frontier"), None)
            self._program.set(
                held=[floor is not None and name == floor.subject for name in self._values],
                least=floor.required / self._sizes[floor.subject] if floor else -1.0,
            )
        self._model.start_from(start)
        for shortfall in self._model.m.SHORTFALL.values():
            shortfall.set_value(0.0)
        self._program.reset()
        self._program.solve(on_iteration).load()
        model = self._model
        return Optimum(
            value=value(self._values[aim.objective]),
            keeps_limits=all(each.value < _NEGLIGIBLE for each in model.m.SHORTFALL.values()),
            levers=self._levers(),
            landings_t=np.array([self._national_landings_t(b) for b in model.blocks]),
        )

    def _levels(self, name: str) -> Array:
        return np.array([[each.value for each in members(b, name)] for b in self._model.blocks])

    def _levers(self) -> Levers:
        keys, years = self._scenario.optimise, len(self._model.blocks)
        cut, cap_t = np.zeros((years, len(self._fishery.segments))), np.full(years, np.inf)
        if keys.max_fleet_cut:
            cut = self._levels("CUT")
            cut = np.where(cut > _NEGLIGIBLE, cut, 0.0)
        if keys.min_salmon_cap_t:
            salmon_t = np.array([value(b.salmon_t) for b in self._model.blocks])
            cap_t = np.where(self._levels("RESTRAINT").ravel() > _NEGLIGIBLE, salmon_t, np.inf)
        return Levers(self._levels("TAC"), cut, cap_t)

    def _national_landings_t(self, b: Any) -> Array:
        landings_t = np.zeros_like(self._fishery.catchability)
        landings_t[self._fishery.catchability > 0] = [each.value for each in b.LAND.values()]
        return self._fishery.by_country(landings_t)
