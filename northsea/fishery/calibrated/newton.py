"""The lease prices that clear each pool's quotas, by projected Newton on the dual.

Each pool stops when it has cleared, so its answer does not depend on the others.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from northsea.errors import SolverError
from northsea.fishery.arrays import Array, Flags, dot
from northsea.fishery.calibrated.pools import Pools

# Of the catch at usual days. A quota that is smaller still is as good as none.
_TOLERANCE, _NO_QUOTA = 1e-10, 1e-8
_MOST_TRIALS = 1000
_ENOUGH_DECREASE = 1e-4
# A change in the dual that is this small a part of it may be rounding.
_ROUNDING = 1e-11
# Where the dual is flat, a step is about this many times the price.
_FIRST_REACH, _MOST_REACH = 10.0, 1e12
# Of the curvature through days. It keeps the matrix regular where nothing can be avoided.
_LEAST_DIAGONAL = 1e-10


def clear(pools: Pools, start: Array, price: Array) -> Array:
    """By pool and species, from `start`. `price` gives the size of a lease price."""
    usual_t = dot(pools.per_day_t.swapaxes(-1, -2), pools.usual_days)
    closed = np.isinf(pools.most_lease) & (usual_t > 0) & (pools.allowed_t <= _NO_QUOTA * usual_t)
    most_lease = np.where(closed | (usual_t == 0), 0.0, pools.most_lease)
    # With no quota and no discarding, whoever would catch the stock stays in port.
    shut = ((pools.per_day_t > 0) & closed[:, np.newaxis]).any(axis=-1)
    free = replace(pools, usual_days=pools.usual_days * ~shut, most_lease=most_lease)
    lease = _descend(free, np.minimum(start, most_lease), usual_t + pools.allowed_t, price)
    if (rows := closed.any(axis=-1)).any():
        lease[rows] = _lowest_to_shut(pools.take(rows), lease[rows], closed[rows])
    return lease


@dataclass(eq=False)
class _Search:
    """Where the pools that have not yet cleared stand."""

    rows: NDArray[np.intp]
    size_t: Array
    price: Array
    lease: Array
    # The dual there, its slope and its curvature.
    value: Array
    slack_t: Array
    diagonal: Array
    through_days: Array
    # The step to try, whether it is to be worked out anew, and how far a flat dual lets it go.
    step: Array
    moved: Flags
    reach: Array

    def take(self, rows: Any) -> "_Search":
        return _Search(*(each[rows] for each in vars(self).values()))

    def gap(self, most_lease: Array) -> Array:
        """By pool: the largest excess or slack that a lease price could still remove."""
        slack_t = self.slack_t
        held = ((self.lease <= 0) & (slack_t > 0)) | ((self.lease >= most_lease) & (slack_t < 0))
        return np.abs(np.where(held, 0.0, slack_t) / self.size_t).max(axis=-1)


def _descend(pools: Pools, lease: Array, size_t: Array, price: Array) -> Array:
    """Each pass makes one trial in every pool: a new Newton step, or a shorter last one."""
    found, count = lease.copy(), len(lease)
    at = _Search(
        np.arange(count),
        np.where(size_t > 0, size_t, 1.0),
        price,
        lease,
        *_evaluate(pools, lease),
        step=np.zeros_like(lease),
        moved=np.ones(count, bool),
        reach=np.full(count, _FIRST_REACH),
    )
    for _ in range(_MOST_TRIALS):
        gap = at.gap(pools.most_lease)
        if not (going := gap > _TOLERANCE).all():
            found[at.rows] = at.lease
            if not going.any():
                return found
            pools, at, gap = pools.take(going), at.take(going), gap[going]
        step = _newton_step(at, pools.most_lease, gap)
        at.step = np.where(at.moved[:, np.newaxis], step, at.step)

        trial = np.clip(at.lease + at.step, 0, pools.most_lease)
        there = _evaluate(pools, trial)
        slope, end_slope = (((trial - at.lease) * x).sum(axis=-1) for x in (at.slack_t, there[1]))
        at.moved, shorter = _judge(at.value, there[0], slope, end_slope)
        at.step *= shorter[:, np.newaxis]
        # A step that ends as steep as it began was held back by the damping.
        at.reach = np.minimum(at.reach * 4.0 ** (at.moved & (end_slope < slope / 2)), _MOST_REACH)

        before = (at.lease, at.value, at.slack_t, at.diagonal, at.through_days)
        if (stayed := (~at.moved).nonzero()[0]).size:
            for new, old in zip((trial, *there), before, strict=True):
                new[stayed] = old[stayed]
        at.lease, at.value, at.slack_t, at.diagonal, at.through_days = trial, *there
    raise SolverError("Newton's method found no lease prices that clear the quotas.")


def _evaluate(pools: Pools, lease: Array) -> tuple[Array, Array, Array, Array]:
    reply = pools.reply(lease)
    return pools.dual(lease, reply), pools.allowed_t - reply.catch_t, *pools.curvature(reply)


def _newton_step(at: _Search, most_lease: Array, gap: Array) -> Array:
    """A price that its own curvature would take to a bound goes there; the rest move together."""
    of_days = np.einsum("nks,nks->ns", at.through_days, at.through_days)
    damping = (gap / at.reach)[:, np.newaxis] * at.size_t / (at.price + at.lease)
    diagonal = at.diagonal + damping + _LEAST_DIAGONAL * of_days
    alone = at.lease - at.slack_t / (diagonal + of_days)
    bound = np.clip(alone, 0, most_lease)
    free = (bound == alone) & (most_lease > 0)
    together = _solve(diagonal, at.through_days * free[:, np.newaxis], -at.slack_t * free)
    return np.where(free, together, bound - at.lease)


def _solve(diagonal: Array, factor: Array, wanted: Array) -> Array:
    """(diag(d) + B'B) x = wanted, by Woodbury's identity if segments are fewer than species."""
    segments, species = factor.shape[1:]
    if segments >= species:
        matrix = factor.swapaxes(1, 2) @ factor
        np.einsum("nss->ns", matrix)[...] += diagonal
        return np.linalg.solve(matrix, wanted[..., np.newaxis])[..., 0].astype(float)
    scaled = factor / diagonal[:, np.newaxis]
    matrix = scaled @ factor.swapaxes(1, 2) + np.eye(segments)
    weights = np.linalg.solve(matrix, scaled @ wanted[..., np.newaxis])
    return wanted / diagonal - (scaled.swapaxes(1, 2) @ weights)[..., 0]


def _judge(value: Array, trial_value: Array, slope: Array, end_slope: Array) -> tuple[Flags, Array]:
    """Whether to take each trial, and else the part of its step to try next."""
    change = trial_value - value
    unclear = np.abs(change) <= _ROUNDING * np.abs(value)
    lower = np.where(unclear, end_slope <= -0.8 * slope, change <= _ENOUGH_DECREASE * slope)
    # The tangents at the two ends meet near the kink where a segment goes to port.
    bend = end_slope - slope
    meeting = (end_slope - change) / np.where(bend > 0, bend, np.inf)
    return lower & (slope < 0), np.where(unclear, 0.5, np.clip(meeting, 0.1, 0.7))


def _lowest_to_shut(pools: Pools, lease: Array, closed: Flags) -> Array:
    """The lowest prices of closed stocks at which those who catch them stay in port.

    A segment that catches several is kept in by the last of them.
    """
    catches = (pools.per_day_t > 0) & closed[:, np.newaxis] & (pools.usual_days > 0)[..., None]
    for s in np.flatnonzero(closed.any(axis=0)):
        ours = catches[..., s] & ~catches[..., s + 1 :].any(axis=-1)
        # A margin is convex and falling in L, so Newton climbs to its root from below.
        for _ in range(_MOST_TRIALS):
            reply = pools.reply(lease)
            earning = ours & (reply.margin > _TOLERANCE * pools.base_margin)
            if not earning.any():
                break
            rise = reply.margin / np.where(earning, reply.per_day_t[..., s], np.inf)
            lease[:, s] += rise.max(axis=-1) * (1 + 1e-12)
    return lease
