"""Landings by country and species, from ICES's official catch statistics."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from northsea.errors import InputError, suggest
from northsea.inputs.data_sets.schema import YEAR
from northsea.inputs.downloads.area_sums import add_up
from northsea.inputs.downloads.areas import read_area
from northsea.inputs.downloads.choices import Choices, given_for, unknown_names
from northsea.inputs.downloads.codes import common_name, country_code, species_code
from northsea.inputs.downloads.wide import numbered
from northsea.inputs.limits import DOWNLOAD
from northsea.inputs.names import fold_name, quoted
from northsea.inputs.observed.series_checks import spans
from northsea.inputs.tables.columns import NOT_NEGATIVE, Column, Table, label, text
from northsea.inputs.tables.grids import Grid
from northsea.inputs.tables.headers import find_header
from northsea.inputs.tables.table import parse_table

_COUNTRY = label("Country")
# These two also have a column for each year. Only the first has rows that are totals of others.
NOMINAL = Table(
    "ICESCatchDataset",
    "ICES official nominal catches",
    (label("Species"), label("Area"), _COUNTRY, text("Units", optional=True)),
    key=("Species", "Country", "Area"),
)
HISTORICAL = Table(
    "ICES_1950-2010",
    "ICES historical nominal catches",
    (label("Species"), label("Area", aliases=("Division",)), _COUNTRY),
)
PRELIMINARY = Table(
    "preliminaryCatchStatistics",
    "ICES preliminary catch statistics",
    (
        label("Species", aliases=("Species Latin Name",)),
        label("Area"),
        _COUNTRY,
        Column("Year", range=YEAR, kind="integer"),
        Column("AMS Catch", range=NOT_NEGATIVE, optional=True, aliases=("AMS Catch(TLW)",)),
        Column("BMS Catch", range=NOT_NEGATIVE, optional=True, aliases=("BMS Catch(TLW)",)),
    ),
)
# Nil, under half a tonne, and not available.
_SIGNS = {"-": 0, "<0.5": 0, "<0,5": 0, ".": None, "...": None, "ns": None}
_CONFIDENTIAL = re.compile(r"([\d.,]*) ?c", re.IGNORECASE)


def read_landings(
    grids: Sequence[tuple[Grid, Table]], choices: Choices, implied: Mapping[str, str]
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables `landings`, by country in the areas, and `supply`, of all countries and areas.

    `implied` maps the codes of species to their names or "", and --species adds to it. With
    neither, every species is kept, and there is no `supply`.
    """
    if not (areas := choices.areas):
        raise InputError(
            f"{grids[0][0].place}: say which areas to add up, as in --area 27.4 or "
            "--area 27.3.d.25,27.3.d.26. For all of them, give --area 27."
        )
    _refuse_unknown_areas(areas, grids)
    warnings: list[str] = []
    names = _names(grids, choices.species, implied, warnings)
    rows = _newest([_long(grid, layout, set(names), warnings) for grid, layout in grids], warnings)
    spelt = rows.groupby("code")["Species"].first()
    rows["species"] = rows["code"].map(
        {c: names.get(c) or common_name(c) or s for c, s in spelt.items()}
    )
    kept = sorted(set(rows["species"]))
    if unknown := unknown_names(areas, kept):
        raise InputError(*(f"--area {n}=: no such species. {suggest(n, kept)}" for n in unknown))
    parts, everywhere = [], []
    for name, of_species in rows.groupby("species"):
        if not (chosen := given_for(areas, name, "")):
            raise InputError(f"No --area covers {name}. Add one, as in --area {name}=27.4.")
        if on_row := grids[0][0].on_row:
            on_row()
        parts.append(add_up(name, of_species, chosen, warnings))
        if names:
            everywhere.append(add_up(name, of_species, ["27"], []))
            if parts[-1].empty:
                warnings.append(f"{name}: no landings are reported in {', '.join(chosen)}.")
    if not any(map(len, parts)):
        raise InputError("The catch statistics have no landings in those areas.", *warnings)
    landings = pd.concat(filter(len, parts), ignore_index=True)
    tables = {"landings": landings[["year", "country", "species", "landings_t", "source"]]}
    if everywhere:
        totals = pd.concat(filter(len, everywhere)).groupby(["species", "year"], as_index=False)
        tables["supply"] = totals["landings_t"].sum()
    return tables, warnings


def _names(
    grids: Sequence[tuple[Grid, Table]],
    picked: Mapping[str, str],
    implied: Mapping[str, str],
    warnings: list[str],
) -> dict[str, str]:
    """By `species_code`, the name of each species to keep."""
    known = sorted({name for grid, layout in grids for name in _cells(grid, layout, "Species")})
    codes = set(map(species_code, known))
    if missing := [code for code in picked if species_code(code) not in codes]:
        raise InputError(*(f"--species {c}: no such species. {suggest(c, known)}" for c in missing))
    implied = {c: name for c, name in implied.items() if not name or name not in picked.values()}
    if lost := [name or c for c, name in implied.items() if species_code(c) not in codes]:
        warnings.append(
            f"Not found in the catch statistics: {', '.join(lost)}. --species CODE=NAME says which "
            "species a stock is."
        )
    names = {species_code(code): name for code, name in implied.items()}
    return names | {
        species_code(c): name or names.get(species_code(c), "") for c, name in picked.items()
    }


def _cells(grid: Grid, layout: Table, column: str) -> set[str]:
    header = find_header(grid, layout)
    return {str(header.cell(cells, column) or "") for _, cells in grid.rows[header.index + 1 :]} - {
        ""
    }


def _refuse_unknown_areas(
    areas: Mapping[str, Sequence[str]], grids: Sequence[tuple[Grid, Table]]
) -> None:
    names = sorted({name for grid, layout in grids for name in _cells(grid, layout, "Area")})
    known = [area for area in map(read_area, names) if area]
    for name in (each for chosen in areas.values() for each in chosen):
        area = read_area(name)
        if not area or not any(each.within(area) for each in known):
            raise InputError(
                f"--area {name}: the statistics have no such area. {suggest(name, names)}"
            )
        if area.remainder:
            raise InputError(
                f"--area {name}: that is not a place. Give the area that it is part of."
            )


def _long(grid: Grid, layout: Table, codes: set[str], warnings: list[str]) -> pd.DataFrame:
    """A row for each species, area, country and year. `withheld` marks a figure not given whole."""
    grid, years = numbered(grid, find_header(grid, layout).index)
    header, (top, *rows) = find_header(grid, layout), grid.rows
    if codes:
        rows = [r for r in rows if species_code(str(header.cell(r[1], "Species") or "")) in codes]
    figures = ["AMS Catch"] if layout is PRELIMINARY else [str(y) for y in years if y in YEAR]
    if not figures:
        raise InputError(f"{grid.where(top[0])}: no column is headed by a year.")
    columns = [Column(name, range=NOT_NEGATIVE, optional=True) for name in figures]
    spec = replace(
        layout,
        columns=(*layout.columns, *(columns if layout is not PRELIMINARY else ())),
        optional=True,
        max_rows=DOWNLOAD.rows,
    )
    positions = find_header(grid, spec).positions
    at = {positions[c.name][0]: c.name for c in spec.columns if c.numeric and c.name in positions}
    withheld: set[tuple[int, str]] = set()
    plain = [(number, list(_plain(number, cells, at, withheld))) for number, cells in rows]
    table = parse_table(replace(grid, rows=[top, *plain]), spec)
    for record in table.records:
        if record["Area"] and not read_area(record["Area"]):
            table.refuse(record.row, "Area", f"{quoted(record['Area'])} is not an ICES area.")
        if fold_name(record.values.get("Units") or "") not in ("", "tlw", "t", "tonnes"):
            unit = quoted(record["Units"])
            table.refuse(record.row, "Units", f"{unit} is not tonnes of live weight (TLW).")
    if table.faults:
        raise InputError(*table.listed_faults())
    if layout is not PRELIMINARY:  # any other column may be a year's
        warnings += [note for note in table.notes if "not read" in note]
    frame = table.frame().assign(row=[record.row for record in table.records])
    if layout is PRELIMINARY:  # landings above and below the minimum size
        frame["AMS Catch"] = frame[["AMS Catch", "BMS Catch"]].sum(axis=1, min_count=1)
    labels = ["Species", "Area", "Country", "row", *(["Year"] if layout is PRELIMINARY else [])]
    long = frame.melt(labels, figures, "column", "landings_t")
    return long.assign(
        year=long["Year" if layout is PRELIMINARY else "column"].astype(int),
        withheld=[each in withheld for each in zip(long["row"], long["column"], strict=True)],
        code=long["Species"].map(species_code),
        country=long["Country"].map(country_code),
        origin=layout.meaning,
        has_totals=layout is NOMINAL,
        place=grid.place,
    )


def _plain(
    row: int, cells: Sequence[Any], figures: Mapping[int, str], withheld: set[tuple[int, str]]
) -> Iterator[Any]:
    """The cells, with ICES's signs as numbers or blanks."""
    for position, cell in enumerate(cells):
        if position not in figures or not isinstance(cell, str):
            yield cell
        elif (sign := cell.strip()) in _SIGNS:
            if _SIGNS[sign] is None:
                withheld.add((row, figures[position]))
            yield _SIGNS[sign]
        elif flagged := _CONFIDENTIAL.fullmatch(sign):
            withheld.add((row, figures[position]))
            yield flagged[1]
        else:
            yield cell


def _newest(frames: Sequence[pd.DataFrame], warnings: list[str]) -> pd.DataFrame:
    """A species' year comes from one file: final figures first, then the longest-running file."""
    order = [NOMINAL.meaning, HISTORICAL.meaning, PRELIMINARY.meaning]
    ranked = sorted(
        (frame for frame in frames if len(frame)),
        key=lambda frame: (order.index(frame["origin"].iloc[0]), -frame["year"].max()),
    )
    rows = ranked[0] if ranked else frames[0]
    for frame in ranked[1:]:
        repeated = frame.set_index(["code", "year"]).index.isin(
            rows.set_index(["code", "year"]).index
        )
        if repeated.any():
            years = spans(frame["year"][repeated])
            warnings.append(
                f"{frame['place'].iloc[0]}: not used for {years}, which another file has."
            )
        rows = pd.concat([rows, frame[~repeated]], ignore_index=True)
    return rows
