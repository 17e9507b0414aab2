"""A fixed point of a map that jumps, by Merrill's simplicial algorithm.

Space is cut into simplices and the map is interpolated across each. A chain of pivots, as in the
simplex method, leads from any start to a fixed point of that interpolation. It needs no slope and
no monotonicity, and for a bounded map it cannot cycle or run away.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from northsea.solvers.tape import Array

Reply = TypeVar("Reply")

# A smaller entry of a pivot column is rounding.
_LEAST_PIVOT = 1e-11


@dataclass(frozen=True, eq=False)
class Mixture(Generic[Reply]):
    """Weights that give the corners of one simplex the same mean as their images."""

    weights: Array
    replies: list[Reply]


def fixed_point(
    image: Callable[[Array], tuple[Array, Reply]], start: Array, mesh: Array, most_calls: int
) -> Mixture[Reply] | None:
    """`image(point)` gives the mapped point and anything to be kept with it.

    Simplices are `mesh` wide on each axis. None if `most_calls` of `image` are not enough.
    """
    size = len(start)
    # Uneven weights place the start where no two pivots tie.
    uneven = np.sqrt(np.arange(size + 1) + np.pi)
    centre = 1 - np.cumsum(uneven / uneven.sum())[:size]

    # A last axis joins two copies of space: on level 0 the map is constant, and gives the start.
    simplex = _Simplex(size + 1)
    replies: dict[tuple[int, ...], tuple[Array, Reply]] = {}

    def column(corner: tuple[int, ...]) -> Array:
        offset = np.array(corner[:-1]) - centre
        if not corner[-1]:
            return np.append(1.0, -offset)
        if corner not in replies:
            replies[corner] = image(start + mesh * offset)
        return np.append(1.0, (replies[corner][0] - start) / mesh - offset)

    *face, entering = simplex.corners
    basis = np.column_stack([column(corner) for corner in face])
    target = np.eye(size + 1)[0]
    # Pivots on level 0 call nothing, so they need a limit of their own.
    for _ in range(most_calls * (size + 2)):
        new = column(entering)
        weights, shift = np.linalg.solve(basis, np.column_stack([target, new])).T
        falling = (shift > _LEAST_PIVOT * np.abs(shift).max()).nonzero()[0]
        place = falling[np.argmin(weights[falling] / shift[falling])]
        leaving, face[place], basis[:, place] = face[place], entering, new
        if all(corner[-1] for corner in face):
            weights = np.maximum(np.linalg.solve(basis, target), 0)
            return Mixture(weights / weights.sum(), [replies[corner][1] for corner in face])
        entering = simplex.replace(leaving)
        if len(replies) >= most_calls or entering[-1] < 0:
            break
    return None


class _Simplex:
    """One of Freudenthal's triangulation: each corner is a unit step on from the one before."""

    def __init__(self, size: int) -> None:
        self.corners = [(1,) * steps + (0,) * (size - steps) for steps in range(size + 1)]

    def replace(self, corner: tuple[int, ...]) -> tuple[int, ...]:
        """Flips to the neighbour across the face opposite `corner`, and gives its new corner."""
        corners = self.corners
        place = corners.index(corner)
        before, after = corners[place - 1], corners[(place + 1) % len(corners)]
        new = tuple(a + b - c for a, b, c in zip(before, after, corner, strict=True))
        del corners[place]
        corners.insert(len(corners) if place == 0 else 0 if place == len(corners) else place, new)
        return new
