"""Many Pyomo expressions, evaluated together by numpy."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.core import expr as pyomo_expr
from pyomo.core.expr.numvalue import native_numeric_types

Array = NDArray[np.float64]
# Each is an operation, the slots it writes, and the slots of each operand.
Steps = list[tuple[Any, ...]]

_FUNCTIONS: dict[str, Callable[..., Array]] = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
}
_OPERATORS: tuple[tuple[type, Callable[..., Array]], ...] = (
    (pyomo_expr.ProductExpression, np.multiply),
    (pyomo_expr.DivisionExpression, np.divide),
    (pyomo_expr.PowExpression, np.power),
    (pyomo_expr.NegationExpression, np.negative),
)


class Tape:
    """Evaluates `expressions` from one vector of leaf values.

    `leaves` maps the id of each mutable parameter and free variable to its place in that vector.
    Any other leaf is a constant. Nodes of the same depth and operation share one numpy call.
    """

    def __init__(self, expressions: Sequence[Any], leaves: Mapping[int, int]) -> None:
        builder = _Builder(leaves)
        self._outputs = np.array([builder.slot(each) for each in expressions], dtype=np.intp)
        self._leaf_count = len(leaves)
        self._slots = np.zeros(len(builder.depths))
        for constant, slot in builder.constants.items():
            self._slots[slot] = constant
        groups = defaultdict(list)
        for (operation, operands), slot in builder.nodes.items():
            groups[builder.depths[slot], operation].append((slot, *operands))
        self._steps: Steps = [
            (operation, *np.array(nodes, dtype=np.intp).T.copy())
            for (_, operation), nodes in sorted(groups.items(), key=lambda group: group[0][0])
        ]

    def __call__(self, leaf_values: Array, steps: Steps | None = None) -> Array:
        """With `steps` from `steps_after`, only their leaves may differ from the last call's."""
        slots = self._slots
        slots[: self._leaf_count] = leaf_values
        # This loop is a tenth of a run, so the two shapes of step are spelt out.
        for step in self._steps if steps is None else steps:
            if len(step) == 4:
                slots[step[1]] = step[0](slots[step[2]], slots[step[3]])
            else:
                slots[step[1]] = step[0](slots[step[2]])
        return slots[self._outputs]

    def steps_after(self, changed: Iterable[slice]) -> Steps:
        """The work that a change in these leaves calls for."""
        stale = np.zeros(len(self._slots), dtype=bool)
        for leaves in changed:
            stale[leaves] = True
        steps: Steps = []
        for operation, targets, *operands in self._steps:
            stale[targets] = needed = stale[operands].any(axis=0)
            if needed.any():
                steps.append((operation, *(each[needed] for each in (targets, *operands))))
        return steps


class _Builder:
    """Gives each distinct node of the expression trees a slot."""

    def __init__(self, leaves: Mapping[int, int]) -> None:
        self.depths = [0] * len(leaves)
        self.constants: dict[float, int] = {}
        self.nodes: dict[tuple[Callable[..., Array], tuple[int, ...]], int] = {}
        self._seen = dict(leaves)

    def slot(self, expression: Any) -> int:
        if type(expression) in native_numeric_types:
            return self._constant(float(expression))
        if id(expression) not in self._seen:
            self._seen[id(expression)] = self._visit(expression)
        return self._seen[id(expression)]

    def _visit(self, expression: Any) -> int:
        if not expression.is_expression_type():
            return self._constant(float(expression()))
        if expression.is_named_expression_type():
            return self.slot(expression.expr)
        operands = [self.slot(each) for each in expression.args]
        if isinstance(expression, pyomo_expr.SumExpression):
            return self._sum(operands)
        if isinstance(expression, pyomo_expr.UnaryFunctionExpression):
            if expression.getname() in _FUNCTIONS:
                return self._node(_FUNCTIONS[expression.getname()], *operands)
        else:
            for kind, operation in _OPERATORS:
                if isinstance(expression, kind):
                    return self._node(operation, *operands)
        raise TypeError(f"cannot compile '{expression.getname()}' in {expression}")

    def _sum(self, operands: list[int]) -> int:
        """Adds in pairs, so a long sum stays shallow."""
        if len(operands) < 2:
            return operands[0] if operands else self._constant(0.0)
        half = len(operands) // 2
        return self._node(np.add, self._sum(operands[:half]), self._sum(operands[half:]))

    def _constant(self, value: float) -> int:
        if value not in self.constants:
            self.constants[value] = self._new_slot(0)
        return self.constants[value]

    def _node(self, operation: Callable[..., Array], *operands: int) -> int:
        key = (operation, operands)
        if key not in self.nodes:
            self.nodes[key] = self._new_slot(1 + max(self.depths[each] for each in operands))
        return self.nodes[key]

    def _new_slot(self, depth: int) -> int:
        self.depths.append(depth)
        return len(self.depths) - 1
