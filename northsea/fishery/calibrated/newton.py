"""The lease prices that clear each pool's quotas, by projected Newton on the dual.

Each pool stops when it has cleared, so its answer does not depend on the others.
"""

from dataclasses import replace

import numpy as np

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


def _descend(pools: Pools, lease: Array, size_t: Array, price: Array) -> Array:
    """Each pass makes one trial in every pool: a new Newton step, or a shorter last one."""
    found, rows = lease.copy(), np.arange(len(lease))
    size_t = np.where(size_t > 0, size_t, 1.0)
    reply = pools.reply(lease)
    value, slack_t = pools.dual(lease, reply), pools.allowed_t - reply.catch_t
    hessian, reach = pools.curvature(reply), np.full(len(lease), _FIRST_REACH)
    step, moved = np.zeros_like(lease), np.ones(len(lease), bool)
    for _ in range(_MOST_TRIALS):
        held = ((lease <= 0) & (slack_t > 0)) | ((lease >= pools.most_lease) & (slack_t < 0))
        gap = np.abs(np.where(held, 0.0, slack_t) / size_t).max(axis=-1)
        if (done := ~(gap > _TOLERANCE)).any():
            found[rows[done]] = lease[done]
            if done.all():
                return found
            pools, go = pools.take(~done), ~done
            state = (rows, lease, value, slack_t, hessian, reach, step, moved, size_t, price, gap)
            rows, lease, value, slack_t, hessian, reach, step, moved, size_t, price, gap = (
                each[go] for each in state
            )
        damping = (gap / reach)[:, np.newaxis] * size_t / (price + lease)
        at = (lease, pools.most_lease, slack_t, hessian, damping)
        step[moved] = _newton_step(*(each[moved] for each in at))

        trial = np.clip(lease + step, 0, pools.most_lease)
        reply = pools.reply(trial)
        trial_value, trial_slack_t = pools.dual(trial, reply), pools.allowed_t - reply.catch_t
        slopes = [((trial - lease) * each).sum(axis=-1) for each in (slack_t, trial_slack_t)]
        moved, shorter = _judge(value, trial_value, *slopes)

        # A step that ends as steep as it began was held back by the damping.
        reach = np.where(moved & (slopes[1] < slopes[0] / 2), 4 * reach, reach).clip(0, _MOST_REACH)
        step *= shorter[:, np.newaxis]
        lease[moved], value[moved] = trial[moved], trial_value[moved]
        slack_t[moved], hessian[moved] = trial_slack_t[moved], pools.curvature(reply)[moved]
    raise SolverError("Newton's method found no lease prices that clear the quotas.")


def _newton_step(
    lease: Array, most_lease: Array, slack_t: Array, hessian: Array, damping: Array
) -> Array:
    """A price that its own curvature would take to a bound goes there; the rest move together."""
    own = np.einsum("nss->ns", hessian) * (1 + 1e-12) + damping
    alone = lease - slack_t / own
    bound = np.clip(alone, 0, most_lease)
    free = (bound == alone) & (most_lease > 0)
    matrix = hessian * (free[:, np.newaxis] & free[..., np.newaxis])
    np.einsum("nss->ns", matrix)[...] = np.where(free, own, 1.0)
    wanted = np.where(free, -slack_t, bound - lease)
    return np.linalg.solve(matrix, wanted[..., np.newaxis])[..., 0]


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
