"""Price flexibilities from series of prices and supply.

change in ln(price) = flexibility x change in ln(supply) + error, from one year to the next. Like
the model's, the wild species' equation has no trend, and salmon's has one: its demand grows.
"""

from collections.abc import Iterator
from math import nan

import numpy as np
import pandas as pd
from scipy import stats

from northsea.analyses.estimation.growth import INTERVAL_LEVEL
from northsea.analyses.estimation.revision import Findings
from northsea.errors import InputError
from northsea.inputs.data_sets.schema import SALMON_GOOD
from northsea.inputs.names import fold_label

POOLED = "all wild species"
FEWEST_CHANGES = 6
# No real market moves this much in a year: it is a change of unit, currency or coverage.
_BREAK_FACTOR = 5.0
# A steady rise in every price, which the equation cannot tell from a fall in supply.
_INFLATION_A_YEAR = 0.02


def fit_flexibilities(series: pd.DataFrame, years: range | None = None) -> Findings:
    """From rows of year, species, place, price and supply_t."""
    rows = series if years is None else series[series["year"].isin(years)]
    farmed = rows["species"].map(fold_label) == SALMON_GOOD
    rows = rows.assign(species=rows["species"].mask(farmed, SALMON_GOOD))
    changes = yearly_changes(rows)
    groups = {name: changes[changes["species"] == name] for name in rows["species"].unique()}
    if len(wild := changes[changes["species"] != SALMON_GOOD]):
        groups = {POOLED: wild} | groups
    fits = {name: regress(each, trend=name == SALMON_GOOD) for name, each in groups.items()}
    needs = f"{FEWEST_CHANGES} changes from one year to the next in both price and supply_t"
    if not any(fits.values()):
        raise InputError(f"No flexibility can be fitted. A species needs {needs}.")
    estimates = pd.DataFrame([{"species": name} | fit for name, fit in fits.items() if fit])
    warnings = [f"{name}: not fitted, as it needs {needs}." for name in fits if not fits[name]]
    warnings += [*_breaks(changes), *_doubts(estimates, wild)]
    return Findings({"flexibilities": estimates, "price_changes": changes}, warnings)


def yearly_changes(series: pd.DataFrame, apart: int = 1) -> pd.DataFrame:
    """species, year, and the changes in log price and log supply since `apart` years before.

    A price is compared only with the same place's, so a place that joins or leaves moves nothing.
    """
    rows = series.assign(
        price_change=np.log(series["price"]),
        supply_change=np.log(series.groupby(["species", "year"])["supply_t"].transform("first")),
    )

    def change(column: str, *by: str) -> pd.Series:
        level = rows.groupby(["species", *by, "year"], as_index=False)[column].first()
        before = level.assign(year=level["year"] + apart)
        both = level.merge(before, on=["species", *by, "year"], suffixes=("", "_before"))
        both[column] -= both[f"{column}_before"]
        return both.groupby(["species", "year"])[column].mean()

    both = pd.concat([change("price_change", "place"), change("supply_change")], axis=1)
    return both.dropna().sort_index().reset_index()


def regress(changes: pd.DataFrame, trend: bool = False) -> dict[str, float]:
    """Least squares. Empty where there are too few years, or supply does not vary.

    The standard error is Driscoll and Kraay's, which lets errors be related across species and
    between near years. In short series it runs low, so the plain one is used where that is larger.
    """
    years = changes["year"].nunique()
    x = np.column_stack([changes["supply_change"], np.ones(len(changes))])[:, : 1 + trend]
    if years < FEWEST_CHANGES or np.linalg.matrix_rank(x, tol=1e-9) < x.shape[1]:
        return {}
    y = changes["price_change"].to_numpy()
    inverse = np.linalg.inv(x.T @ x)
    coefficients = inverse @ x.T @ y
    residuals = y - x @ coefficients
    freedom = years - x.shape[1]
    plain = inverse[0, 0] * (residuals @ residuals) / (len(y) - x.shape[1])
    influence = pd.Series(x @ inverse[0] * residuals).groupby(changes["year"].to_numpy()).sum()
    error = float(np.sqrt(max(plain, _long_run_variance(influence) * years / freedom)))
    flexibility = float(coefficients[0])
    half_width = error * stats.t.ppf((1 + INTERVAL_LEVEL) / 2, freedom)
    # ln(price) = flexibility x (ln(supply) - years x ln(1 + demand_growth))
    slopes_down = trend and flexibility + half_width < 0
    return {
        "first_year": changes["year"].min() - 1,
        "last_year": changes["year"].max(),
        "changes": len(y),
        "flexibility": flexibility,
        "standard_error": error,
        "low": flexibility - half_width,
        "high": flexibility + half_width,
        "demand_growth": float(np.expm1(-coefficients[1] / flexibility)) if slopes_down else nan,
    }


def _long_run_variance(by_year: pd.Series) -> float:
    """Of the sum, with Newey and West's weights and their rule for the number of lags."""
    lags = int(4 * (len(by_year) / 100) ** (2 / 9))
    apart = np.abs(np.subtract.outer(by_year.index.to_numpy(), by_year.index.to_numpy()))
    values = by_year.to_numpy()
    return float(values @ np.maximum(1 - apart / (lags + 1), 0) @ values)


def _breaks(changes: pd.DataFrame) -> Iterator[str]:
    for column, name in (("price_change", "price"), ("supply_change", "supply_t")):
        for row in changes[changes[column].abs() > np.log(_BREAK_FACTOR)].to_dict("records"):
            yield (
                f"{row['species']}: {name} changes by a factor of {np.exp(abs(row[column])):,.0f} "
                f"in {row['year']}, which weighs heavily in the fit. Did its unit change?"
            )


def _doubts(estimates: pd.DataFrame, wild: pd.DataFrame) -> Iterator[str]:
    if unclear := list(estimates.loc[estimates["high"] >= 0, "species"]):
        yield (
            f"{', '.join(unclear)}: the series does not show that price falls as supply rises, "
            "as the interval reaches 0 or above."
        )
    if (drift := wild["price_change"].mean()) > _INFLATION_A_YEAR:
        yield (
            f"Wild prices rise by {np.expm1(drift):.1%} a year on average. Has inflation been "
            "taken out? If not, the flexibilities are biased wherever supply has a trend."
        )
