"""Least squares for equation (1), with any of its coefficients held fixed."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log

import numpy as np
import pandas as pd
from scipy import stats

from salmon.supply import Supply

COEFFICIENTS = (
    "intercept",
    "price_coefficient",
    "cost_coefficient",
    "lag_coefficient",
    "learning_coefficient",
)
_SPARE_YEARS = 3


class EstimationError(ValueError):
    """The series cannot determine the free coefficients."""


@dataclass(frozen=True)
class SupplyFit:
    """`coefficients` is indexed by name; `covariance` covers the free ones only."""

    coefficients: pd.DataFrame
    covariance: pd.DataFrame
    fitted: pd.DataFrame
    warnings: list[str]


def fit_supply(series: pd.DataFrame, fixed: Mapping[str, float], level: float = 0.9) -> SupplyFit:
    """Fit to columns year, production_t, cumulative_production_t, price and cost."""
    terms, production_t = _terms(series)
    free = [name for name in COEFFICIENTS if name not in fixed]
    _check_identified(terms[free])
    design = terms[free].to_numpy()
    held = pd.Series(fixed, dtype=float)
    target = np.log(production_t.to_numpy()) - (terms[held.index] @ held).to_numpy()
    inverse = np.linalg.pinv(design)
    estimate = inverse @ target
    residuals = target - design @ estimate
    freedom = len(target) - len(free)
    covariance = residuals @ residuals / freedom * inverse @ inverse.T

    table = pd.DataFrame({"estimate": estimate, "standard_error": np.sqrt(np.diag(covariance))})
    table = table.set_axis(free).reindex(COEFFICIENTS).rename_axis("coefficient")
    table["estimate"] = table["estimate"].fillna(held)
    margin = stats.t.ppf((1 + level) / 2, freedom) * table["standard_error"]
    table = table.assign(low=table["estimate"] - margin, high=table["estimate"] + margin)
    table["fixed"] = table.index.isin(held.index)
    fitted = production_t.reset_index()
    fitted["fitted_production_t"] = production_t.to_numpy() * np.exp(-residuals)
    return SupplyFit(table, pd.DataFrame(covariance, free, free), fitted, _doubts(table))


def _terms(series: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """What multiplies each coefficient: equation (1) with that one at 1 and the others at 0."""
    now = series.set_index("year").sort_index()
    before = now[["price", "production_t", "cumulative_production_t"]].set_axis(now.index + 1)
    rows = before.join(now[["cost", "production_t"]].add_prefix("new_"), how="inner")
    rows = rows[(rows > 0).all(axis=1)]
    terms = [
        [
            Supply(
                **{name: float(name == chosen) for name in COEFFICIENTS},
                base_price=row.price,
                cost=row.new_cost,
                base_production_t=row.production_t,
                cumulative_production_t=row.cumulative_production_t,
            ).log_production(0.0, log(row.production_t), log(row.cumulative_production_t))
            for chosen in COEFFICIENTS
        ]
        for row in rows.itertuples()
    ]
    frame = pd.DataFrame(terms, rows.index, COEFFICIENTS, dtype=float)
    return frame, rows["new_production_t"].rename("production_t")


def _check_identified(terms: pd.DataFrame) -> None:
    years, count = terms.shape
    if years < count + _SPARE_YEARS:
        raise EstimationError(
            f"{count} free coefficients need {count + _SPARE_YEARS} years that follow a year with "
            f"production and price, and there are {years}."
        )
    for position, name in enumerate(terms.columns, start=1):
        if np.linalg.matrix_rank(terms.iloc[:, :position], rtol=1e-9) < position:
            raise EstimationError(
                f"{name} is not identified: its series is constant, or moves exactly with the "
                "others. Hold it fixed."
            )


def _doubts(table: pd.DataFrame) -> list[str]:
    estimate = table["estimate"]
    doubts = [
        f"{row.Index} is not identified: its interval, {row.low:.2f} to {row.high:.2f}, "
        "leaves even its sign open."
        for row in table.drop("intercept").itertuples()
        if row.low < 0 < row.high
    ]
    if (feedback := estimate["lag_coefficient"] + estimate["learning_coefficient"]) >= 1:
        doubts.append(
            f"lag_coefficient and learning_coefficient sum to {feedback:.2f}. From 1 upwards, "
            "projected production can explode. Hold a coefficient fixed, or use more years."
        )
    if estimate["price_coefficient"] < 0 or estimate["cost_coefficient"] > 0:
        doubts.append(
            "Production falls with price or rises with cost, which is not a supply curve."
        )
    return doubts
