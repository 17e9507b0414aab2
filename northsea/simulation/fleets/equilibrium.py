"""The harvest-price loop: a plan, and prices at which fleets have no reason to leave it.

The harvest LP jumps between corners, so the paper's plain iteration often cycles. Three searches
follow one another, each slower and surer than the last, and one test judges what they propose.
"""

from collections.abc import Iterator
from functools import partial

from northsea.fishery.arrays import Array
from northsea.inputs.scenarios.keys import MarketKeys
from northsea.simulation.fleets.behaviour import ACCURACY, Prices, Settlement
from northsea.simulation.fleets.programme import HarvestProgramme
from northsea.simulation.fleets.searches import Trial, damped_rounds, mixed_plans, plain_rounds

# At prices this much lower, a segment on the edge of break-even is out of the comparison.
EDGE_DISCOUNT = 2e-3

_PAPER_ROUNDS = 50
_PLAIN_ROUNDS = 2
_DAMPED_ROUNDS = 60
# Prices that moved less than this are the ones that the plan was made for.
_ROUNDING = 1e-9


def settle(
    fleets: HarvestProgramme, prices: Prices, start: Array, market: MarketKeys, most_rounds: int
) -> Settlement:
    """From the price scales `start`. Gives the last trial if none is within the tolerance."""
    if market.iteration == "plain":
        trials = _paper_trials(fleets, prices, start, market.tolerance)
    else:
        trials = _trials(fleets, prices, start, most_rounds)
    for trial in trials:
        exact = trial.optimal and trial.distance < _ROUNDING
        near = trial.distance < market.tolerance
        if exact or (near and is_equilibrium(fleets, trial)):
            return Settlement(trial.plan, trial.price_scale, trial.rounds, True)
        if trial.rounds >= most_rounds:
            break
    return Settlement(trial.plan, trial.price_scale, trial.rounds, is_equilibrium(fleets, trial))


def is_equilibrium(fleets: HarvestProgramme, trial: Trial) -> bool:
    """No segment makes a loss, and no plan has a higher gross margin, both to 0.1%."""
    plan, price_scale = trial.plan, fleets.fishery.of_species(trial.price_scale)
    accounts = fleets.accounts(plan, price_scale)
    losing = accounts.financial_profit < -ACCURACY * accounts.revenue
    if fleets.must_break_even and losing.any():
        return False

    def gap(scale: Array) -> float:
        best = fleets.accounts(fleets.best_plan(scale), scale).gross_margin.sum()
        return (best - fleets.accounts(plan, scale).gross_margin.sum()) / max(abs(best), 1)

    return gap(price_scale) <= ACCURACY or gap(price_scale * (1 - EDGE_DISCOUNT)) <= ACCURACY


def _trials(
    fleets: HarvestProgramme, prices: Prices, start: Array, most_rounds: int
) -> Iterator[Trial]:
    for last in plain_rounds(fleets, prices, start, _PLAIN_ROUNDS):
        yield last
    before = last
    for last in damped_rounds(fleets, prices, before, _DAMPED_ROUNDS):
        yield last
    passes = partial(is_equilibrium, fleets)
    if not passes(last):
        yield from mixed_plans(fleets, prices, last, most_rounds - last.rounds, passes)


def _paper_trials(
    fleets: HarvestProgramme, prices: Prices, start: Array, tolerance: float
) -> Iterator[Trial]:
    """The paper stops once prices move less than the tolerance, equilibrium or not."""
    for trial in plain_rounds(fleets, prices, start, _PAPER_ROUNDS):
        yield trial
        if trial.distance < tolerance:
            return
