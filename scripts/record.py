"""What happened from 2019 on, in the layouts that `hindcast` reads."""

from pathlib import Path

import numpy as np
import pandas as pd

from northsea.analyses.estimation.base_year_at_age import ssb_by_year
from northsea.simulation.loading import open_data_set
from scripts import ages, mixfish
from scripts.mixfish import SEGMENT
from scripts.series import SPECIES, price_series, read

YEARS = range(2019, 2024)


def record(source: Path) -> pd.DataFrame:
    """SSB and F from the assessments of north-sea-2019, and its segments' landings."""
    price = price_index(source).unstack().round(1).rename("price")
    columns = [*_assessed(source), _landings_t(source), price]
    rows = pd.concat(columns, axis=1).rename_axis(["year", "species"]).sort_index().reset_index()
    return rows[rows["year"].isin(YEARS)]


def days(source: Path) -> pd.DataFrame:
    """kW-days, as days of the segment's boats of 2019. The UK's own days start only in 2020."""
    kw_days = mixfish.kw_days(source)[list(YEARS)]
    base_days = _segments().set_index(SEGMENT)["base_days"]
    in_days = kw_days.mul(base_days / kw_days[YEARS[0]], axis=0).loc[base_days.index]
    rows = in_days.melt(value_name="days", ignore_index=False).dropna().reset_index()
    return rows[["year", *SEGMENT, "days"]].round(1)


def at_age(source: Path) -> pd.DataFrame:
    caught = read(source, "ages/stock_at_age")["catch_numbers_thousands"]
    rows = ages.series_at_age(source).assign(catch_numbers_thousands=caught)
    return rows.drop(columns=["assessment_year", "landed_fraction", "landings_weight_kg"])


def _segments() -> pd.DataFrame:
    return open_data_set("north-sea-2019").tables["segments"]


def _assessed(source: Path) -> list[pd.Series]:
    series = ages.series_at_age(source)
    ssb_t, fbar = {}, {}
    for each in ages.references(source):
        rows = series[series["species"] == each["species"]]
        ssb_t[each["species"]] = ssb_by_year(rows)
        counted = rows[rows["age"].between(each["fbar_from_age"], each["fbar_to_age"])]
        fbar[each["species"]] = counted.groupby("year")["fishing_mortality"].mean()
    return [
        pd.concat(ssb_t).swaplevel().round().rename("ssb_t"),
        pd.concat(fbar).swaplevel().round(4).rename("fbar"),
    ]


def _landings_t(source: Path) -> pd.Series:
    segments = pd.MultiIndex.from_frame(_segments()[SEGMENT])
    by_year = {
        year: mixfish.tonnes(mixfish.landings(source, [year])).reindex(segments)[SPECIES].sum()
        for year in YEARS
    }
    return pd.concat(by_year).round().rename("landings_t")


def price_index(source: Path, years: range = YEARS) -> pd.DataFrame:
    """By species and year, 100 in the first: the geometric mean of the countries that have all."""
    wide = price_series(source).pivot(index=["species", "place"], columns="year", values="price")
    logs = np.log(wide[list(years)].dropna())
    return 100 * np.exp(logs.sub(logs[years[0]], axis=0).groupby("species").mean())
