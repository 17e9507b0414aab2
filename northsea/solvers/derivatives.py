"""Exact sparse first and second derivatives of Pyomo expressions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from pyomo.core.expr import identify_variables
from pyomo.core.expr.calculus.derivatives import Modes, differentiate
from pyomo.core.expr.numvalue import native_numeric_types
from pyomo.repn import generate_standard_repn

from northsea.solvers.tape import Array, Tape


class SparseEntries:
    """A sparse matrix whose entries are sums of expressions, each belonging to one function."""

    def __init__(self, terms: Sequence[tuple[int, int, int, Any]], leaves: Mapping[int, int]):
        """`terms` holds (function, row, column, expression)."""
        index = np.array([term[:3] for term in terms], dtype=np.intp).reshape(-1, 3)
        places, self._entry_of = np.unique(index[:, 1:], axis=0, return_inverse=True)
        self.rows, self.columns = places.T
        self._function_of = index[:, 0]
        self._tape = Tape([term[3] for term in terms], leaves)

    def __call__(self, leaf_values: Array, weights: Array | None = None) -> Array:
        values = self._tape(leaf_values)
        if weights is not None:
            values = values * weights[self._function_of]
        return np.bincount(self._entry_of.ravel(), values, len(self.rows)).astype(float)


def derivatives(
    functions: Sequence[Any], column_of: Mapping[int, int], leaves: Mapping[int, int]
) -> tuple[SparseEntries, SparseEntries]:
    """The Jacobian, and the lower triangle of the functions' Hessians."""
    first: list[tuple[int, int, int, Any]] = []
    second: list[tuple[int, int, int, Any]] = []
    for row, function in enumerate(functions):
        # Linear and quadratic terms need no differentiation, which is the slow part.
        terms = generate_standard_repn(function, compute_values=False, quadratic=True)
        for variable, factor in zip(terms.linear_vars, terms.linear_coefs, strict=True):
            first.append((row, row, column_of[id(variable)], factor))
        for (x, y), factor in zip(terms.quadratic_vars, terms.quadratic_coefs, strict=True):
            i, j = column_of[id(x)], column_of[id(y)]
            first += [(row, row, i, factor * y), (row, row, j, factor * x)]
            second.append((row, max(i, j), min(i, j), 2 * factor if i == j else factor))
        for i, slope in _gradient(terms.nonlinear_expr, column_of):
            first.append((row, row, i, slope))
            second += [(row, i, j, bend) for j, bend in _gradient(slope, column_of) if j <= i]
    return SparseEntries(first, leaves), SparseEntries(second, leaves)


def _gradient(expression: Any, column_of: Mapping[int, int]) -> list[tuple[int, Any]]:
    if expression is None or type(expression) in native_numeric_types:
        return []
    variables = list(identify_variables(expression, include_fixed=False))
    if not variables:
        return []
    slopes = differentiate(expression, wrt_list=variables, mode=Modes.reverse_symbolic)
    return [(column_of[id(each)], slope) for each, slope in zip(variables, slopes, strict=True)]
