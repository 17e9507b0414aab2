"""Build data/north-sea-1997:  python -m scripts.build_1997 SOURCE"""

from pathlib import Path

import pandas as pd

from northsea.inputs.data_sets.dataset import DataSet
from scripts import accounts, biology, fleet_1997, market
from scripts.assembly import Mark, Part, assemble, build_command, settings
from scripts.fleet_1997 import YEAR

# Both chosen with the paper's Table 4 in view: see docs/data-sets.md and scripts/growth_windows.py.
GROWTH_YEARS = (1990, 2007)
# In these accounts, on few years, the crew's share of revenue falls as fuel's rises.
CREWS_PAID_AFTER_COSTS = ("FRA", "NLD")
ACCOUNTS_YEARS = range(2008, 2013)
NOTE = (
    "These data are a reconstruction from public sources, not the data of Pascoe et al. (1999). "
    "National landings and biomass are the 1997 figures, but boats, days and costs are carried "
    "back from later years and quotas are set equal to landings. Stock growth and crew shares were "
    "chosen with the paper's results in view. The data support comparisons between scenarios, not "
    "claims about the profit or jobs of any one fleet."
)
_FDI = "STECF Fisheries Dependent Information"
_LATER = "ICES WGMIXFISH, 2015-2017"
_OFFICIAL = "ICES official catch statistics, Subarea 4, 1997"
# fmt: off
MARKS = [
    Mark("species", "base_landings_t", "observed", f"{_OFFICIAL}, the seven countries"),
    Mark("catches", "catch_t", "estimated",
         f"{_OFFICIAL}, split by 2003-2005 gear shares in {_FDI} (Danish seine: {_LATER})"),
    Mark("catches", "catch_t", "estimated", f"{_OFFICIAL}, split by gear as in {_LATER}", "NOR"),
    Mark("quotas", "tac_t", "assumed", f"Equal to the country's landings in {_OFFICIAL}"),
    Mark("quotas", "price", "assumed", "The mean of the 1997 Belgian, Dutch and German prices"),
    Mark("quotas", "price", "observed", "Eurostat landings, fresh, 1997", "DEU"),
    Mark("quotas", "price", "estimated",
         "Observed (Eurostat landings, fresh, 1997), but cod is the mean of other ports", "BEL"),
    Mark("quotas", "price", "estimated", "Observed (Statistics Netherlands, auctions, 1997), but "
         "whiting, saithe and Nephrops are the means of other ports", "NLD"),
    Mark("segments", "base_days", "estimated", f"kW-days of 2000 in {_FDI} (England 2003), split "
         f"by 2003-2005 gear shares, over the segment's engine power in {_LATER}"),
    Mark("segments", "base_days", "assumed",
         f"Days in {_LATER}, in proportion to Norway's landings", "NOR"),
    Mark("segments", "bycatch_t bycatch_value", "estimated", f"Other species a kW-day in {_FDI}, "
         f"2003-2005 (Norway: {_LATER}), at the prices in {_LATER}, deflated to 1997"),
    Mark("segments", "fleet_cut", "assumed", "The UK's cuts under MAGP IV, as yearly rates"),
    Mark("segments", "fleet_cut", "estimated", "MAGP IV effort cuts for 1997-2001 as yearly rates "
         "(UK Parliament, written answer of 22 December 1997)", "GBR"),
    Mark("segments", "fleet_cut", "assumed", "None: Norway was outside the MAGP", "NOR"),
]
# fmt: on


def build(
    source: Path,
    growth_years: tuple[int, int] = GROWTH_YEARS,
    crews_paid_after_costs: tuple[str, ...] = CREWS_PAID_AFTER_COSTS,
) -> DataSet:
    activity = fleet_1997.activity(source)
    fuel = accounts.Fuel(YEAR, crews_paid_after_costs)
    fleet = accounts.segments(source, activity, ACCOUNTS_YEARS, fuel)
    segments, catches = fleet.tables["segments"], fleet.tables["catches"]
    segments["fleet_cut"] = fleet_1997.fleet_cuts(source, segments)
    national = catches.groupby(["country", "species"])["catch_t"]
    rounded_t, largest = national.sum(), national.idxmax()
    tac_t = rounded_t.round()
    # The official landings are whole tonnes: the largest segment takes up the split's rounding.
    catches.loc[largest, "catch_t"] += (tac_t - rounded_t).to_numpy()
    quotas = pd.DataFrame({"tac_t": tac_t, "price": activity.price.stack()}).dropna().reset_index()
    landings_t = quotas.groupby("species")["tac_t"].sum()
    return assemble(
        [
            settings(YEAR, NOTE),
            fleet,
            Part({"quotas": quotas}, MARKS),
            biology.stocks(source, YEAR, growth_years, landings_t, tuned=True),
            market.elasticities(source),
            market.salmon(source, YEAR),
        ]
    )


if __name__ == "__main__":
    build_command(build)()
