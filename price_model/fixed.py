"""Prices that ignore supply."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class FixedPrices:
    def scales(self, relative_supply: Array, kinks: object = None) -> Array:
        return np.ones(relative_supply.shape)

    def imbalance(self, relative_supply: Array, scales: Array) -> Array:
        """None: buyers take any quantity at the base price."""
        return np.zeros_like(relative_supply)
