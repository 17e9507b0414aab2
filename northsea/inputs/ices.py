"""Observed series from a download of ICES Stock Assessment Graphs, in either layout."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from northsea.errors import InputError, suggest
from northsea.inputs.columns import NOT_NEGATIVE, Column, Table, label, text
from northsea.inputs.grids import Grid, Row
from northsea.inputs.headers import Header, find_header
from northsea.inputs.limits import DOWNLOAD
from northsea.inputs.names import fold_name, quoted
from northsea.inputs.schema import YEAR
from northsea.inputs.table import parse_table

SERIES = ["biomass_t", "catch_t", "landings_t", "ssb_t"]

_FIGURES = ("TBiomass", "StockSize", "Landings", "Catches", "Discards", "IBC")
_REFERENCE_POINTS = ("Blim", "MSYBtrigger")
_DESCRIPTIONS = ("Purpose", "TotalBiomassUnits", "StockSizeDescription", "StockSizeUnits")
LAYOUT = Table(
    "StockAssessmentGraphs",
    "ICES Stock Assessment Graphs",
    (
        label("StockKeyLabel", aliases=("FishStock",)),
        Column("AssessmentKey", range=NOT_NEGATIVE, kind="integer"),
        Column("AssessmentYear", range=YEAR, kind="integer"),
        Column("Year", range=YEAR, kind="integer"),
        label("AssessmentComponent", optional=True),
        *(Column(name, range=NOT_NEGATIVE, optional=True) for name in _FIGURES),
        *(Column(name, optional=True) for name in _REFERENCE_POINTS),
        *(text(name, optional=True) for name in (*_DESCRIPTIONS, "Published")),
        text("CatchesLandingsUnits", optional=True, aliases=("CatchesLadingsUnits",)),
    ),
    key=("StockKeyLabel", "AssessmentKey", "AssessmentComponent", "Year"),
    max_rows=DOWNLOAD.rows,
)

_TONNES = {"t": 1, "tonnes": 1, "tons": 1, "kg": 1e-3, "kt": 1e3, "thousandtonnes": 1e3}
_SPAWNING = ("ssb", "spawningstockbiomass")
_COMMON_NAMES = {
    "cod": "cod",
    "had": "haddock",
    "nep": "nephrops",
    "ple": "plaice",
    "pok": "saithe",
    "sol": "sole",
    "whg": "whiting",
}


@dataclass
class Assessment:
    """One assessment of a stock, or of one component of it.

    `series` is in tonnes, by year. The reference points are in tonnes of spawning biomass.
    """

    stock: str
    component: str
    key: int
    year: int
    purpose: str
    series: pd.DataFrame
    reference_points: dict[str, float]
    species: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"{self.stock} {self.component}".strip()

    @property
    def source(self) -> str:
        return f"ICES Stock Assessment Graphs, {self.title}, {self.year} (assessment {self.key})"


def read_ices(grids: Sequence[Grid], stocks: Mapping[str, str]) -> list[Assessment]:
    """The current assessment of each stock, with the species name it is to have.

    `stocks` maps the codes, patterns or assessment keys to keep to a name, or to "" for the
    default one. If it is empty, every stock is kept.
    """
    found = [each for grid in grids for each in _assessments(grid, stocks)]
    unmatched = [p for p in stocks if not any(_matches(p, each.stock, each.key) for each in found)]
    if unmatched:
        codes = sorted({code for grid in grids for code in _codes(grid)})
        raise InputError(*(f"--stock {p}: no such stock. {suggest(p, codes)}" for p in unmatched))
    current = _current(found)
    for each in current:
        given = [name for p, name in stocks.items() if name and _matches(p, each.stock, each.key)]
        each.species = given[0] if given else _default_name(each, current)
    return current


def observed_table(assessments: Sequence[Assessment]) -> pd.DataFrame:
    """Stocks that share a name are added up, in the years that all of them have a figure."""
    parts = []
    for species in dict.fromkeys(each.species for each in assessments):
        members = [each for each in assessments if each.species == species]
        _refuse_shared_catches(members)
        total = sum((each.series for each in members[1:]), members[0].series).dropna(how="all")
        source = "; ".join(each.source for each in members)
        parts.append(total.reset_index().assign(species=species, source=source))
    return pd.concat(parts, ignore_index=True)[["year", "species", *SERIES, "source"]]


def _matches(pattern: str, stock: Any, key: Any) -> bool:
    return pattern == str(key).strip() or fnmatchcase(str(stock).strip().lower(), pattern.lower())


def _codes(grid: Grid) -> set[str]:
    header = find_header(grid, LAYOUT)
    return {str(header.cell(cells, "StockKeyLabel")) for _, cells in grid.rows[header.index + 1 :]}


def _assessments(grid: Grid, stocks: Mapping[str, str]) -> list[Assessment]:
    header = find_header(grid, LAYOUT)
    top, rows = grid.rows[header.index], grid.rows[header.index + 1 :]
    if stocks:
        rows = [row for row in rows if any(_picks(pattern, header, row) for pattern in stocks)]
        if not rows:
            return []
    rows = [_without_stray_cells(row, header, len(top[1])) for row in rows]
    table = parse_table(replace(grid, rows=[top, *rows]), LAYOUT)
    if table.faults:
        raise InputError(*table.listed_faults())
    groups = table.frame().groupby(list(LAYOUT.key[:-1]), sort=False)
    return [_assessment(group) for _, group in groups]


def _picks(pattern: str, header: Header, row: Row) -> bool:
    stock, key = (header.cell(row[1], name) for name in ("StockKeyLabel", "AssessmentKey"))
    return _matches(pattern, stock, key)


def _without_stray_cells(row: Row, header: Header, width: int) -> Row:
    """ICES does not quote its free text, so a comma there shifts the rest of the row.

    That is harmless if Published, the last column that we read, still holds True or False.
    """
    number, cells = row
    last = max(header.positions, key=lambda name: header.positions[name])
    in_place = last == "Published" and str(header.cell(cells, last)).lower() in ("true", "false")
    return (number, cells[:width]) if in_place else row


def _assessment(rows: pd.DataFrame) -> Assessment:
    rows = rows.set_index(rows["Year"].rename("year")).sort_index()
    first = rows.iloc[0]
    warnings: list[str] = []
    series = pd.concat([_biomass(rows, warnings), _catches(rows, warnings)], axis=1)[SERIES]
    # Blim and MSY Btrigger are in the unit of StockSize, whatever that is.
    to_tonnes = series["ssb_t"] / rows["StockSize"]
    points = {name: (rows[name] * to_tonnes).max() for name in _REFERENCE_POINTS}
    stock, component = first["StockKeyLabel"], first["AssessmentComponent"]
    component = "" if fold_name(component) == "na" else component
    if component:
        warnings.append("this is one part of the stock, not all of it")
    key, year = int(first["AssessmentKey"]), int(first["AssessmentYear"])
    return Assessment(stock, component, key, year, first["Purpose"], series, points, "", warnings)


def _unit(rows: pd.DataFrame, column: str) -> pd.Series:
    """Each row's unit, or the assessment's where the row has none. "" if no row has one."""
    units = rows[column].mask(rows[column].map(fold_name).isin(["", "na"]))
    return units.ffill().bfill().fillna("")


def _tonnes(units: pd.Series) -> pd.Series:
    return units.map(lambda unit: _TONNES.get(fold_name(unit), np.nan)).astype(float)


def _biomass(rows: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    size_units, total_units = _unit(rows, "StockSizeUnits"), _unit(rows, "TotalBiomassUnits")
    kinds = _unit(rows, "StockSizeDescription")
    size = rows["StockSize"] * _tonnes(size_units)
    ssb = size.where(kinds.map(fold_name).isin(_SPAWNING))
    # ICES seldom fills in total biomass's own unit. It is that of the stock size beside it.
    units = total_units.mask(total_units == "", size_units)
    if rows["TBiomass"].count() and (units == "").all():
        warnings.append("total biomass has no unit, and was taken to be in tonnes")
    total = rows["TBiomass"].where(rows["TBiomass"] > 0) * _tonnes(units.replace("", "t"))
    if not total.count():
        total = size.where(kinds.map(fold_name).isin(["tsb", "totalbiomass", "totalstockbiomass"]))
    if (total < ssb / 10).any():
        warnings.append("total biomass is far below spawning biomass, so it was left out")
        total = total * np.nan
    elif not total.count():
        what = f"{kinds.iloc[0] or 'not described'}, unit {size_units.iloc[0] or 'not given'}"
        other = (
            "only spawning biomass" if ssb.count() else f"and its stock size ({what}) is left out"
        )
        warnings.append(f"there is no total biomass in tonnes, {other}")
    return pd.DataFrame({"biomass_t": total, "ssb_t": ssb})


def _catches(rows: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    units = _unit(rows, "CatchesLandingsUnits")
    to_tonnes = _tonnes(units.replace("", "t"))
    landings = rows["Landings"] * to_tonnes
    parts = rows["Landings"] + rows["Discards"] + rows["IBC"].fillna(0)
    catch = rows["Catches"].fillna(parts) * to_tonnes
    if to_tonnes.isna().any():
        warnings.append(f"catches in {quoted(units[to_tonnes.isna()].iloc[0])} were left out")
    elif (units == "").all() and (catch.count() or landings.count()):
        warnings.append("catches have no unit, and were taken to be in tonnes")
    if years := (landings.notna() & catch.isna()).sum():
        warnings.append(f"{years} years have landings but no catch or discards, so no catch_t")
    return pd.DataFrame({"catch_t": catch, "landings_t": landings})


def _current(found: Sequence[Assessment]) -> list[Assessment]:
    """For each stock, the latest assessment made for advice."""

    def standing(each: Assessment) -> tuple[bool, int, int]:
        return fold_name(each.purpose) in ("advice", ""), each.year, each.key

    current = []
    for title in sorted({each.title for each in found}):
        *older, latest = sorted((each for each in found if each.title == title), key=standing)
        if others := [each for each in older if each.key != latest.key]:
            passed = ", ".join(f"{each.key} ({each.year}, {each.purpose})" for each in others)
            latest.warnings.append(f"assessment {latest.key} was taken, and not {passed}")
        if not standing(latest)[0]:
            latest.warnings.append(f"its purpose is {quoted(latest.purpose)}, not advice")
        current.append(latest)
    return current


def _default_name(assessment: Assessment, kept: Sequence[Assessment]) -> str:
    """The common name, unless several stocks would then share it."""
    code = assessment.stock[:3].lower()
    alone = sum(each.stock[:3].lower() == code for each in kept) == 1
    return _COMMON_NAMES.get(code, assessment.title) if alone else assessment.title


def _refuse_shared_catches(members: Sequence[Assessment]) -> None:
    """Adding up would count fish twice if a whole stock, or its catch, comes with its parts."""
    for position, one in enumerate(members):
        for other in members[:position]:
            catches = [each.series[["catch_t", "landings_t"]] for each in (one, other)]
            same = catches[0].equals(catches[1]) and catches[0].count().any()
            if one.stock == other.stock and (same or not (one.component and other.component)):
                raise InputError(
                    f"{other.title} and {one.title} hold the same fish or the same catches, so "
                    f"they cannot be added up as {quoted(one.species)}. Import them without a name."
                )
