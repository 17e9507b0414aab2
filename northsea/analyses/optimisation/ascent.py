"""Sequential linear programming on the yearly loop itself, for models that run in batches.

One batch moves each lever of each year up and down, which gives the gradients on both sides. They
differ at the kinks where a quota starts to bind or discarding stops, and the best TAC is often on
one: a quasi-Newton method overshoots there. HiGHS mixes the moves, and a second batch tries the
mix at several lengths. Each lever's step grows while it keeps its direction, and else shrinks.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from northsea.analyses.optimisation.aim import Aim, usual_size
from northsea.analyses.optimisation.batches import Variants, run_variants
from northsea.analyses.optimisation.choices import Choices
from northsea.analyses.optimisation.levers import Levers
from northsea.analyses.optimisation.limits import TOLERANCE
from northsea.analyses.optimisation.mixing import best_weights
from northsea.analyses.optimisation.objectives import objective_value
from northsea.analyses.optimisation.replay import Replay, Replayer
from northsea.errors import SolverError
from northsea.fishery.arrays import Array, ratio

_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.2, 1e-3, 0.6
_GROWTH, _SHRINKAGE = 1.5, 0.5
_REACHES = (1.0, 0.5, 0.25, 0.1)
# Multiples of what the straight-line sums missed, to allow for when a mix breaks a limit.
_ALLOWANCES = (1.05, 1.5, 3.0)
# Prices must settle well within the differences that gradients are taken from.
_GRADIENT_TOLERANCE = 1e-7
# In runs. The gradients count the same however many levers there are, so all get as many steps.
_GRADIENTS_COST, _TRIALS_COST = 9, 2
# Of the mean stock's revenue: the charge for the square of a yearly change in a TAC. A 30% swing
# costs 0.09%, which removes the swings that gain next to nothing.
_SWING_CHARGE = 0.01
# It has settled when this many steps together gain less than this part of the usual size.
_PATIENCE, _LEAST_GAIN = 4, 1e-5


@dataclass(frozen=True, eq=False)
class _Moves:
    """By move: its steps, its gain, and (as the last axis) its effect on each limit's margin."""

    steps: Array
    gains: Array
    margins: Array


class Ascent:
    def __init__(
        self,
        replayer: Replayer,
        choices: Choices,
        aim: Aim,
        start: Replay,
        on_trial: Callable[[], object],
    ) -> None:
        self._replayer, self._choices, self._aim, self._on_trial = replayer, choices, aim, on_trial
        self.plans = [start]
        self.settled = False
        self._size = usual_size(aim.objective, replayer.baseline, aim.discount_rate)
        self._steps, self._last = np.zeros((2, *choices.shape))
        self._steps[:, choices.tacs + choices.cuts + choices.salmon] = _FIRST_STEP

    @property
    def best(self) -> Replay:
        return self.plans[-1]

    def run(self, last_cost: float, until_met: bool) -> None:
        """Until the replayer's cost is `last_cost`, it settles or, if asked, limits are kept."""
        progress = [self._standing(self.best)]
        while self._replayer.cost < last_cost and not self.settled:
            if until_met and self._aim.is_met_by(self.best):
                return
            self._on_trial()
            try:
                self._adapt(self._step(self._gradients()))
            except SolverError:  # some variant cannot be run, so stay nearer to the plan
                self._adapt(np.zeros_like(self._steps))
            progress.append(self._standing(self.best))
            if len(progress) > _PATIENCE and self._steps.mean() < _FIRST_STEP / 8:
                gains = np.subtract(progress[-1], progress[-1 - _PATIENCE])
                self.settled = bool(np.abs(gains).max() < _LEAST_GAIN)

    def _gradients(self) -> _Moves:
        plan, steps = self.best, []
        moved = [plan.levers]
        for t, lever in np.argwhere(self._steps):
            for sign in (1, -1):
                step = np.zeros_like(self._steps)
                step[t, lever] = sign * self._steps[t, lever]
                levers = self._choices.shifted(plan, step)
                if levers.years_shared_with(plan.levers) < len(step):
                    moved.append(levers)
                    steps.append(step)
        self._replayer.cost += _GRADIENTS_COST
        batch = run_variants(self._replayer, plan, moved, _GRADIENT_TOLERANCE)
        merits, margins = self._measure(batch)
        margins = margins[:, 1:] - margins[:, :1]
        return _Moves(np.reshape(steps, (-1, *self._steps.shape)), merits[1:] - merits[0], margins)

    def _step(self, moves: _Moves) -> Array:
        """Keeps the best mix of `moves` if it helps, and gives its steps."""
        plan, margins = self.best, self._aim.margins(self.best)
        if not len(moves.gains):
            return np.zeros_like(self._steps)
        mixes = [best_weights(moves.gains, moves.margins, margins, reach) for reach in _REACHES]
        batch = self._trials(moves, mixes)
        found = self._ranked(batch, mixes)
        merits, reached = self._measure(batch)
        corrected = [
            best_weights(moves.gains, moves.margins, margins + allowance * missed, reach)
            for reach, mix, merit, ends in zip(_REACHES, mixes, merits, reached.T, strict=True)
            if (ends < -TOLERANCE).any() and (True, 0.0, merit) > max(x[0] for x in found)
            if (missed := np.minimum(ends - margins - moves.margins @ mix, 0)).min() < -TOLERANCE
            for allowance in _ALLOWANCES
        ]
        if corrected:
            found += self._ranked(self._trials(moves, corrected), corrected)
        rank, batch, member, mix = max(found, key=lambda each: each[0])
        if rank <= (plan.converged, *self._standing(plan)):
            return np.zeros_like(self._steps)
        self.plans.append(batch.replay(member, self._replayer))
        return np.tensordot(mix, moves.steps, 1)

    def _trials(self, moves: _Moves, mixes: Sequence[Array]) -> Variants:
        """In round figures and at the scenario's own tolerance, so that a replay agrees."""
        choices, plan = self._choices, self.best
        variants = [choices.shifted(plan, np.tensordot(mix, moves.steps, 1)) for mix in mixes]
        self._replayer.cost += _TRIALS_COST
        tolerance = self._replayer.scenario.market.tolerance
        return run_variants(self._replayer, plan, variants, tolerance, choices.allowed_tacs_t)

    def _ranked(
        self, batch: Variants, mixes: Sequence[Array]
    ) -> list[tuple[tuple[bool, float, float], Variants, int, Array]]:
        merits, margins = self._measure(batch)
        short = np.where(margins < -TOLERANCE, margins, 0).sum(axis=0).round(9)
        ranks = zip(batch.converged.tolist(), short.tolist(), merits.tolist(), strict=True)
        return [(rank, batch, member, mixes[member]) for member, rank in enumerate(ranks)]

    def _adapt(self, taken: Array) -> None:
        used = ratio(np.abs(taken), self._steps)
        reach = used.max()
        onward = (used > 0.99 * reach) & (taken * self._last >= 0)
        factor = np.where(onward, min(_GROWTH, 2.4 * reach), _SHRINKAGE).clip(_SHRINKAGE)
        self._steps = (self._steps * factor).clip(_LEAST_STEP, _MOST_STEP) * (self._steps > 0)
        self._last = taken

    def _measure(self, batch: Variants) -> tuple[Array, Array]:
        """Each variant's merit, and its margins by limit."""
        margins = [limit.margin(batch.figures) for limit in self._aim.limits]
        merits = self._merit(batch)
        return merits, np.reshape(margins, (len(margins), len(merits)))

    def _standing(self, plan: Replay) -> tuple[float, float]:
        return -round(self._aim.shortfall(plan), 9), float(self._merit(plan))

    def _merit(self, plan: Replay | Variants) -> Array:
        value = objective_value(self._aim.objective, plan.figures, self._aim.discount_rate)
        return value / self._size - _SWING_CHARGE * _swings(plan.levers, self._aim.discount_rate)


def _swings(levers: Levers, discount_rate: float) -> Array:
    """The discounted mean square of TAC changes. The first TACs may break with the base year's."""
    tac_t = levers.tac_t
    change = ratio(np.diff(tac_t, axis=0), (tac_t[1:] + tac_t[:-1]) / 2)
    discount = (1 + discount_rate) ** -np.arange(len(tac_t) + 1.0)
    return np.tensordot(discount[2:] / discount.sum(), (change**2).mean(axis=1), 1)
