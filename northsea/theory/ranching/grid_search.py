"""A coarse dynamic programme for the cooperative plan. It finds the right cycle to refine."""

import numpy as np

from northsea.theory.numerics import Array
from northsea.theory.ranching import model
from northsea.theory.ranching.cooperation import joint_profit
from northsea.theory.ranching.parameters import Ranching

STOCK_POINTS, EFFORT_POINTS = 70, 51


class GridPolicy:
    """Values on a grid of wild spawners Z and smolts S, worked back from the last period."""

    def __init__(self, m: Ranching) -> None:
        self.m = m
        spacing = np.linspace(0, 1, STOCK_POINTS) ** 2  # recruitment bends most near zero
        self.Z, self.S = spacing / m.b_wild, spacing / m.b  # recruits never reach 1/b
        self.Z[-1], self.S[-1] = max(self.Z[-1], m.X0), max(self.S[-1], m.W0)
        X, W = model.wild_recruits(m, self.Z), model.ranch_recruits(m, self.S)
        E = np.linspace(0, m.Emax, EFFORT_POINTS)[:, None]
        to_Z = _weights(self.Z, (1 - E) * X)
        to_S = _weights(self.S, (1 - m.delta * E) * W).transpose(0, 2, 1)
        profit = joint_profit(m, X[:, None], W, E[:, :, None], 0.0)
        release = joint_profit(m, 0.0, 0.0, 0.0, self.S)

        value = np.zeros((STOCK_POINTS, STOCK_POINTS))
        self._worth: list[Array] = []  # of leaving Z and S, for each period
        for _ in range(m.T):
            self._worth.insert(0, release + m.alpha * value)
            # Any release up to the fish that return is open, hence the running maximum.
            best_release = np.maximum.accumulate(self._worth[0], axis=1)
            value = (profit + to_Z @ best_release @ to_S).max(axis=0)

    def controls(self, first: int, periods: int, X: float, W: float) -> Array:
        """Effort and the share of returning fish released, from X and W in period `first`."""
        m, rows = self.m, []
        E = np.linspace(0, m.Emax, 4 * EFFORT_POINTS)
        for worth in self._worth[first : first + periods]:
            returning = (1 - m.delta * E) * W
            by_release = _weights(self.Z, (1 - E) * X) @ worth
            later = np.maximum.accumulate(by_release, axis=1) * _weights(self.S, returning)
            best = int(np.argmax(joint_profit(m, X, W, E, 0.0) + later.sum(axis=1)))
            releases = np.minimum(self.S, returning[best])
            S = releases[np.argmax(np.interp(releases, self.S, by_release[best]))]
            rows.append((E[best], S / returning[best] if returning[best] else 0.0))
            X, W = model.wild_recruits(m, (1 - E[best]) * X), model.ranch_recruits(m, S)
        return np.array(rows)


def _weights(grid: Array, points: Array) -> Array:
    """Linear interpolation as a matrix: the last axis weights the grid's values."""
    place = np.interp(points, grid, np.arange(len(grid)))
    return np.maximum(0, 1 - np.abs(place[..., None] - np.arange(len(grid))))
