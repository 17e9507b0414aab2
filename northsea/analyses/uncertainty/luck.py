"""Random numbers that depend on names, and not on the order in which they are asked for.

So scenarios share their luck whatever else differs between them, a source that is switched off
leaves the others' numbers alone, and it does not matter which process runs a draw. They are read
from a hash of the names: numpy's generators are slow to start, and may change between versions.
"""

import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import shake_128
from statistics import NormalDist

import numpy as np

from northsea.fishery.arrays import Array

MORRIS_LEVELS = 4
_QUANTILE = NormalDist().inv_cdf
# The middle of each quarter of the normal distribution.
_GRID = [_QUANTILE((i + 0.5) / MORRIS_LEVELS) for i in range(MORRIS_LEVELS)]


@dataclass(frozen=True)
class Luck:
    """One draw's independent standard normals.

    An input that has a value in `point` gets other numbers for every other value, and the rest
    stay as they are. That lets one column of a Sobol design stand for a whole path of shocks.
    """

    seed: int
    draw: int
    point: Mapping[str, float] = field(default_factory=dict)

    def normals(self, input_: str, labels: Sequence[object], count: int = 1) -> Array:
        """`count` rows, and a column for each label. More rows leave the first ones as they are."""
        return np.array([self._column(input_, label, count) for label in labels]).T

    def normal(self, input_: str) -> float:
        return self._column(input_, "", 1)[0]

    def _column(self, input_: str, label: object, count: int) -> list[float]:
        return list(map(_QUANTILE, self._uniforms(count, input_, label, self.point.get(input_))))

    def _uniforms(self, count: int, *names: object) -> list[float]:
        """Strictly between 0 and 1."""
        digest = shake_128(ascii((self.seed, self.draw, *names)).encode()).digest(4 * count)
        return [(word + 0.5) / 2**32 for word in struct.unpack(f"<{count}I", digest)]


class MorrisLuck(Luck):
    """Normals on Morris's grid, where `point` holds each input's level from 0 to 1.

    The numbers of one input move together, each from its own start and so in its own direction,
    as in Morris's method for groups.
    """

    def _column(self, input_: str, label: object, count: int) -> list[float]:
        level = round(self.point[input_] * (MORRIS_LEVELS - 1))
        starts = (int(each * MORRIS_LEVELS) for each in self._uniforms(count, input_, label))
        return [_GRID[(start + level) % MORRIS_LEVELS] for start in starts]
