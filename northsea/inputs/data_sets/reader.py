"""Reads a data set from a folder of CSV files, a workbook or DataFrames."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pandas as pd

from northsea.errors import InputError, suggest
from northsea.inputs.data_sets.completion import complete
from northsea.inputs.data_sets.dataset import DataSet
from northsea.inputs.data_sets.relations import relate
from northsea.inputs.data_sets.schema import FORMAT_VERSION, GUIDE_SHEET, TABLES
from northsea.inputs.data_sets.unfinished import left_to_do
from northsea.inputs.limits import OWN_FILE, FileLimits
from northsea.inputs.names import fold_name, misspelling_of, quoted
from northsea.inputs.tables.columns import Table
from northsea.inputs.tables.grids import CSV_ENDINGS, Grid, csv_grid, frame_grid
from northsea.inputs.tables.numbers import readings
from northsea.inputs.tables.records import ReadTable
from northsea.inputs.tables.table import parse_table
from northsea.inputs.tables.workbooks import Workbook, is_spreadsheet

# Gives the cells of the file, sheet or DataFrame of that name.
_Opener = Callable[[str, Table], Grid]


def read_data_set(path: Path) -> DataSet:
    """Raises InputError with every fault, each with its file, row and column."""
    path = Path(path)
    try:
        files = sorted(path.iterdir()) if path.is_dir() else None
        exists = path.exists()
    except OSError as error:
        raise InputError(f"{path}: this cannot be read ({error.strerror}).") from None
    if files is not None:
        return _read_folder(path, files)
    if not exists:
        raise InputError(f"{path}: there is no such folder or workbook.")
    if not is_spreadsheet(path):
        advice = " Give this file's folder." if path.suffix.lower() in CSV_ENDINGS else ""
        raise InputError(f"{path}: a data set is a folder of CSV files or an .xlsx file.{advice}")
    book = Workbook(path)
    names = {sheet: sheet for sheet in book.sheet_names if sheet != GUIDE_SHEET}
    return _read(
        names, lambda sheet, spec: book.grid(sheet, _limits(spec)), "a sheet called {}", path
    )


def make_data_set(tables: Mapping[str, pd.DataFrame]) -> DataSet:
    """The same checks and defaults as for files, on tables in memory."""
    if unknown := [name for name in tables if name not in TABLES]:
        raise InputError(*(f"There is no table {quoted(n)}. {suggest(n, TABLES)}" for n in unknown))
    names = {name: name for name in tables}
    return _read(names, lambda name, _: frame_grid(name, tables[name]), "a table called {}", None)


def _read_folder(folder: Path, files: list[Path]) -> DataSet:
    names = {
        # Windows hides endings, so people add a second one.
        file.name: file.stem.lower().removesuffix(".csv")
        for file in files
        if file.suffix.lower() in CSV_ENDINGS and not file.name.startswith((".", "~"))
    }
    # A table that Excel saved as a workbook is then refused, and not silently left out.
    names |= {f.name: f.stem for f in files if is_spreadsheet(f)}

    def open_file(name: str, spec: Table) -> Grid:
        return csv_grid(folder / name, spec.headers, _limits(spec))

    return _read(names, open_file, "a file called {}.csv", folder)


def _read(names: Mapping[str, str], opener: _Opener, wanted: str, path: Path | None) -> DataSet:
    """`names` gives, for each file or sheet, the part of its name that may name a table."""
    place = str(path or "data set")
    found = {
        table: [each for each, name in names.items() if fold_name(name) == fold_name(table)]
        for table in TABLES
    }
    if not any(found.values()):
        needed = ", ".join(name for name, spec in TABLES.items() if not spec.optional)
        raise InputError(
            f"{place}: this is not a data set. It needs the tables {needed} and catches, each as "
            f"{wanted.format('NAME')}."
        )
    unread = [each for each in names if not any(each in matches for matches in found.values())]
    absent = [table for table, matches in found.items() if not matches]
    meant = {misspelling_of(names[each], absent): each for each in unread}

    tables = {}
    for name, spec in TABLES.items():
        if len(found[name]) == 1:
            tables[name] = _read_table(opener, found[name][0], spec)
        elif found[name]:
            both = " and ".join(map(quoted, found[name]))
            tables[name] = _refused(spec, f"{place}: {both} are both the {name} table. Keep one.")
        elif spec.optional and name not in meant:
            tables[name] = ReadTable(spec, Grid(place, []))
        else:
            hint = f" Is it {quoted(meant[name])}? If so, rename it." if name in meant else ""
            fault = f"{place}: the {name} table is missing: it is {wanted.format(name)}.{hint}"
            tables[name] = _refused(spec, fault)
    _share_notation(tables)
    notes = [f"{place}: not read: {', '.join(unread)}."] if unread else []
    return _assemble(tables, path, notes)


def _limits(spec: Table) -> FileLimits:
    return replace(OWN_FILE, rows=spec.max_rows)


def _read_table(opener: _Opener, name: str, spec: Table) -> ReadTable:
    try:
        grid = opener(name, spec)
    except InputError as error:
        return _refused(spec, *error.faults)
    if spec.name == "settings":
        _refuse_later_format(grid)
    return parse_table(grid, spec)


def _share_notation(tables: dict[str, ReadTable]) -> None:
    """A workbook is one file, so its other sheets can show what a sheet's 1,234 means."""
    sheets = {name: table for name, table in tables.items() if table.grid.is_sheet}
    shown = {each.notation.mark: each.notation for each in sheets.values() if each.notation.mark}
    for name, table in sheets.items():
        if len(shown) == 1 and table.faults and not table.notation.mark:
            tables[name] = parse_table(table.grid, table.spec, *shown.values())


def _refused(spec: Table, *faults: str) -> ReadTable:
    return ReadTable(spec, Grid("", []), faults=list(faults), complete=False)


def _refuse_later_format(settings: Grid) -> None:
    """Stops at once: a later format's other faults would be ours, not the user's."""
    for number, cells in settings.rows:
        for key, value in pairwise(cells):
            version = readings(str(value)).get(".", 0)
            if fold_name(str(key)) == "formatversion" and version >= FORMAT_VERSION + 1:
                raise InputError(
                    f"{settings.where(number, 'value')}: format_version is {version:g}, and this "
                    f"northsea reads up to {FORMAT_VERSION}. Upgrade northsea."
                )


def _assemble(tables: dict[str, ReadTable], path: Path | None, notes: list[str]) -> DataSet:
    relate(tables)
    worked_out = complete(tables)
    if faults := [fault for table in tables.values() for fault in table.listed_faults()]:
        raise InputError(*dict.fromkeys(left_to_do(tables) or faults))
    return DataSet(
        {name: table.frame() for name, table in tables.items()},
        path,
        notes=(*notes, *(note for table in tables.values() for note in table.notes)),
        worked_out=worked_out,
    )
