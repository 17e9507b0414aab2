"""The paper's goal programme, equations (18) to (22). Salmon is one of the goods."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.core import (
    ConcreteModel,
    Constraint,
    NonNegativeReals,
    Objective,
    Param,
    Set,
    Var,
)

Array = NDArray[np.float64]

# Of equally good prices, take those nearest the base, and move earlier goods first.
_TIE_BREAK = 1e-6


def demand_balance(m: Any, good: str) -> Any:
    """(18), (19) change in supply = sum of elasticity x change in price + EXCESS - SHORTAGE."""
    demand = sum(m.elasticity[good, other] * (m.SCALE[other] - 1) for other in m.GOODS)
    return demand + m.EXCESS[good] - m.SHORTAGE[good] == m.supply_change[good]


def base_price_goal(m: Any, good: str) -> Any:
    """(20), (21) 1 = SCALE + FALL - RISE."""
    return m.SCALE[good] + m.FALL[good] - m.RISE[good] == 1


def achievement(m: Any) -> Any:
    """(22) Z = balance_weight x imbalances + price changes."""
    return sum(
        m.balance_weight * (m.EXCESS[good] + m.SHORTAGE[good])
        + (1 + _TIE_BREAK * m.GOODS.ord(good) / len(m.GOODS)) * (m.FALL[good] + m.RISE[good])
        for good in m.GOODS
    )


def build_goal_model(goods: Sequence[str]) -> Any:
    m = ConcreteModel(name="price")
    m.GOODS = Set(initialize=goods)
    m.elasticity = Param(m.GOODS, m.GOODS, mutable=True, initialize=0.0)
    m.supply_change = Param(m.GOODS, mutable=True, initialize=0.0)
    m.balance_weight = Param(mutable=True, initialize=1.0)
    m.price_floor = Param(mutable=True, initialize=0.0)
    m.SCALE = Var(m.GOODS, bounds=(m.price_floor, None))
    for deviation in ("EXCESS", "SHORTAGE", "FALL", "RISE"):
        m.add_component(deviation, Var(m.GOODS, within=NonNegativeReals))
    m.demand_balance = Constraint(m.GOODS, rule=demand_balance)
    m.base_price_goal = Constraint(m.GOODS, rule=base_price_goal)
    m.achievement = Objective(rule=achievement)
    return m


class GoalProgramme:
    """Price scales from supply relative to the base.

    `solver(build_goal_model, goods)` must give an object with `set(**parameters)` and `solve()`,
    whose result has `level(variable)`.
    """

    def __init__(
        self,
        goods: Sequence[str],
        elasticities: Array,
        balance_weight: float,
        price_floor: float,
        solver: Callable[..., Any],
    ) -> None:
        self._elasticities = elasticities
        self._fixed = {
            "elasticity": elasticities.ravel(),
            "balance_weight": balance_weight,
            "price_floor": price_floor,
        }
        self._program = solver(build_goal_model, tuple(goods))
        self._program.set(**self._fixed)

    def parameters(self, relative_supply: Array) -> dict[str, Any]:
        return {**self._fixed, "supply_change": relative_supply - 1}

    def scales(self, relative_supply: Array) -> Array:
        self._program.set(supply_change=relative_supply - 1)
        return self._program.solve().level("SCALE")

    def imbalance(self, relative_supply: Array, scales: Array) -> Array:
        """Supply less demand at these prices, as a fraction of the base quantity."""
        return relative_supply - 1 - self._elasticities @ (scales - 1)
