"""What a plan is judged by. The same sums serve a replay's numbers and the NLP's expressions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from northsea.fishery.accounts import present_value


@dataclass(frozen=True, eq=False)
class Figures:
    """One year of a plan."""

    # By species. Biomass is SSB for a stock with ages. The change is a fraction of last year's TAC.
    next_biomass_t: Any
    tac_change: Any
    # By country.
    economic_profit: Any
    # Totals. Buyers' surplus is that gained over the baseline.
    consumer_surplus: Any
    crew_surplus: Any
    landings_t: Any
    employment: Any


@dataclass(frozen=True, eq=False)
class Sales:
    """Supply and price scales by good, and each species' landings valued at base prices."""

    supply_t: Any
    price_scale: Any
    base_value: Any


YEARLY: dict[str, Callable[[Figures], Any]] = {
    "profit": lambda year: sum(year.economic_profit),
    "welfare": lambda year: sum(year.economic_profit) + year.crew_surplus + year.consumer_surplus,
    "landings": lambda year: year.landings_t,
    "employment": lambda year: year.employment,
}


def objective_value(objective: str, years: Sequence[Figures], discount_rate: float) -> Any:
    return present_value([YEARLY[objective](year) for year in years], discount_rate)


def crew_surplus(crew_share: Any, revenue: Any, pay_a_day: Any, days: Any) -> Any:
    """Crew pay less the cost of labour, which is the base year's pay for each day at sea."""
    return (crew_share * revenue - pay_a_day * days).sum(axis=-1)


def consumer_surplus(
    before: Sales, after: Sales, price_scale_at: Callable[[Any], Any], points: int
) -> Any:
    """What buyers of wild fish gain: the area under demand, less the rise in their spending.

    The area is taken along the straight line between the two supplies, from `points` prices.
    """
    mean_scale: Any = sum(
        weight * price_scale_at(before.supply_t + point * (after.supply_t - before.supply_t))
        for point, weight in _gauss_legendre(points)
    )
    wild = (..., slice(after.base_value.shape[-1]))
    area = mean_scale[wild] * (after.base_value - before.base_value)
    spent = after.price_scale[wild] * after.base_value
    spent = spent - before.price_scale[wild] * before.base_value
    return (area - spent).sum(axis=-1)


@cache
def _gauss_legendre(count: int) -> list[tuple[float, float]]:
    """Points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return list(zip(((points + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))
