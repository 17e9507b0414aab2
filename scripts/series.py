"""The source folder's time series, in the layouts that `fit` and `hindcast` read."""

from pathlib import Path

import pandas as pd

SPECIES = ["cod", "haddock", "whiting", "saithe", "plaice", "sole", "nephrops"]
COUNTRIES = {
    "Belgium": "BEL",
    "Germany": "DEU",
    "Denmark": "DNK",
    "France": "FRA",
    "United Kingdom": "GBR",
    "Netherlands": "NLD",
    "Norway": "NOR",
}
SURVEYED_UNITS = ["nep.fu.6", "nep.fu.7", "nep.fu.8", "nep.fu.9"]
# The first years in which every functional unit reports landings.
RAISING_YEARS = [2003, 2004, 2005]


def read(source: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(source / f"{name}.csv", encoding="utf-8")


def macro(source: Path) -> pd.DataFrame:
    return read(source, "salmon/macro_annual").set_index("year")


def official_landings(source: Path) -> pd.DataFrame:
    """The seven countries' landings from Subarea 4: year, country, species, landings_t."""
    rows = read(source, "stocks/landings_by_country")
    rows["country"] = rows["country"].map(COUNTRIES)
    return rows.dropna(subset="country")[["year", "country", "species", "landings_t"]]


def stock_series(source: Path) -> pd.DataFrame:
    """Each stock's biomass and catch, and the seven countries' landings where all reported."""
    finfish = read(source, "stocks/stock_series_recommended")
    finfish = finfish.rename(columns={"total_biomass_t": "biomass_t"})
    stocks = pd.concat([finfish, _nephrops(source)])[["year", "species", "biomass_t", "catch_t"]]
    landings = official_landings(source)
    landings = landings[landings["year"] != 1999]  # France is missing
    totals = landings.groupby(["year", "species"], as_index=False)["landings_t"].sum()
    return stocks.dropna(subset="biomass_t").merge(totals, how="left")


def _nephrops(source: Path) -> pd.DataFrame:
    """Landings / harvest rate in the surveyed units, raised to all units by their landings."""
    units = read(source, "stocks/nephrops_by_fu").pivot(index="year", columns="stock_code")
    units = units.loc[1997:2021]
    landings_t = units["landings_t"].astype(float)
    surveyed_t = units["derived_landings_over_harvest_rate_t"][SURVEYED_UNITS].astype(float)
    # Before 2001 only units 7 and 9 have a survey every year.
    core_t = surveyed_t[["nep.fu.7", "nep.fu.9"]].sum(axis=1)
    total_t = surveyed_t.sum(axis=1, skipna=False)
    total_t = total_t.fillna(core_t * total_t[RAISING_YEARS].sum() / core_t[RAISING_YEARS].sum())
    by_unit_t = landings_t.loc[RAISING_YEARS].sum()
    biomass_t = total_t * by_unit_t.sum() / by_unit_t[SURVEYED_UNITS].sum()
    frame = {"species": "nephrops", "biomass_t": biomass_t, "catch_t": landings_t.sum(axis=1)}
    return pd.DataFrame(frame).reset_index()


def predation_series(source: Path) -> pd.DataFrame:
    rows = read(source, "stocks/predation").rename(columns={"biomass_eaten_t": "eaten_t"})
    return rows.loc[rows["predator_in_model"], ["year", "predator", "prey", "eaten_t"]]


def price_series(source: Path) -> pd.DataFrame:
    """Real first-sale prices by country, with the North-East Atlantic's catch as the supply."""
    prices = read(source, "markets/real_price_chained_1992_2023").rename(
        columns={"country": "place", "derived_real_2019_eur_per_t": "price"}
    )
    supply = read(source, "markets/production_by_species_1985_2023").rename(
        columns={"northeast_atlantic_capture_t": "supply_t"}
    )
    return prices.merge(supply)[["year", "species", "place", "price", "supply_t"]]


def salmon_series(source: Path, money_of: int) -> pd.DataFrame:
    """Norway's production, and its real price in EUR a tonne of the year `money_of`."""
    rows = read(source, "salmon/salmon_production_price_annual")
    then = macro(source).loc[money_of]
    to_eur_per_t = 1000 * then["cpi_norway_1997_100"] / 100 / then["nok_per_eur_ecu"]
    return pd.DataFrame(
        {
            "year": rows["year"],
            "production_t": rows["norway_production_t"],
            "price": rows["norway_price_real_1997_nok_per_kg"] * to_eur_per_t,
        }
    )
