"""Random numbers that depend on names, and not on the order in which they are asked for.

So scenarios share their luck whatever else differs between them, a source that is switched off
leaves the others' numbers alone, and it does not matter which process runs a draw.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b
from statistics import NormalDist

import numpy as np

from northsea.fishery.arrays import Array

MORRIS_LEVELS = 4
# The middle of each quarter of the normal distribution.
_GRID = np.array([NormalDist().inv_cdf((i + 0.5) / MORRIS_LEVELS) for i in range(MORRIS_LEVELS)])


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
        return float(self._column(input_, "", 1)[0])

    def _column(self, input_: str, label: object, count: int) -> Array:
        return self._stream(input_, label, self.point.get(input_)).standard_normal(count)

    def _stream(self, *names: object) -> np.random.Generator:
        key = blake2b(ascii((self.seed, self.draw, *names)).encode(), digest_size=16).digest()
        return np.random.default_rng(int.from_bytes(key))


class MorrisLuck(Luck):
    """Normals on Morris's grid, where `point` holds each input's level from 0 to 1.

    The numbers of one input move together, each from its own start and so in its own direction,
    as in Morris's method for groups.
    """

    def _column(self, input_: str, label: object, count: int) -> Array:
        level = round(self.point[input_] * (MORRIS_LEVELS - 1))
        starts = self._stream(input_, label).integers(MORRIS_LEVELS, size=count)
        return _GRID[(starts + level) % MORRIS_LEVELS]
