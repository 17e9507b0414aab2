"""The yearly harvest problem, equations (2) to (9): the LP, and the NLP from the same rules.

Variables are in capitals, as in the paper. A segment is a (country, gear) pair. Money is in
thousands, which keeps rows within the solvers' tolerances.
"""

from dataclasses import dataclass
from typing import Any

from pyomo.core import (
    ConcreteModel,
    Constraint,
    Expression,
    Objective,
    Param,
    Set,
    Var,
    maximize,
)

from northsea.fishery import accounts
from northsea.fishery.arrays import Segment
from northsea.fishery.catch import catch_t, effective

MONEY_UNIT = 1000.0

# Keeps the power's curvature finite at no effort.
_LEAST_EFFORT = 1e-6


@dataclass(frozen=True)
class Shape:
    """Which rows and columns a harvest problem has. Its figures are all mutable parameters."""

    species: tuple[str, ...]
    segments: tuple[Segment, ...]
    catches: tuple[tuple[str, str, str], ...]  # (country, gear, species) with a catchability
    quotas: tuple[tuple[str, str], ...]  # (country, species)
    obligated: tuple[str, ...] = ()
    quota_trade: bool = False
    break_even: bool = True
    nonlinear: bool = False


def catch(m: Any, country: str, gear: str, species: str) -> Any:
    """(7) CATCH = catchability x DAYS x biomass."""
    effort = m.EFFORT if m.shape.nonlinear else m.DAYS
    key = (country, gear, species)
    return catch_t(m.catchability[key], effort[country, gear], m.effective_biomass_t[species])


def revenue(m: Any, *f: str) -> Any:
    """(3) REV = sum of price x LAND + bycatch_value x DAYS."""
    landed = sum(m.price[*f, s] * m.price_scale[s] * m.LAND[*f, s] for s in m.CAUGHT_BY[f])
    return accounts.revenue(landed, m.bycatch_value[f], m.DAYS[f])


def gross_margin(m: Any, *f: str) -> Any:
    """(2) GM = (1 - crew_share) REV - running_cost x DAYS."""
    return accounts.gross_margin(m.REV[f], m.crew_share[f], m.running_cost[f], m.DAYS[f])


def financial_profit(m: Any, *f: str) -> Any:
    """(9) FPROF = GM - fixed_cost x BOATS."""
    return accounts.financial_profit(m.GM[f], m.fixed_cost[f], m.BOATS[f])


def national_quota(m: Any, country: str, species: str) -> Any:
    """(4) A country's landings <= its TAC."""
    landed = sum(m.LAND[country, gear, species] for gear in m.GEARS_CATCHING[country, species])
    return landed <= m.tac_t[country, species]


def traded_quota(m: Any, species: str) -> Any:
    """(4) with quota trade: all landings <= the sum of the TACs. Its dual is the lease price."""
    landed = sum(m.LAND[*f, species] for f in m.CATCHING[species])
    return landed <= sum(m.tac_t[country, s] for country, s in m.QUOTAS if s == species)


def land_at_most_catch(m: Any, *key: str) -> Any:
    """(5) LAND <= CATCH. The rest is discarded."""
    return m.LAND[key] <= m.CATCH[key]


def hold_capacity(m: Any, *f: str) -> Any:
    """(6) sum of LAND + bycatch_t x DAYS <= capacity_t x BOATS."""
    landed = sum(m.LAND[*f, s] for s in m.CAUGHT_BY[f])
    return landed + m.bycatch_t[f] * m.DAYS[f] <= m.capacity_t[f] * m.BOATS[f]


def days_at_sea(m: Any, *f: str) -> Any:
    """(8) DAYS <= sea_days x BOATS."""
    return m.DAYS[f] <= m.sea_days[f] * m.BOATS[f]


def break_even(m: Any, *f: str) -> Any:
    """(9) FPROF >= 0: boats that cannot cover their costs fish elsewhere."""
    return m.FPROF[f] >= 0


def stock_limit(m: Any, species: str) -> Any:
    """removal_factor x sum of CATCH <= biomass. Not in the paper."""
    caught = sum(m.CATCH[*f, species] for f in m.CATCHING[species])
    return m.removal_factor[species] * caught <= m.biomass_t[species]


def landing_obligation(m: Any, country: str, gear: str, species: str) -> Any:
    """LAND >= (1 - de_minimis) CATCH. Not in the paper."""
    key = (country, gear, species)
    return m.LAND[key] >= m.must_land[species] * m.CATCH[key]


def diminishing_returns(m: Any, *f: str) -> Any:
    """EFFORT = D0 (DAYS / D0) ^ a, solved for DAYS because that form is smooth at zero."""
    base, power = m.base_days[f], 1 / m.effort_elasticity
    days = effective(m.EFFORT[f] + _LEAST_EFFORT, base, power)
    return m.DAYS[f] == days - effective(_LEAST_EFFORT, base, power)


def effort_bounds(m: Any, *f: str) -> tuple[Any, Any]:
    """Slack, except that with no days it pins EFFORT, which the flat power above would not."""
    return 0, 2 * effective(m.most_days[f], m.base_days[f], m.effort_elasticity)


def total_gross_margin(m: Any) -> Any:
    """(2) The sum of GM. Fleets take prices as given; otherwise they would act as a cartel."""
    return sum(m.priority[f] * m.GM[f] for f in m.SEGMENTS)


# The figures that the rules read, by index set.
PARAMETERS = {
    "SPECIES": ("price_scale", "biomass_t", "effective_biomass_t", "removal_factor", "must_land"),
    "SEGMENTS": (
        *("max_boats", "sea_days", "capacity_t", "crew_share", "running_cost", "fixed_cost"),
        *("bycatch_value", "bycatch_t", "base_days", "least_days", "most_days", "priority"),
    ),
    "CATCHES": ("catchability", "price", "least_landings_t"),
    "QUOTAS": ("tac_t",),
}


def build_harvest_model(shape: Shape) -> Any:
    m = ConcreteModel(name="harvest")
    add_sets(m, shape)
    add_parameters(m)
    add_rules(m)
    m.total_gross_margin = Objective(rule=total_gross_margin, sense=maximize)
    return m


def add_sets(m: Any, shape: Shape) -> None:
    m.shape = shape
    caught_by: dict[Segment, list[str]] = {f: [] for f in shape.segments}
    catching: dict[str, list[Segment]] = {s: [] for s in shape.species}
    gears: dict[tuple[str, str], list[str]] = {key: [] for key in shape.quotas}
    for country, gear, species in shape.catches:
        caught_by[country, gear].append(species)
        catching[species].append((country, gear))
        gears[country, species].append(gear)
    m.CAUGHT_BY, m.CATCHING, m.GEARS_CATCHING = caught_by, catching, gears

    m.SPECIES = Set(initialize=shape.species)
    m.SEGMENTS = Set(initialize=shape.segments, dimen=2)
    m.CATCHES = Set(initialize=shape.catches, dimen=3)
    m.QUOTAS = Set(initialize=shape.quotas, dimen=2)
    m.FISHED_SPECIES = Set(initialize=[s for s in shape.species if catching[s]], dimen=1)
    m.FISHED_QUOTAS = Set(initialize=[key for key in shape.quotas if gears[key]], dimen=2)
    m.OBLIGATED = Set(initialize=[k for k in shape.catches if k[2] in shape.obligated], dimen=3)


def add_parameters(m: Any) -> None:
    """Declares the figures that `m` lacks. A longer plan makes some of them variables first."""
    m.effort_elasticity = Param(mutable=True, initialize=1.0)
    for index, names in PARAMETERS.items():
        for name in names:
            if m.component(name) is None:
                m.add_component(name, Param(m.component(index), mutable=True, initialize=1.0))


def add_rules(m: Any) -> None:
    m.DAYS = Var(m.SEGMENTS, bounds=lambda m, *f: (m.least_days[f], m.most_days[f]))
    m.BOATS = Var(m.SEGMENTS, bounds=lambda m, *f: (0, m.max_boats[f]))
    m.LAND = Var(m.CATCHES, bounds=lambda m, *key: (m.least_landings_t[key], None))
    if m.shape.nonlinear:
        m.EFFORT = Var(m.SEGMENTS, bounds=effort_bounds)
        m.diminishing_returns = Constraint(m.SEGMENTS, rule=diminishing_returns)

    m.CATCH = Expression(m.CATCHES, rule=catch)
    m.REV = Expression(m.SEGMENTS, rule=revenue)
    m.GM = Expression(m.SEGMENTS, rule=gross_margin)
    m.FPROF = Expression(m.SEGMENTS, rule=financial_profit)

    if m.shape.quota_trade:
        m.quota = Constraint(m.FISHED_SPECIES, rule=traded_quota)
    else:
        m.quota = Constraint(m.FISHED_QUOTAS, rule=national_quota)
    m.land_at_most_catch = Constraint(m.CATCHES, rule=land_at_most_catch)
    m.hold_capacity = Constraint(m.SEGMENTS, rule=hold_capacity)
    m.days_at_sea = Constraint(m.SEGMENTS, rule=days_at_sea)
    m.stock_limit = Constraint(m.FISHED_SPECIES, rule=stock_limit)
    m.landing_obligation = Constraint(m.OBLIGATED, rule=landing_obligation)
    if m.shape.break_even:
        m.break_even = Constraint(m.SEGMENTS, rule=break_even)
