"""Tells ICES downloads from STECF's, and turns them into our tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from northsea.errors import InputError
from northsea.inputs import ices, stecf
from northsea.inputs.grids import Grid
from northsea.inputs.headers import fits, open_grid
from northsea.inputs.limits import DOWNLOAD


@dataclass
class Imported:
    """`tables` has `observed` and `stocks` from ICES, and `segments` from STECF."""

    paths: Sequence[Path]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    accounts_year: int | None = None


def read_downloads(
    paths: Sequence[Path],
    stocks: Mapping[str, str] | None = None,
    segments: Sequence[str] = (),
    year: int | None = None,
) -> Imported:
    stock_grids, fleet_grids = _sorted_by_layout(paths)
    if stocks and not stock_grids:
        raise InputError("--stock picks from an ICES download, and none was given.")
    if segments and not fleet_grids:
        raise InputError("--segment picks from an STECF table, and none was given.")
    imported = Imported(paths)
    imported.warnings += [note for grid in (*stock_grids, *fleet_grids) for note in grid.notes]
    if stock_grids:
        _add_stocks(imported, ices.read_ices(stock_grids, stocks or {}), year)
    if fleet_grids:
        fleets = stecf.read_stecf(fleet_grids, year, segments)
        imported.tables["segments"] = fleets.segments
        imported.warnings += fleets.warnings
        imported.accounts_year = fleets.year
    return imported


def _sorted_by_layout(paths: Sequence[Path]) -> tuple[list[Grid], list[Grid]]:
    stock_grids, fleet_grids = [], []
    faults: list[str] = []
    for path in dict.fromkeys(paths):
        try:
            grid = open_grid(path, [ices.LAYOUT, stecf.LAYOUT], DOWNLOAD)
        except InputError as error:
            faults += error.faults
            continue
        if fits(grid, ices.LAYOUT):
            stock_grids.append(grid)
        elif fits(grid, stecf.LAYOUT):
            fleet_grids.append(grid)
        else:
            layouts = (
                f"{layout.meaning} ({', '.join(c.name for c in layout.columns if c.required)})"
                for layout in (ices.LAYOUT, stecf.LAYOUT)
            )
            faults.append(f"{grid.place}: no row has the headers of {' or of '.join(layouts)}.")
    if faults:
        raise InputError(*faults)
    return stock_grids, fleet_grids


def _add_stocks(imported: Imported, found: list[ices.Assessment], year: int | None) -> None:
    observed = ices.observed_table(found)
    imported.warnings += [f"{a.title}: {'; '.join(a.warnings)}." for a in found if a.warnings]
    if observed.empty:
        raise InputError("No stock has a biomass or a catch in tonnes.", *imported.warnings)
    if year is not None and year not in set(observed["year"]):
        first, last = observed["year"].min(), observed["year"].max()
        raise InputError(f"--year {year}: the stocks have no figures then, only {first}-{last}.")
    imported.tables["observed"] = observed
    imported.tables["stocks"] = pd.DataFrame([_summary(each, year) for each in found])


def _summary(assessment: ices.Assessment, year: int | None) -> dict[str, object]:
    """The stock in `year`, or else in the last of its best-filled years."""
    series, points = assessment.series, assessment.reference_points
    if year is None:
        figures = series[["biomass_t", "catch_t", "landings_t"]].count(axis=1)
        year = int(figures[::-1].idxmax())
    shown = series.reindex([year]).iloc[0]
    total_to_spawning = (series["biomass_t"] / series["ssb_t"]).dropna().median()
    return {
        "species": assessment.species,
        "stock": assessment.title,
        "assessment_year": assessment.year,
        "year": year,
        "biomass_t": shown["biomass_t"],
        "catch_t": shown["catch_t"],
        "landings_t": shown["landings_t"],
        "blim_ssb_t": points["Blim"],
        "msy_btrigger_ssb_t": points["MSYBtrigger"],
        "limit_biomass_t": points["Blim"] * total_to_spawning,
        "trigger_biomass_t": points["MSYBtrigger"] * total_to_spawning,
        "source": assessment.source,
    }
