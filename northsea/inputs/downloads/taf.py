"""A folder of tables from ICES's Transparent Assessment Framework: years down, ages across."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from northsea.errors import InputError
from northsea.inputs.data_sets.schema import AGE, YEAR
from northsea.inputs.downloads.at_age import NEEDED, AtAge, assemble, figure
from northsea.inputs.downloads.wide import numbered
from northsea.inputs.limits import OWN_FILE
from northsea.inputs.names import fold_name
from northsea.inputs.tables.columns import NOT_NEGATIVE, Column, Table
from northsea.inputs.tables.grids import CSV_ENDINGS, HEADER_SEARCH_ROWS, Grid, csv_grid, is_blank
from northsea.inputs.tables.headers import find_header
from northsea.inputs.tables.table import parse_table

FILES = {
    "natage": "numbers_thousands",
    "fatage": "fishing_mortality",
    "natmort": "natural_mortality",
    "maturity": "maturity",
    "wstock": "stock_weight_kg",
    "wcatch": "catch_weight_kg",
    "wlandings": "landings_weight_kg",
    "landfrac": "landed_fraction",
    "catage": "catch_numbers",
    "latage": "landed_numbers",
    "datage": "discarded_numbers",
    "propf": "f_before_spawning",
    "propm": "m_before_spawning",
}
# The report folder comes last, as its tables are rounded.
_FOLDERS = ("", "output", "data", "report")
_YEAR = Column("Year", range=YEAR, kind="integer")
_HEADERS = ["year", *map(str, range(30)), *(f"x{age}" for age in range(30))]
_SUMMARY = Table(
    "summary",
    "",
    (_YEAR, *(Column(name, range=NOT_NEGATIVE, optional=True) for name in ("SSB", "Fbar"))),
    key=("Year",),
)


def taf_files(folder: Path) -> dict[str, Path]:
    """The tables that we read, by TAF's name for them, in a folder or a whole TAF analysis."""
    found: dict[str, Path] = {}
    try:
        for each in (folder / name for name in _FOLDERS):
            for file in sorted(each.iterdir()) if each.is_dir() else []:
                name = fold_name(file.stem.lower().removesuffix(".csv")).removeprefix("tab")
                if file.suffix.lower() in CSV_ENDINGS and not file.name.startswith((".", "~")):
                    found.setdefault(name, file)
    except OSError as error:
        raise InputError(f"{folder}: this cannot be read ({error.strerror}).") from None
    return {name: file for name, file in found.items() if name in (*FILES, "summary")}


def read_taf(folder: Path) -> AtAge:
    files = taf_files(folder)
    if lacking := [f"{name}.csv" for name in FILES if FILES[name] in NEEDED and name not in files]:
        raise InputError(
            f"{folder}: a folder is read as the TAF tables of an assessment at age, and this one "
            f"has no {', '.join(lacking)}, in itself or under output, data or report."
        )
    found: dict[str, pd.DataFrame] = {}
    published = pd.DataFrame({"ssb_t": [], "fbar": []})
    faults: list[str] = []
    notes: list[str] = []
    for name, path in files.items():
        try:
            if name == "summary":
                published = _summary(path)
            else:
                found[FILES[name]] = _by_age(path, FILES[name], notes)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    if found["numbers_thousands"].index.hasnans:
        raise InputError(f"{files['natage']}: the column Year is missing.")
    years = found["numbers_thousands"].index
    for name, table in found.items():
        if table.index.hasnans:
            found[name] = table.iloc[[0] * len(years)].set_axis(years)
    stock = assemble(folder, f"ICES TAF tables, {folder.resolve().name}", found, published)
    stock.warnings += notes
    return stock


def _by_age(path: Path, quantity: str, notes: list[str]) -> pd.DataFrame:
    """A table of one row may have no year, and then holds for all. Its index is NaN."""
    whole = csv_grid(path, _HEADERS, OWN_FILE)
    for index in range(min(len(whole.rows), HEADER_SEARCH_ROWS)):
        grid, ages = numbered(whole, index)
        if len(ages) > 1:
            break
    else:
        ages = []
    if not ages or not all(age in AGE for age in ages):
        raise InputError(f"{path}: no row is a header of ages. Years go down, and ages across.")
    grid = _with_year_header(grid)
    year = replace(_YEAR, optional=len(grid.rows) == 2)
    columns = (year, *(figure(str(age), quantity) for age in ages))
    table = parse_table(grid, Table(path.stem, "", columns, key=("Year",)))
    if table.faults:
        raise InputError(*table.listed_faults())
    notes += [note.removesuffix(".") for note in table.notes if "not read" in note]
    return table.frame().set_index("Year").rename(columns=int).sort_index().sort_index(axis=1)


def _with_year_header(grid: Grid) -> Grid:
    """R leaves the header blank over years that are a table's row names."""
    (number, header), *rows = grid.rows
    if "year" in (fold_name(str(cell)) for cell in header) or not is_blank(header[0]):
        return grid
    return replace(grid, rows=[(number, ["Year", *header[1:]]), *rows])


def _summary(path: Path) -> pd.DataFrame:
    grid = csv_grid(path, _SUMMARY.headers, OWN_FILE)
    index = find_header(grid, _SUMMARY).index
    (number, header), *rows = grid.rows[index:] or [(1, [""])]
    # Fbar is often headed with its ages, as in Fbar(2-4), beside its bounds.
    named = [
        at
        for at, cell in enumerate(header)
        if fold_name(cell).rstrip("0123456789") in ("fbar", "fbara", "f")
    ]
    kept = [
        cell if fold_name(cell) in ("year", "ssb", "") else f"other {at}"
        for at, cell in enumerate(header)
    ]
    if named:
        kept[named[0]] = "Fbar"
    table = parse_table(_with_year_header(replace(grid, rows=[(number, kept), *rows])), _SUMMARY)
    if table.faults:
        raise InputError(*table.listed_faults())
    return table.frame().set_index("Year").set_axis(["ssb_t", "fbar"], axis=1)
