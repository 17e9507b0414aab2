"""The stock models. To add one, write a `StockModel` and name it in `STOCK_MODELS`."""

from northsea.fishery.arrays import Fishery
from northsea.fishery.stocks.aged import AgedStocks
from northsea.fishery.stocks.growth import (
    capacity_with_prey,
    eaten_by_predators,
    next_biomass_t,
    surplus_growth,
)
from northsea.fishery.stocks.logistic import LogisticStocks
from northsea.fishery.stocks.model import Population, ReferencePoints, StockModel
from northsea.inputs.scenarios.keys import Scenario

__all__ = [
    "Population",
    "ReferencePoints",
    "StockModel",
    "capacity_with_prey",
    "eaten_by_predators",
    "next_biomass_t",
    "stock_model",
    "surplus_growth",
]

STOCK_MODELS: dict[str, type[StockModel]] = {"logistic": LogisticStocks, "ages": AgedStocks}


def stock_model(
    fishery: Fishery, scenario: Scenario, points: ReferencePoints | None = None
) -> StockModel:
    """`points` replace the stocks' own, for managers who do not know a draw's true growth."""
    return STOCK_MODELS[scenario.stocks.model](fishery, scenario, points)
