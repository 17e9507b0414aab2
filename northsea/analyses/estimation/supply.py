"""Give a data set a salmon equation fitted to a user's series."""

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement

import pandas as pd

from northsea.analyses.estimation.growth import INTERVAL_LEVEL
from northsea.analyses.estimation.revision import Findings, Revision
from northsea.errors import InputError
from northsea.inputs.data_sets.dataset import DataSet
from salmon.estimation import EstimationError, SupplyFit, fit_supply

# A series that opens above this share of its peak has left out much of the industry's learning.
_YOUNG_INDUSTRY = 0.02
_LEVEL_TOLERANCE = 0.05
_BASE_FIGURES = {
    "base_price": "price",
    "cost": "cost",
    "base_production_t": "production_t",
    "cumulative_production_t": "cumulative_production_t",
}


def refit_salmon(
    data: DataSet, series: pd.DataFrame, held: Mapping[str, float], years: range | None = None
) -> tuple[DataSet, Findings]:
    """Fits the coefficients not `held`. All of `series` counts towards cumulative production."""
    if not data.salmon:
        raise InputError(
            f"{data.path or data.settings['name']}: --salmon refits the salmon table, which the "
            "data set lacks. Add it with the industry's base figures and any starting coefficients."
        )
    series, warnings = _with_cumulative(series.sort_values("year"))
    warnings += _other_levels(data, series)
    held = dict(held)
    if series["cost"].isna().all():
        series = series.assign(cost=data.salmon["cost"])
        if "cost_coefficient" not in held:
            held["cost_coefficient"] = data.salmon["cost_coefficient"]
            warnings.append("salmon: the series has no cost, so cost_coefficient stays as it was.")
    if years is not None:
        series = series[series["year"].isin(years)]
    try:
        fit = fit_supply(series, held, INTERVAL_LEVEL)
    except EstimationError as error:
        raise InputError(f"The salmon equation cannot be fitted: {error}") from None

    revision = Revision(data, "-fitted")
    estimate = fit.coefficients["estimate"]
    revision.put("salmon", pd.DataFrame({"key": estimate.index, "value": estimate.to_numpy()}))
    revision.tables["salmon_covariance"] = covariance_table(fit)
    source = f"northsea fit: equation (1), {fit.fitted['year'].min()}-{fit.fitted['year'].max()}"
    revision.mark("salmon", fit.covariance.index, "estimated", source, [""])
    revision.mark("salmon", held, "assumed", "Held fixed in northsea fit", [""])
    revision.mark("salmon_covariance", ["covariance"], "estimated", source, [""])
    tables = {"salmon": fit.coefficients.reset_index(), "salmon_fitted": fit.fitted}
    warnings += [f"salmon: {warning}" for warning in fit.warnings]
    return revision.data_set(), Findings(tables, warnings)


def covariance_table(fit: SupplyFit) -> pd.DataFrame:
    pairs = combinations_with_replacement(fit.covariance.index, 2)
    return pd.DataFrame(
        [(one, other, fit.covariance.loc[one, other]) for one, other in pairs],
        columns=["coefficient", "other_coefficient", "covariance"],
    )


def _with_cumulative(series: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    if series["cumulative_production_t"].notna().any():
        return series, []
    years, production_t = series["year"], series["production_t"]
    if missing := sorted(set(range(years.min(), years.max())) - set(years)):
        raise InputError(
            f"The salmon series has no row for {missing[0]}, so production cannot be added up. "
            "Give every year, or a column cumulative_production_t."
        )
    warnings = []
    if production_t.iloc[0] > _YOUNG_INDUSTRY * production_t.max():
        warnings.append(
            f"salmon: cumulative production is counted from {years.min()}, when the industry was "
            "already large. Give earlier years, or a column cumulative_production_t."
        )
    return series.assign(cumulative_production_t=production_t.cumsum()), warnings


def _other_levels(data: DataSet, series: pd.DataFrame) -> Iterator[str]:
    """The intercept holds only for the series' own units and prices."""
    year = data.settings["base_year"] - 1
    for row in series[series["year"] == year].to_dict("records"):
        for key, column in _BASE_FIGURES.items():
            if abs(row[column] / data.salmon[key] - 1) > _LEVEL_TOLERANCE:
                yield (
                    f"salmon: the series has {column} {row[column]:,.0f} in {year}, and the data "
                    f"set's {key} is {data.salmon[key]:,.0f}. The intercept is on the series' "
                    "scale: make them agree."
                )
