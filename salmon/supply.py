"""Equation (1): this year's production from last year's price and output."""

from dataclasses import dataclass
from math import log
from typing import Any

import numpy as np

_LARGEST_LOG = 700


@dataclass(frozen=True)
class Supply:
    """The supply equation's coefficients, and the industry in the year before the base year."""

    intercept: float
    price_coefficient: float
    cost_coefficient: float
    lag_coefficient: float
    learning_coefficient: float
    base_price: float
    cost: float
    base_production_t: float
    cumulative_production_t: float

    def log_production(self, log_price_scale: Any, log_last_t: Any, log_cumulative_t: Any) -> Any:
        """(1) ln Q from last year's logs. Takes numbers, arrays or Pyomo expressions."""
        return (
            self.intercept
            + self.price_coefficient * (log(self.base_price) + log_price_scale)
            + self.cost_coefficient * log(self.cost)
            + self.lag_coefficient * log_last_t
            + self.learning_coefficient * log_cumulative_t
        )

    def production_t(self, price_scale: Any, last_t: Any, cumulative_t: Any) -> Any:
        log_t = self.log_production(np.log(price_scale), np.log(last_t), np.log(cumulative_t))
        return np.where(log_t < _LARGEST_LOG, np.exp(np.minimum(log_t, _LARGEST_LOG)), np.inf)[()]
