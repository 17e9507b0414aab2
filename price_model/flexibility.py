"""Prices from flexibilities: the % change in a price for 1% more supply."""

import numpy as np

from price_model.log_linear import Array, LogLinearPrices


class Flexibilities(LogLinearPrices):
    """scale[g] = x[g] ^ flexibility[g] x x[salmon] ^ salmon_flexibility[g]."""

    @classmethod
    def of(
        cls, own: Array, to_salmon: Array, price_floor: float, price_ceiling: float
    ) -> "Flexibilities":
        """`own` is by good and `to_salmon` by wild species. A good after those is salmon."""
        goods, wild = own.shape[-1], to_salmon.shape[-1]
        batch = np.broadcast_shapes(own.shape[:-1], to_salmon.shape[:-1])
        responses = own[..., np.newaxis] * np.eye(goods) + np.zeros((*batch, 1, 1))
        responses[..., :wild, wild:] = to_salmon[..., np.newaxis]
        return cls(responses, price_floor, price_ceiling)

    def imbalance(self, relative_supply: Array, scales: Array) -> Array:
        """Supply less demand, as a fraction of the base quantity. Zero unless a price is held."""
        own = np.diagonal(self.responses, axis1=-2, axis2=-1)
        held = ((scales <= self.price_floor) | (scales >= self.price_ceiling)) & (own != 0)
        gap = np.where(held, np.log(scales) - self._free_logs(relative_supply), 0.0)
        demand_log = np.minimum(gap / np.where(held, own, 1.0), 50)
        return relative_supply * (1 - np.exp(demand_log))
