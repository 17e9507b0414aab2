"""Finds a table: the sheet that holds it, and the row that heads it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from northsea.errors import InputError
from northsea.inputs.limits import OWN_FILE, FileLimits
from northsea.inputs.names import fold_name, quoted
from northsea.inputs.tables.columns import Table
from northsea.inputs.tables.grids import HEADER_SEARCH_ROWS, Grid, csv_grid
from northsea.inputs.tables.workbooks import Workbook, is_spreadsheet


@dataclass(frozen=True)
class Header:
    """`index` is its place among the grid's rows. A column named twice has two positions."""

    index: int
    positions: dict[str, list[int]]

    def cell(self, cells: Sequence[Any], column: str) -> Any:
        found = self.positions.get(column)
        return cells[found[0]] if found and found[0] < len(cells) else None


def find_header(grid: Grid, spec: Table) -> Header:
    """The first of the rows that name the most columns. Whatever is above it is a title."""
    best = Header(0, {})
    for index, (_, cells) in enumerate(grid.rows[:HEADER_SEARCH_ROWS]):
        found: dict[str, list[int]] = {}
        for position, cell in enumerate(cells):
            if isinstance(cell, str) and (name := spec.headers.get(fold_name(cell))):
                found.setdefault(name, []).append(position)
        if len(found) > len(best.positions):
            best = Header(index, found)
    return best


def fits(grid: Grid, spec: Table) -> bool:
    """Whether the grid has a header with every required column."""
    found = find_header(grid, spec).positions
    return all(column.name in found for column in spec.columns if column.required)


def open_grid(path: Path, specs: Sequence[Table], limits: FileLimits = OWN_FILE) -> Grid:
    """A CSV file's cells, or those of the one sheet that is named or headed like such a table."""
    if not is_spreadsheet(path):
        return csv_grid(path, [name for spec in specs for name in spec.headers], limits)
    book = Workbook(path, limits)
    names = {fold_name(spec.name) for spec in specs}
    sheets = [sheet for sheet in book.sheet_names if fold_name(sheet) in names] or book.sheet_names
    if not sheets:
        raise InputError(f"{path}: the workbook has no sheet of cells.")
    fitting = [each for each in sheets if any(fits(book.top(each), spec) for spec in specs)]
    if len(fitting) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(map(quoted, fitting))} could each be the table. "
            f"Name the right one {' or '.join(quoted(spec.name) for spec in specs)}."
        )
    return book.grid((fitting or sheets)[0], limits)
