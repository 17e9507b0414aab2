"""The yearly loop: salmon, harvest and prices, accounts, stocks, then management."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from northsea.errors import SolverError
from northsea.fishery import stocks
from northsea.fishery.accounts import Accounts, draw_up_accounts
from northsea.fishery.arrays import Array, Fishery
from northsea.fishery.catch import effective
from northsea.fishery.effort_rules import with_effort_rule
from northsea.fishery.farm_effects import FarmFactors, farm_factors
from northsea.fishery.fleet_policy import FleetPolicy
from northsea.fishery.management import Managers
from northsea.fishery.reference_points import ReferencePoints, reference_points
from northsea.fishery.season import Plan, Season
from northsea.inputs.scenario import Scenario
from northsea.inputs.scenario_types import in_year
from northsea.simulation.equilibrium import MOST_ROUNDS, settle
from northsea.simulation.fleets import Fleets
from northsea.simulation.market import Market
from northsea.solvers.cache import Solver, compiled

# Beyond this multiple of its base, the salmon equation has exploded and prices cannot be solved.
_MOST_SALMON = 1e9


@dataclass(frozen=True, eq=False)
class Disturbances:
    """What chance adds to a run. Arrays are multipliers by year and species.

    `growth_shock[t]` multiplies the biomass that year t leaves. In year t, TAC rules see the
    biomass of `assessment_lag` years before, times `assessment_error[t]`, and hold it against
    `reference_points` (by default the true ones).
    """

    growth_shock: Array | None = None
    assessment_error: Array | None = None
    assessment_lag: int = 0
    reference_points: ReferencePoints | None = None


@dataclass(frozen=True, eq=False)
class Year:
    season: Season
    plan: Plan
    accounts: Accounts
    farms: FarmFactors
    rounds: int
    converged: bool
    # By good: the species, then salmon.
    supply_t: Array
    relative_supply: Array
    price_scale: Array
    imbalance: Array
    # By species: the biomass left for next year.
    next_biomass_t: Array
    # By country and species, if asked for.
    shadow_price: Array | None


def simulate(
    fishery: Fishery,
    scenario: Scenario,
    disturbances: Disturbances | None = None,
    *,
    shadow_prices: bool = False,
    solver: Solver = compiled,
    after: Sequence[Year] = (),
    most_rounds: int = MOST_ROUNDS,
) -> list[Year]:
    """All the scenario's years, carrying on from those in `after`.

    A year that has not settled within `most_rounds` harvest solves is left unconverged.
    """
    run = _Run(fishery, scenario, disturbances or Disturbances(), solver, after)
    for year in range(fishery.base_year + len(after), fishery.base_year + scenario.years):
        try:
            run.add_year(year, shadow_prices, most_rounds)
        except SolverError as error:
            raise SolverError(f"Scenario '{scenario.name}', year {year}: {error}") from error
    return run.years


class _Run:
    def __init__(
        self,
        fishery: Fishery,
        scenario: Scenario,
        chance: Disturbances,
        solver: Solver,
        after: Sequence[Year],
    ) -> None:
        self.years = list(after)
        self._fishery, self._scenario, self._chance = fishery, scenario, chance
        self._fleets = Fleets(fishery, scenario, solver)
        self._market = Market(fishery, scenario.market, solver)
        self._policy = FleetPolicy(fishery, scenario.fleet)
        points = chance.reference_points or reference_points(fishery, scenario.stocks.predation)
        self._managers = Managers(fishery, scenario.tac, points)
        self._biomass_t = [fishery.biomass_t, *(year.next_biomass_t for year in after)]
        self._cumulative_salmon_t = sum(
            (year.supply_t[-1] for year in after), fishery.salmon.cumulative_production_t
        )

    def add_year(self, year: int, shadow_prices: bool, most_rounds: int) -> None:
        fishery, scenario = self._fishery, self._scenario
        start = self.years[-1].price_scale if self.years else np.ones(len(fishery.goods))
        salmon_t = self._salmon_t(year, start[-1])
        farms = farm_factors(fishery, scenario.salmon, salmon_t)
        season = self._season(year, farms)

        self._fleets.begin(season)
        prices = partial(self._prices, year, salmon_t)
        outcome = settle(self._fleets, prices, start, scenario.market, most_rounds)
        plan, scale = outcome.plan, outcome.price_scale
        supply_t = np.append(plan.landings_t.sum(axis=0), salmon_t)
        relative_supply = self._market.relative_supply(year, supply_t)

        self._biomass_t.append(self._next_biomass_t(plan, farms))
        self._cumulative_salmon_t += salmon_t
        all_boats = scenario.fleet.boats == "all"
        self.years.append(
            Year(
                season=season,
                plan=plan,
                accounts=draw_up_accounts(fishery, season, plan, scale[:-1], all_boats),
                farms=farms,
                rounds=outcome.rounds,
                converged=outcome.converged,
                supply_t=supply_t,
                relative_supply=relative_supply,
                price_scale=scale,
                imbalance=self._market.prices.imbalance(relative_supply, scale),
                next_biomass_t=self._biomass_t[-1],
                shadow_price=self._fleets.shadow_prices(scale[:-1]) if shadow_prices else None,
            )
        )

    def _prices(self, year: int, salmon_t: float, landings_t: Array) -> Array:
        supply = self._market.relative_supply(year, np.append(landings_t, salmon_t))
        return self._market.prices.scales(supply)

    def _salmon_t(self, year: int, last_price_scale: float) -> float:
        supply = self._fishery.salmon
        last_t = self.years[-1].supply_t[-1] if self.years else supply.base_production_t
        wanted_t = supply.production_t(last_price_scale, last_t, self._cumulative_salmon_t)
        salmon_t = min(wanted_t, in_year(self._scenario.salmon.cap_t, year, np.inf))
        if not 1 / _MOST_SALMON < salmon_t / supply.base_production_t < _MOST_SALMON:
            raise SolverError(
                f"the salmon equation runs away to {salmon_t:.3g} t. Check its coefficients."
            )
        return salmon_t

    def _season(self, year: int, farms: FarmFactors) -> Season:
        fishery, policy, harvest = self._fishery, self._policy, self._scenario.harvest
        tac_t, max_boats, biomass_t = fishery.tac_t, fishery.boats, self._biomass_t[-1]
        if self.years:
            last, t = self.years[-1], len(self.years)
            seen_t = self._assessed_t(t), self._assessed_t(t - 1)
            tac_t = self._managers.national_tacs_t(year, *seen_t, last.season.tac_t)
            max_boats = policy.max_boats(year, last.season.max_boats, last.accounts)
        season = Season(
            year=year,
            effort_elasticity=harvest.effort_elasticity,
            biomass_t=biomass_t,
            effective_biomass_t=effective(biomass_t, fishery.biomass_t, harvest.stock_elasticity),
            must_land=policy.must_land(year),
            tac_t=tac_t,
            max_boats=max_boats,
            sea_days=policy.sea_days(year),
            running_cost=policy.running_cost(year),
            fixed_cost=policy.fixed_cost(year),
            catchability=policy.catchability(year) * farms.catchability,
        )
        return with_effort_rule(fishery, season, self._scenario.fleet.effort)

    def _assessed_t(self, t: int) -> Array:
        biomass_t = self._biomass_t[max(t - self._chance.assessment_lag, 0)]
        error = self._chance.assessment_error
        return biomass_t if error is None else biomass_t * error[t]

    def _next_biomass_t(self, plan: Plan, farms: FarmFactors) -> Array:
        fishery, biomass_t = self._fishery, self._biomass_t[-1]
        capacity_t = stocks.capacity_with_prey(
            fishery.carrying_capacity_t * farms.carrying_capacity, fishery.capacity_gain, biomass_t
        )
        eaten_t = stocks.eaten_by_predators(fishery.predation_rate, biomass_t)
        if self._scenario.stocks.predation == "proportional":
            eaten_t = eaten_t * biomass_t / fishery.biomass_t
        growth_rate = fishery.growth_rate * farms.growth_rate
        growth_t = stocks.surplus_growth(biomass_t, growth_rate, capacity_t, eaten_t)
        removals_t = fishery.removal_factor * plan.catch_t.sum(axis=0)
        left_t = stocks.next_biomass(biomass_t, growth_t, removals_t)
        # What is left of a stock that was fished out exactly is rounding, and must not regrow.
        left_t = np.where(left_t > 1e-9 * biomass_t, left_t, 0.0)
        shock = self._chance.growth_shock
        return left_t if shock is None else left_t * shock[len(self.years)]
