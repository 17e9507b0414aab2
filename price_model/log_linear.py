"""Prices whose logs are linear in the logs of supply. Goods are the last axis."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The log of no supply is unbounded. A good this scarce is far above any sensible ceiling.
LEAST_RELATIVE_SUPPLY = 0.01


class Kinks(Protocol):
    """The two kinks of the price equation, which an optimiser must round off."""

    def log_at_least(self, values: Any, least: float) -> Any: ...

    def exp_between(self, logs: Any, floor: float, ceiling: float) -> Any: ...


class SharpKinks:
    def log_at_least(self, values: Any, least: float) -> Any:
        return np.log(np.maximum(values, least))

    def exp_between(self, logs: Any, floor: float, ceiling: float) -> Any:
        with np.errstate(over="ignore"):
            return np.clip(np.exp(logs), floor, ceiling)


_SHARP = SharpKinks()


@dataclass(frozen=True, eq=False)
class LogLinearPrices:
    """`responses` are by [price of, supply of]."""

    responses: Array
    price_floor: float
    price_ceiling: float

    def scales(self, relative_supply: Any, kinks: Kinks = _SHARP) -> Any:
        """ln(scale) = responses @ ln(relative supply), between the floor and the ceiling."""
        logs = self._free_logs(relative_supply, kinks)
        return kinks.exp_between(logs, self.price_floor, self.price_ceiling)

    def _free_logs(self, relative_supply: Any, kinks: Kinks = _SHARP) -> Any:
        supply_logs = kinks.log_at_least(relative_supply, LEAST_RELATIVE_SUPPLY)
        return (self.responses @ supply_logs[..., np.newaxis])[..., 0]
