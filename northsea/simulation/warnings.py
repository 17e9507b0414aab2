"""What a reader must know about a run before trusting it."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from northsea.fishery.arrays import Fishery
from northsea.fishery.effort_rules import wanted_days
from northsea.fishery.farm_effects import LEAST_FACTOR
from northsea.inputs.scenario import Scenario
from northsea.simulation.market import demand_system
from northsea.simulation.years import Year

Notes = Iterator[tuple[str, str]]

_LARGE_IMBALANCE = 0.1
_CLOSE = 1e-6


def warnings_table(
    fishery: Fishery, scenario: Scenario, years: Sequence[Year], data_notes: Sequence[str] = ()
) -> pd.DataFrame:
    """Warnings about the whole run stand under the base year."""
    rows = [(fishery.base_year, "data", note) for note in data_notes]
    rows += [(fishery.base_year, *note) for note in _about_scenario(fishery, scenario)]
    for year in years:
        for check in (_about_market, _about_stocks, _about_quotas, _about_fleets):
            rows += [(year.season.year, *note) for note in check(fishery, scenario, year)]
    table = pd.DataFrame(rows, columns=["year", "subject", "message"])
    return table.astype({"year": int, "subject": str, "message": str})


def _about_scenario(fishery: Fishery, scenario: Scenario) -> Notes:
    market = scenario.market
    if market.method == "demand-system":
        # The group's own eigenvalue, -1, is set outright and is no repair.
        lowered = demand_system(fishery, market).lowered_eigenvalues
        if (lowered := lowered[np.abs(lowered + 1) > _CLOSE]).size:
            values = ", ".join(f"{each:.2f}" for each in lowered)
            yield (
                "market",
                f"The '{market.interaction}' elasticities were repaired so that demand slopes "
                f"down: eigenvalue {values} was lowered to {market.eigenvalue_ceiling:g}.",
            )
    for species in fishery.species:
        keys = scenario.tac.for_stock(species)
        if keys.rule == "path" and keys.path is None:
            yield species, "The path rule has no path for this stock, so its TAC stays frozen."
        if keys.path is not None and isinstance(keys.rule, str) and keys.rule != "path":
            yield species, f"Its TAC path is not used, because its rule is '{keys.rule}'."
        if keys.rate is not None and keys.rule in ("proportional", "frozen", "path"):
            yield species, f"Its harvest rate is not used, because its rule is '{keys.rule}'."


def _about_market(fishery: Fishery, scenario: Scenario, year: Year) -> Notes:
    market = scenario.market
    if not year.converged:
        yield (
            "equilibrium",
            "Harvest and prices did not settle. The figures are the last round's, and later years "
            "build on them.",
        )
    if market.method == "fixed":
        return
    for good, scale, imbalance in zip(fishery.goods, year.price_scale, year.imbalance, strict=True):
        if scale <= market.price_floor + _CLOSE:
            yield good, "The price is on its floor, which then decides it."
        if market.method == "demand-system" and scale >= market.price_ceiling - _CLOSE:
            yield good, "The price is on its ceiling, which then decides it."
        if market.method == "goal" and abs(imbalance) > _LARGE_IMBALANCE:
            yield (
                good,
                f"Supply and demand differ by over {_LARGE_IMBALANCE:.0%} of the base quantity. "
                "Use market.method=demand-system for prices that clear the market.",
            )


def _about_stocks(fishery: Fishery, scenario: Scenario, year: Year) -> Notes:
    removals_t = fishery.removal_factor * year.plan.catch_t.sum(axis=0)
    for s, species in enumerate(fishery.species):
        biomass_t = year.season.biomass_t[s]
        if biomass_t > 0 and year.next_biomass_t[s] == 0:
            yield species, "The stock collapses to zero by the end of the year."
        if biomass_t > 0 and removals_t[s] >= biomass_t * (1 - _CLOSE):
            yield species, "Fleets remove the whole of the stock that the year began with."
        for channel, factors in vars(year.farms).items():
            if factors[s] <= LEAST_FACTOR:
                yield species, f"Salmon farms have taken its {channel.replace('_', ' ')} to zero."


def _about_quotas(fishery: Fishery, scenario: Scenario, year: Year) -> Notes:
    tac_t, caught_t = year.season.tac_t, fishery.by_country(year.plan.catch_t)
    for s, species in enumerate(fishery.species):
        if not tac_t[:, s].any():
            yield species, "The TAC is zero, so none may be landed."
        elif not scenario.fleet.quota_trade:
            fished = fishery.by_country(fishery.catchability)[:, s] > 0
            for c in (fished & (tac_t[:, s] == 0)).nonzero()[0]:
                effect = "its catch is discarded" if caught_t[c, s] else "none may be landed"
                yield f"{fishery.countries[c]} {species}", f"The quota is zero, so {effect}."


def _about_fleets(fishery: Fishery, scenario: Scenario, year: Year) -> Notes:
    rule, days = scenario.fleet.effort, year.plan.days
    # `min` is a ceiling, so falling short of it is no failure.
    wanted = days if rule in ("profit", "min") else wanted_days(fishery, year.season, rule)
    for f, segment in enumerate(fishery.segments):
        if days[f] == 0:
            yield " ".join(segment), "The segment stays in port."
        elif rule != "profit" and year.accounts.financial_profit[f] < 0:
            yield " ".join(segment), f"The effort rule '{rule}' keeps it fishing at a loss."
        if (short := wanted[f] - days[f]) > max(0.5, _CLOSE * wanted[f]):
            limit = "its boats' days"
            if days[f] < year.season.available_days[f] * (1 - _CLOSE):
                limit = "its holds or the size of a stock"
            yield (
                " ".join(segment),
                f"The effort rule '{rule}' cannot be met: it is {short:,.0f} days short of "
                f"{wanted[f]:,.0f}, held back by {limit}.",
            )
