"""Plans run through the yearly loop, where fleets follow their own margins. The replay decides."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from northsea.analyses.optimisation.levers import Levers, plan_scenario
from northsea.analyses.optimisation.objectives import Figures, Sales, consumer_surplus
from northsea.errors import SolverError
from northsea.fishery.arrays import Array, Fishery, ratio
from northsea.fishery.quotas import net_leased_t
from northsea.inputs.scenario import Scenario
from northsea.simulation.market import open_market
from northsea.simulation.years import Year, simulate

# A year costs about as much as this many price rounds, on top of its own. The usual year has two.
_OVERHEAD, _USUAL_ROUNDS = 3, 2
_NONLINEAR_WEIGHT = 10
# A trial with a year that needs more is dropped.
_MOST_TRIAL_ROUNDS = 400
_SURPLUS_POINTS = 12


@dataclass(frozen=True, eq=False)
class Replay:
    levers: Levers
    years: list[Year]
    figures: list[Figures]

    @property
    def converged(self) -> bool:
        return all(year.converged for year in self.years)


class Replayer:
    """Runs the starting scenario, which is the baseline, and then any variant of it.

    `cost` adds up the work done, in ordinary runs. Unlike a clock, it gives a slow machine as long
    a search as a fast one.
    """

    def __init__(self, fishery: Fishery, scenario: Scenario) -> None:
        self.fishery, self.scenario = fishery, scenario
        self.count, self.cost = 0, 0.0
        keys = scenario.optimise
        self.counts_surplus = "welfare" in (keys.objective, keys.frontier)
        self._counts_leases = keys.no_country_worse_off and scenario.fleet.quota_trade
        self._baseline_years = years = simulate(fishery, scenario, shadow_prices=True)
        self._market = open_market(fishery, scenario)
        self.baseline = self._replay(years)

    def trial(self, levers: Levers, like: Replay | None = None) -> Replay | None:
        """Takes the first years from `like` where it can. None if the yearly loop fails."""
        like = like or self.baseline
        shared = 1 + levers.years_shared_with(like.levers)
        self.count += 1
        try:
            years = simulate(
                self.fishery,
                plan_scenario(self.fishery, self.scenario, levers),
                shadow_prices=self._counts_leases,
                after=like.years[:shared],
                most_rounds=_MOST_TRIAL_ROUNDS,
            )
        except SolverError:
            self.cost += 1
            return None
        rounds = sum(_OVERHEAD + year.rounds for year in years[shared:]) + _OVERHEAD
        weight = 1 if self.scenario.harvest.effort_elasticity == 1 else _NONLINEAR_WEIGHT
        self.cost += weight * rounds / (_OVERHEAD + _USUAL_ROUNDS) / len(years)
        return self._replay(years, levers, like.figures[:shared])

    def confirmed(self, levers: Levers) -> Replay:
        """The plan exactly as `northsea run` runs it."""
        scenario = plan_scenario(self.fishery, self.scenario, levers)
        return self._replay(simulate(self.fishery, scenario, shadow_prices=True), levers)

    def rule(self, rule: str) -> Replay:
        """The starting scenario with every stock under `rule`, within any limit on TAC changes."""
        tac, most = self.scenario.tac, self.scenario.optimise.max_tac_change
        keys: dict[str, object] = {"rule": rule}
        if most is not None:
            keys |= {"max_change": most, "cap_only_above_trigger": False}
        stocks = {name: stock.model_copy(update=keys) for name, stock in tac.species.items()}
        tac = tac.model_copy(update=keys | {"species": stocks})
        scenario = self.scenario.model_copy(update={"tac": tac})
        return self._replay(simulate(self.fishery, scenario, shadow_prices=True))

    def sales(self, year: Year) -> Sales:
        price = self.fishery.price[self.fishery.country_of]
        return Sales(
            year.market.supply_t,
            year.market.price_scale,
            (price * year.plan.landings_t).sum(axis=0),
        )

    def _replay(
        self, years: list[Year], levers: Levers | None = None, known: Sequence[Figures] = ()
    ) -> Replay:
        figures = [*known, *(self._figures(years, t) for t in range(len(known), len(years)))]
        return Replay(levers or Levers.of_run(years), years, figures)

    def _figures(self, years: Sequence[Year], t: int) -> Figures:
        year = years[t]
        tac_t, last_t = (each.season.tac_t.sum(axis=0) for each in (year, years[max(t - 1, 0)]))
        return Figures(
            next_biomass_t=year.left.ssb_t,
            # As under `tac.max_change`, a zero TAC reopens freely.
            tac_change=ratio(tac_t - last_t, last_t),
            economic_profit=self._national_profit(year),
            consumer_surplus=self._surplus(t, year) if self.counts_surplus else np.nan,
            landings_t=year.plan.landings_t.sum(),
            employment=year.accounts.employment.sum(),
        )

    def _national_profit(self, year: Year) -> Array:
        """Less what each country pays for leased quota, where a limit depends on that."""
        profit = self.fishery.by_country(year.accounts.economic_profit)
        if not self._counts_leases:
            return profit
        assert year.shadow_price is not None
        leased_t = net_leased_t(year.season.tac_t, self.fishery.by_country(year.plan.landings_t))
        return profit - (leased_t * year.shadow_price).sum(axis=1)

    def _surplus(self, t: int, year: Year) -> float:
        before, prices = self._baseline_years[t], partial(self._price_scale, year.season.year)
        return consumer_surplus(self.sales(before), self.sales(year), prices, _SURPLUS_POINTS)

    def _price_scale(self, year: int, supply_t: Array) -> Array:
        return self._market.prices.scales(self._market.relative_supply(year, supply_t))
