"""TAC rules. To add one, write a function of a `Stock` and name it in `RULES`."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from numbers import Real

from northsea.errors import InputError
from northsea.inputs.scenario import StockTac, function_name
from northsea.inputs.scenario_types import in_year


@dataclass(frozen=True)
class Stock:
    """What a TAC rule knows of one stock when it sets the TAC for `year`.

    Biomass is total, as assessed at the start of the year. Removals = removal_factor x catch.
    `options` holds the scenario's `[tac]` keys for this stock.
    """

    species: str
    year: int
    biomass_t: float
    last_biomass_t: float
    last_tac_t: float
    base_tac_t: float
    removal_factor: float
    msy_harvest_rate: float
    msy_biomass_t: float
    trigger_biomass_t: float
    limit_biomass_t: float
    options: StockTac


def proportional(stock: Stock) -> float:
    """(16) TAC' = TAC x B' / B."""
    if stock.last_biomass_t == 0:
        return 0.0
    return stock.last_tac_t * stock.biomass_t / stock.last_biomass_t


def frozen(stock: Stock) -> float:
    return stock.base_tac_t


def harvest_rate(stock: Stock) -> float:
    """Removals = rate x B."""
    rate = stock.msy_harvest_rate if stock.options.rate is None else stock.options.rate
    return rate * stock.biomass_t / stock.removal_factor


def msy(stock: Stock) -> float:
    """Removals = rate x min(1, B / trigger) x B."""
    if stock.options.zero_below_limit and stock.biomass_t < stock.limit_biomass_t:
        return 0.0
    if stock.biomass_t < stock.trigger_biomass_t:
        return harvest_rate(stock) * stock.biomass_t / stock.trigger_biomass_t
    return harvest_rate(stock)


def path(stock: Stock) -> float:
    """The given TACs; the base year's until the first of them."""
    return in_year(stock.options.path, stock.year, stock.base_tac_t)


RULES: dict[str, Callable[[Stock], float]] = {
    "proportional": proportional,
    "frozen": frozen,
    "harvest-rate": harvest_rate,
    "msy": msy,
    "path": path,
}


def next_tac_t(stock: Stock) -> float:
    """The stock's rule, within the cap on yearly change."""
    options = stock.options
    rule = options.rule if callable(options.rule) else RULES[options.rule]
    tac_t = rule(stock)
    if not (isinstance(tac_t, Real) and 0 <= float(tac_t) < inf):
        raise InputError(
            f"The TAC rule '{function_name(rule)}' gave {tac_t!r} for {stock.species} in "
            f"{stock.year}. It must give a number of tonnes, zero or more."
        )
    lifted = options.cap_only_above_trigger and stock.biomass_t < stock.trigger_biomass_t
    # A cap on a zero TAC would keep the fishery shut for ever.
    if options.max_change is None or lifted or stock.last_tac_t == 0:
        return float(tac_t)
    step_t = options.max_change * stock.last_tac_t
    return min(max(float(tac_t), stock.last_tac_t - step_t), stock.last_tac_t + step_t)
