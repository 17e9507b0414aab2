"""The 1997 fleet, carried back from the earliest records of effort and of landings by gear."""

from pathlib import Path

import pandas as pd

from scripts import mixfish
from scripts.accounts import Activity
from scripts.mixfish import SEGMENT
from scripts.series import COUNTRIES, SPECIES, macro, official_landings, read

YEAR = 1997
FDI_YEARS = [2003, 2004, 2005]
MIXFISH_YEARS = [2015, 2016, 2017]
# FDI pools gears. These countries' small-mesh trawlers land almost no Nephrops.
SMALL_MESH_WHITEFISH = ["DEU", "FRA"]
# A gear with less than this share of its country's sales is spread over the others.
SMALLEST_SALES_SHARE = 0.01
MAGP_YEARS = 5


def activity(source: Path) -> Activity:
    later_t = mixfish.tonnes(mixfish.landings(source, MIXFISH_YEARS))
    later_effort = mixfish.effort(source, MIXFISH_YEARS)
    official = official_landings(source).query(f"year == {YEAR}")
    national_t = official.pivot(index="country", columns="species", values="landings_t").fillna(0)
    price = prices(source)

    early = _fdi(source)
    later = later_t.join(later_effort["kw_days"].groupby(SEGMENT).sum())
    early = pd.concat([_split_danish_seine(early, later), later.loc[["NOR"]]]).sort_index()
    sales = early[SPECIES].mul(price, level="country").sum(axis=1)
    early = early[sales / sales.groupby("country").transform("sum") >= SMALLEST_SALES_SHARE]

    shares = early / early.groupby("country").transform("sum")
    # A species that none of a country's gears landed in those years goes by effort.
    shares = shares.apply(lambda column: column.fillna(shares["kw_days"]))
    landings_t = shares[SPECIES].mul(national_t[SPECIES], level="country")
    national_kw_days = _national_kw_days(source)
    norway = early.loc["NOR"].sum()
    national_kw_days["NOR"] = (
        norway["kw_days"] * national_t.loc["NOR"].sum() / norway[SPECIES].sum()
    )
    kw_days = shares["kw_days"].mul(national_kw_days, level="country")
    landings_t["other"] = early["other"] * kw_days / early["kw_days"]

    # The sizes of boat, and so the days in a kW-day, are those of the same segment in later years.
    scale = (kw_days / later["kw_days"]).loc[kw_days.index]
    effort = later_effort.join(scale.rename("scale"), how="inner")
    effort = effort[["days", "kw_days"]].mul(effort["scale"], axis=0)
    return Activity(effort, landings_t, _bycatch_price(source), price)


def _fdi(source: Path) -> pd.DataFrame:
    """Yearly landings and kw_days by segment, before Danish seine is told from otter trawl."""

    def rows(name: str) -> pd.DataFrame:
        table = read(source, name)
        table = table[table["year"].isin(FDI_YEARS) & (table["model_gear"] != "other_gears")]
        gear = table["model_gear"].str.split("+").str[0]
        whitefish = (gear == "nephrops_trawl") & table["country"].isin(SMALL_MESH_WHITEFISH)
        return table.assign(gear=gear.mask(whitefish, "otter_trawl"))

    kw_days = rows("fleets/fdi_effort_2000_2015").groupby(SEGMENT)["kw_days"].sum()
    return mixfish.tonnes(rows("fleets/fdi_landings_2003_2015")).join(kw_days) / len(FDI_YEARS)


def _split_danish_seine(early: pd.DataFrame, later: pd.DataFrame) -> pd.DataFrame:
    """Denmark only: Scottish seiners cannot be told apart, and other countries' were few."""
    seine, otter = ("DNK", "danish_seine"), ("DNK", "otter_trawl")
    share = later.loc[seine] / (later.loc[seine] + later.loc[otter])
    split = early.copy()
    split.loc[seine, :] = early.loc[otter] * share
    split.loc[otter, :] = early.loc[otter] * (1 - share)
    return split


def _national_kw_days(source: Path) -> pd.Series:
    """Effort in each reporter's first year: 2000, or 2003 for England and Northern Ireland."""
    rows = read(source, "fleets/fdi_effort_2000_2015")
    first = rows["year"] == rows.groupby("reporter")["year"].transform("min")
    return rows[first].groupby("country")["kw_days"].sum()


def _bycatch_price(source: Path) -> pd.Series:
    rows = mixfish.landings(source, MIXFISH_YEARS).query("species == 'other'")
    index = macro(source)["cpi_germany_1997_100"]
    return mixfish.prices(rows, SEGMENT) * index[YEAR] / index[MIXFISH_YEARS].mean()


def observed_prices(source: Path) -> pd.DataFrame:
    """EUR a tonne by country and species, empty where there is no 1997 observation."""
    ports = read(source, "fleets/eurostat_prices_bel_deu_1992_2018")
    ports = ports.query(f"year == {YEAR} and presentation == 'fresh'")
    price = ports.pivot(index="port_country", columns="species", values="price_eur_per_t")
    dutch = read(source, "fleets/first_sale_prices_nl_uk_1997_2015")
    dutch = dutch.query(f"year == {YEAR} and series == 'nl_auction'").set_index("species")
    price.loc["NLD"] = 1000 * dutch["price_eur_ecu_per_kg"]
    return price.reindex(pd.Index(COUNTRIES.values(), name="country"))[SPECIES]


def prices(source: Path) -> pd.DataFrame:
    observed = observed_prices(source)
    return observed.fillna(observed.mean()).round()


def fleet_cuts(source: Path, segments: pd.DataFrame) -> pd.Series:
    """The UK's five-year cuts as yearly rates, for every EU fleet; gillnets take the demersal."""
    rows = read(source, "fleets/magp_iv_uk").dropna(subset="weighted_effort_reduction_pct")
    cut = rows["weighted_effort_reduction_pct"].set_axis(rows["model_gear"] == "beam_trawl") / 100
    yearly = 1 - (1 - cut) ** (1 / MAGP_YEARS)
    cuts = (segments["gear"] == "beam_trawl").map(yearly).round(4)
    return cuts.mask(segments["country"] == "NOR", 0.0)
