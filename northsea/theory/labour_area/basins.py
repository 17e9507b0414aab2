"""Where each start ends up. The paper leaves the basins of attraction open."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from northsea.errors import SolverError
from northsea.theory.labour_area.equilibria import Equilibrium, equilibria
from northsea.theory.labour_area.model import System, as_logs, log_paths
from northsea.theory.numerics import Array, is_stable

GRID_POINTS = 48
_ROUNDS = 24
_WORK = 10**7  # steps times starts in one round
_RUNAWAY = 25.0  # the log of a farm effort from which there is no way back


def limits(s: System, starts: ArrayLike) -> list[str | None]:
    """The equilibrium that each start reaches. None if it runs away or does not settle.

    Starts are followed until they are close to a point that attracts them. One that lacks a stock
    or an industry keeps lacking it, so it can end at a point that is unstable for other starts.
    """
    logs, points = as_logs(starts), equilibria(s)[0]
    present = np.isfinite(logs)
    faces, face_of = np.unique(present, axis=0, return_inverse=True)
    attracts = np.array([[_attracts(s, point, face) for point in points] for face in faces])
    attracts = attracts[face_of.ravel()]
    states = np.array([point.state for point in points])
    # Near means far nearer than any other equilibrium, each state in its own scale.
    scale = np.where(states.max(axis=0) > 0, states.max(axis=0), 1.0)
    gaps = np.abs((states[:, None] - states) / scale).max(axis=2)
    radius = 1e-3 * np.where(gaps > 0, gaps, 1.0).min(axis=1)

    reached = np.full(len(logs), -1)
    pending = np.flatnonzero(attracts.any(axis=1))
    for doubling in range(_ROUNDS):
        if not len(pending):
            break
        span = min(25.0 * 2**doubling, 20 / s.g5 if s.farms_unchecked else np.inf)
        steps = _WORK // (len(pending) + 200)
        try:
            logs[pending] = log_paths(s, logs[pending], [span], tolerance=1e-7, max_steps=steps)[0]
        except SolverError:  # the rest swing for too long to follow, and count as not settled
            break
        distance = np.abs((np.exp(logs[pending])[:, None] - states) / scale).max(axis=2)
        near = (distance < radius) & attracts[pending]
        settled = near.any(axis=1)
        reached[pending[settled]] = near.argmax(axis=1)[settled]
        gone = s.farms_unchecked & (logs[pending, -1] > _RUNAWAY)
        pending = pending[~settled & ~gone]
    return [points[index].name if index >= 0 else None for index in reached]


def basin_map(s: System, stock: float) -> tuple[Array, Array, list[str | None]]:
    """Starting fishery efforts, starting farm efforts and the limit of each pair, farms slowest."""
    states = np.array([point.state for point in equilibria(s)[0]])
    reach = 1.5 * np.where(states.max(axis=0) > 0, states.max(axis=0), 0.5)
    centres = (np.arange(GRID_POINTS) + 0.5) / GRID_POINTS
    eta, theta = reach[1] * centres, reach[2] * centres
    return eta, theta, limits(s, [(stock, boats, farms) for farms in theta for boats in eta])


def _attracts(s: System, point: Equilibrium, present: NDArray[np.bool_]) -> bool:
    if np.any(np.array(point.state)[~present]):
        return False
    within = s.jacobian(point.state)[np.ix_(present, present)]
    return not within.size or bool(is_stable(np.linalg.eigvals(within)))
