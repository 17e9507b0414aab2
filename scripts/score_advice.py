"""Set our advised catches beside ICES's:  python -m scripts.score_advice SOURCE

Each assessment is carried through its own year in two ways: with our defaults alone, and with
those of ICES's assumptions for that forecast that are known.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
import pandas as pd

from northsea.analyses.estimation.base_year_at_age import MEAN_YEARS
from northsea.analyses.estimation.forecasts_at_age import LoneStock
from northsea.fishery.arrays import Fishery
from northsea.fishery.stocks import Population
from northsea.simulation.loading import open_data_set
from scripts import ages
from scripts.assembly import source_argument
from scripts.series import read

FILES = ("stock_at_age", "older_assessments_at_age")
KEY = ["species", "assessment_year"]
TOLERANCE = 0.1
# ICES divided this assessment's last numbers by its retrospective bias.
BIAS = {("sole", 2023): 1.5556}
FORECAST_WEIGHTS = {("haddock", 2024): "ages/haddock_2024_forecast_weights"}


def gaps(source: Path) -> pd.DataFrame:
    """ICES's catch scenarios, and our catch / theirs - 1 under `defaults` and `as_ices`.

    Under `advice` our rule sets F. The other scenarios take ICES's F.
    """
    fishery = Fishery.from_data(open_data_set("north-sea-2019"))
    all_series = pd.concat(ages.series_at_age(source, file) for file in FILES)
    all_series, references = all_series.set_index(KEY).sort_index(), _references(source)
    interim_f = read(source, "ages/advice_assumptions").set_index(KEY)["interim_fbar"]
    cases = read(source, "ages/advice_scenarios").query("catch_t > 0").copy()
    for key, rows in cases.groupby(KEY):
        series, reference = all_series.loc[key].reset_index(), references.loc[key].to_dict()
        own = LoneStock(fishery, series, key[1], reference)
        theirs = _as_ices(source, fishery, series, reference)
        for name, (stock, interim), f in (
            ("defaults", (own, own.start()), own.base_f),
            ("as_ices", theirs, interim_f.get(key, own.base_f)),
        ):
            advised = stock.step(interim, stock.catch_t(interim, f))
            ours_t = [
                stock.advised_catch_t(advised)
                if row.scenario == "advice"
                else stock.catch_t(advised, row.fbar)
                for row in rows.itertuples()
            ]
            cases.loc[rows.index, name] = ours_t / rows["catch_t"] - 1
    return cases[[*KEY, "scenario", "catch_t", "defaults", "as_ices"]]


def _references(source: Path) -> pd.DataFrame:
    """Saithe's 2024 limits were not found. It takes those of 2025, which has the same FMSY."""
    rows = pd.DataFrame([each for file in FILES for each in ages.references(source, file)])
    rows, limits = rows.sort_values("assessment_year"), ["blim_t", "btrigger_t"]
    rows[limits] = rows.groupby("species")[limits].bfill()
    return rows.set_index(KEY, drop=False)


def _as_ices(
    source: Path, fishery: Fishery, series: pd.DataFrame, reference: Mapping[str, Any]
) -> tuple[LoneStock, Population]:
    """The stock as its assessment year begins, with ICES's own weights or correction."""
    key = _, year = reference["species"], reference["assessment_year"]
    series = series.copy()
    if key in FORECAST_WEIGHTS:
        weights = read(source, FORECAST_WEIGHTS[key]).set_index(["year", "age"]).loc[year + 1]
        recent = series["year"] >= year - MEAN_YEARS
        for name in ("stock_weight_kg", "catch_weight_kg"):
            series.loc[recent, name] = series["age"].map(weights[name])
    if key not in BIAS:
        stock = LoneStock(fishery, series, year, reference)
        return stock, stock.start()
    assessed = LoneStock(fishery, series, year - 1, reference)
    series.loc[series["year"] == year - 1, "numbers_thousands"] /= BIAS[key]
    stock = LoneStock(fishery, series, year - 1, reference)
    return stock, stock.step(stock.start(), assessed.catch_t(assessed.start(), assessed.base_f))


@click.command()
@source_argument
def command(source: Path) -> None:
    """Print how far our catches are from ICES's, from the assessments in SOURCE."""
    rows, ways = gaps(source), ["defaults", "as_ices"]
    formats = {"catch_t": "{:,.0f}".format} | dict.fromkeys(ways, "{:+.0%}".format)
    for _, each in rows.groupby(rows["scenario"] != "advice"):
        near = (each[ways].abs() <= TOLERANCE).sum()
        click.echo(each.to_string(index=False, formatters=formats))
        click.echo(f"Within {TOLERANCE:.0%}, of {len(each)}: {near.iloc[0]} and {near.iloc[1]}\n")


if __name__ == "__main__":
    command()
