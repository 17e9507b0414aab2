"""What a reader must know about an optimised plan before acting on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from northsea.analyses.optimisation.planner import Planner, Start
from northsea.analyses.optimisation.replay import Replay
from northsea.solvers.ipopt import has_ipopt, install_advice

# The search stops near the ceiling as often as on it.
_NEAR = 0.995
# A rise in the discarded part of the catch that is worth a warning.
_MORE_DISCARDS = 0.05


def plan_warnings(planner: Planner, plan: Replay, starts: Sequence[Start]) -> Iterator[str]:
    scenario = planner.scenario
    keys, market = scenario.optimise, scenario.market
    if keys.objective == "profit" and market.method != "fixed":
        yield (
            "Profit alone rewards holding back supply: fleets gain what buyers lose. To count "
            "buyers too, set optimise.objective=welfare."
        )
    if market.method == "demand-system":
        scales = planner.replayer.fishery.of_species(
            np.array([y.market.price_scale for y in plan.years[1:]])
        )
        if (reached := scales >= _NEAR * market.price_ceiling).any():
            species = np.array(planner.replayer.fishery.species)[reached.any(axis=0)]
            yield (
                f"The plan takes prices to their ceiling of {market.price_ceiling:g} times the "
                f"base price ({', '.join(species)}). That assumption, market.price_ceiling, then "
                "decides the plan and its gain."
            )
    discarded, before = _discarded(plan), _discarded(planner.baseline)
    if discarded > before + _MORE_DISCARDS:
        yield (
            f"Under the plan fleets discard {discarded:.0%} of their catch, against {before:.0%} "
            "under the baseline: they fish on when a quota is full. See fleet.landing_obligation."
        )
    if np.isfinite(plan.levers.salmon_cap_t).any():
        yield "No objective counts what the plan's salmon cap costs farms and their buyers."
    if not keys.terminal_condition:
        yield "The terminal condition is off, so the plan's last years may mine the stocks."
    if planner.has_nlp and not has_ipopt():
        yield (
            "Ipopt is not installed, so the multi-year NLP was left out. The plan comes from the "
            f"search alone, and a better one may exist. {install_advice()}"
        )
    if failed := [start for start in starts if start.optimum is None]:
        yield (
            f"{len(failed)} of the multi-year NLP's {len(starts)} starts did not converge, and "
            f"gave no plan. {failed[0].fault}"
        )


def _discarded(plan: Replay) -> float:
    caught_t = sum(year.plan.catch_t.sum() for year in plan.years)
    landed_t = sum(year.plan.landings_t.sum() for year in plan.years)
    return float(1 - landed_t / caught_t) if caught_t else 0.0
