"""ICES's reference points, moved to the model's scale: total biomass, and removals / biomass."""

from pathlib import Path

import pandas as pd

from scripts.assembly import Mark
from scripts.series import SURVEYED_UNITS, read, stock_series


def convert(source: Path, years: tuple[int, int]) -> tuple[pd.DataFrame, list[Mark]]:
    """limit_biomass_t, trigger_biomass_t and msy_harvest_rate by species."""
    points = pd.concat([_finfish(source, years), _nephrops(source)])
    period = "{}-{}".format(*years)
    # fmt: off
    marks = [
        Mark("species", "limit_biomass_t trigger_biomass_t", "estimated",
             f"ICES 2022 Blim and MSY Btrigger x the median total / spawning biomass, {period}"),
        Mark("species", "msy_harvest_rate", "estimated",
             f"ICES 2022 FMSY x the median ratio of catch / biomass to F, {period}"),
        Mark("species", "trigger_biomass_t msy_harvest_rate", "estimated",
             "ICES 2022 points for functional units 6-9, weighted by biomass", "nephrops"),
    ]
    # fmt: on
    return points.round(
        {"limit_biomass_t": -2, "trigger_biomass_t": -2, "msy_harvest_rate": 3}
    ), marks


def _finfish(source: Path, years: tuple[int, int]) -> pd.DataFrame:
    ices = read(source, "stocks/reference_points").query("source == 'ices_sag_2022'")
    ices = ices.set_index("species")
    rows = read(source, "stocks/stock_series_recommended").set_index("species")
    rows = rows[rows["year"].between(*years)]
    total_per_spawner = (rows["total_biomass_t"] / rows["ssb_t"]).groupby("species").median()
    harvest_rate = rows["catch_t"] / rows["total_biomass_t"]
    rate_per_f = (harvest_rate / rows["fishing_mortality"]).groupby("species").median()
    return pd.DataFrame(
        {
            "limit_biomass_t": ices["blim_t"] * total_per_spawner,
            "trigger_biomass_t": ices["msy_btrigger_t"] * total_per_spawner,
            "msy_harvest_rate": ices["fmsy"] * rate_per_f,
        }
    )


def _nephrops(source: Path) -> pd.DataFrame:
    """The surveyed units' points, weighted by biomass. ICES sets no limit for Nephrops."""
    ices = read(source, "stocks/nephrops_reference_points").set_index("stock_code")
    ices = ices.loc[SURVEYED_UNITS]
    rows = read(source, "stocks/nephrops_by_fu").query("year >= 2001").groupby("stock_code")
    unit_t = rows["derived_landings_over_harvest_rate_t"].mean()[SURVEYED_UNITS]
    weight = unit_t / unit_t.sum()
    trigger_share = ices["msy_btrigger_millions"] / rows["uwtv_abundance_millions"].mean()
    stock_t = stock_series(source).query("species == 'nephrops' and year >= 2001")["biomass_t"]
    points = {
        "trigger_biomass_t": (weight * trigger_share).sum() * stock_t.mean(),
        "msy_harvest_rate": (weight * ices["msy_harvest_rate_percent"]).sum() / 100,
    }
    return pd.DataFrame(points, index=["nephrops"])
