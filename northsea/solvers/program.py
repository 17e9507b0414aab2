"""What the HiGHS and Ipopt front ends share: a model's parts as numbered vectors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core import Constraint, Objective, Param, Var, maximize

from northsea.errors import SolverError
from northsea.solvers.tape import Array


class InfeasibleError(SolverError):
    """No point meets the constraints. From Ipopt this is a local verdict."""


@dataclass(frozen=True, eq=False)
class Solution:
    """An optimum. A dual is the objective's change for one more unit of the row's bound."""

    objective: float
    levels: Array
    duals: Array
    program: "Program"

    def level(self, variable: str) -> Array:
        return self.levels[self.program.columns[variable]]

    def dual(self, constraint: str) -> Array:
        return self.duals[self.program.rows[constraint]]

    def load(self) -> None:
        """Writes the levels into the Pyomo model, so that its expressions can be evaluated."""
        for variable, level in zip(self.program.variables, self.levels.tolist(), strict=True):
            variable.set_value(level, skip_validation=True)


class Program:
    """A Pyomo model, read once. After that only its mutable parameters change, through `set`.

    Arrays follow each component's index order. A variable that is fixed when the model is read
    stays a constant and has no column.
    """

    def __init__(self, model: Any) -> None:
        self.name: str = model.name
        mutable = [each for each in model.component_objects(Param) if each.mutable]
        parameters, self._parameter_places = _number((p.name, p.values()) for p in mutable)
        self.variables, self.columns = _number(
            (var.name, [each for each in var.values() if not each.fixed])
            for var in model.component_objects(Var)
        )
        self.constraints, self.rows = _number(
            (constraint.name, [each for each in constraint.values() if each.active])
            for constraint in model.component_objects(Constraint, active=True)
        )
        (self._objective,) = model.component_data_objects(Objective, active=True)
        self._sign = -1.0 if self._objective.sense == maximize else 1.0
        self._parameter_leaves = {id(each): place for place, each in enumerate(parameters)}
        self._column_of = {id(each): place for place, each in enumerate(self.variables)}
        self._parameters = np.array([each.value for each in parameters], dtype=float)

    def set(self, **values: ArrayLike) -> None:
        for name, value in values.items():
            self._parameters[self._parameter_places[name]] = value

    def reset(self) -> None:
        """Forgets earlier solves, so that the next one does not depend on them."""
        raise NotImplementedError

    def solve(self) -> Solution:
        raise NotImplementedError

    def _column_bounds(self) -> list[Any]:
        """Expressions for every lower bound, then every upper bound."""
        return [_bound(each.lower, -inf) for each in self.variables] + [
            _bound(each.upper, inf) for each in self.variables
        ]

    def _bounded_rows(self) -> list[tuple[Any, Any, Any]]:
        parts = (each.to_bounded_expression() for each in self.constraints)
        return [(_bound(lower, -inf), body, _bound(upper, inf)) for lower, body, upper in parts]


def assign(model: Any, values: Mapping[str, ArrayLike]) -> None:
    """Does to the Pyomo model itself what `Program.set` does to its arrays."""
    for name, value in values.items():
        parameter = model.component(name)
        figures = np.broadcast_to(value, len(parameter)).tolist()
        for each, figure in zip(parameter.values(), figures, strict=True):
            each.value = figure


def _bound(expression: Any, absent: float) -> Any:
    return absent if expression is None else expression


def _number(components: Iterable[tuple[str, Iterable[Any]]]) -> tuple[list[Any], dict[str, slice]]:
    members: list[Any] = []
    places = {}
    for name, each in components:
        start = len(members)
        members.extend(each)
        places[name] = slice(start, len(members))
    return members, places
