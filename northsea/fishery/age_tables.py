"""The `ages` and `assessments` tables as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]

_AT_AGE = (
    *("numbers_thousands", "fishing_mortality", "natural_mortality", "maturity"),
    *("stock_weight_kg", "catch_weight_kg", "landed_fraction", "landings_weight_kg"),
)
_BY_STOCK = ("recruits_thousands", "blim_t", "btrigger_t", "fmsy", "fmsy_lower", "fmsy_upper")


@dataclass(frozen=True, eq=False)
class AgeTables:
    """A row for each stock with ages, from its youngest age. Shorter rows end in zeros."""

    # Each stock's place among the species.
    index: NDArray[np.intp]
    age: NDArray[np.intp]
    plus_group: NDArray[np.bool_]
    in_fbar: NDArray[np.bool_]
    numbers_thousands: Array
    fishing_mortality: Array
    natural_mortality: Array
    maturity: Array
    stock_weight_kg: Array
    catch_weight_kg: Array
    landed_fraction: Array
    landings_weight_kg: Array
    # By stock. An end of the FMSY range that the data leave out is NaN.
    recruits_thousands: Array
    blim_t: Array
    btrigger_t: Array
    fmsy: Array
    fmsy_lower: Array
    fmsy_upper: Array

    def mean_over_fbar_ages(self, at_age: Array) -> Array:
        return (at_age * self.in_fbar).sum(axis=-1) / self.in_fbar.sum(axis=-1)

    @classmethod
    def of(
        cls, ages: pd.DataFrame, assessments: pd.DataFrame, species: Sequence[str]
    ) -> "AgeTables | None":
        if ages.empty:
            return None
        stocks = assessments.sort_values("species")
        row = ages["species"].map({name: a for a, name in enumerate(stocks["species"])})
        row, given = row.to_numpy(int), ages["age"].to_numpy(int)
        youngest = np.array([given[row == a].min() for a in range(len(stocks))])
        column, count = given - youngest[row], np.bincount(row)
        age = youngest[:, np.newaxis] + np.arange(count.max())

        def grid(name: str) -> Array:
            figures = np.zeros(age.shape)
            figures[row, column] = ages[name].to_numpy(float)
            return figures

        first, last = (stocks[[f"fbar_{end}_age"]].to_numpy(int) for end in ("from", "to"))
        return cls(
            index=np.array([species.index(name) for name in stocks["species"]]),
            age=age,
            plus_group=np.arange(count.max()) == count[:, np.newaxis] - 1,
            in_fbar=(first <= age) & (age <= last),
            **{name: grid(name) for name in _AT_AGE},
            **{name: stocks[name].to_numpy(float) for name in _BY_STOCK},
        )
