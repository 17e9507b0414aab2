"""Reads one table against its declaration, and gathers every fault on the way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from northsea.errors import InputError, suggest
from northsea.inputs.cells import read_cell
from northsea.inputs.columns import Column, Table
from northsea.inputs.grids import Grid, Row, is_blank
from northsea.inputs.headers import Header, find_header, open_grid
from northsea.inputs.limits import MAX_FAULTS
from northsea.inputs.names import fold_label, fold_name, misspelling_of, quoted
from northsea.inputs.numbers import CURRENCY_SIGNS, Notation, readings
from northsea.inputs.schema import GUIDE_COLUMNS


@dataclass
class Record:
    """One row. A value is None where its cell was refused."""

    row: int
    values: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        return self.values[column]


@dataclass
class ReadTable:
    """A table as far as it could be read, with where each value came from."""

    spec: Table
    grid: Grid
    records: list[Record] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    header: Header = field(default_factory=lambda: Header(0, {}))
    notation: Notation = field(default_factory=lambda: Notation(None))
    currency_signs: dict[str, str] = field(default_factory=dict)  # and where each first stands
    # False if rows or their keys are missing: checks against this table would then only echo that.
    complete: bool = True

    def where(self, row: int, column: str = "") -> str:
        return self.grid.where(row, column, *self.header.positions.get(column, [])[:1])

    def refuse(self, row: int | None, column: str, reason: str) -> None:
        self.faults.append(f"{self.where(row, column) if row else self.grid.place}: {reason}")

    def listed_faults(self) -> list[str]:
        rest = len(self.faults) - MAX_FAULTS
        more = [f"{self.grid.place}: and {rest:,} more faults."] if rest > 0 else []
        return self.faults[:MAX_FAULTS] + more

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame({each.name: self._array(each) for each in self.spec.columns})

    def _array(self, column: Column) -> Any:
        values = [record[column.name] for record in self.records]
        if self.spec.entries and column.name == "value":
            return pd.Series(values, dtype=object)
        if not column.numeric:
            return np.array(values, dtype=str if not values else object)
        whole = column.kind == "integer" and column.required
        return np.array(values, dtype=np.int64 if whole else float)


def read_table(path: Path, spec: Table) -> pd.DataFrame:
    """A table that stands alone, in a CSV file or a workbook. Raises InputError with all faults."""
    table = parse_table(open_grid(path, [spec]), spec)
    if table.faults:
        raise InputError(*table.listed_faults())
    return table.frame()


def parse_table(grid: Grid, spec: Table, notation: Notation | None = None) -> ReadTable:
    """Without a `notation`, the table's own numbers have to show their decimal mark."""
    table = ReadTable(spec, grid, notes=list(grid.notes))
    rows = _rows_under_header(table)
    if rows is None:
        table.complete = False
        return table
    table.notation = notation or Notation.of(_number_texts(table, rows), grid.delimiter == ",")
    table.records = [_read_row(table, row) for row in rows]
    table.complete &= all(record[name] is not None for record in table.records for name in spec.key)
    _refuse_repeats(table)
    if spec.entries:
        _complete_entries(table)
    return table


def _rows_under_header(table: ReadTable) -> list[Row] | None:
    """None if the table cannot be read at all."""
    spec, grid = table.spec, table.grid
    if not grid.rows and spec.optional:
        return []
    table.header = find_header(grid, spec)
    index, found = table.header.index, table.header.positions
    if not found:
        needed = ", ".join(column.name for column in spec.columns if column.required)
        problem = "no header row was found" if grid.rows else "the table is empty"
        table.refuse(None, "", f"{problem}. It needs the columns {needed}.")
        return None
    header = grid.rows[index]
    _check_header(table, header)
    rows = [row for row in grid.rows[index + 1 :] if _holds_data(table, row[1], header[1])]
    if rows and _is_units_row(table, rows[0][1]):
        table.notes.append(f"{grid.where(rows.pop(0)[0])}: taken for units, and not read.")
    if len(rows) > spec.max_rows:
        table.refuse(None, "", f"{len(rows):,} rows are over the limit of {spec.max_rows:,}.")
        return None
    if not rows and not spec.optional:
        table.refuse(None, "", "the table has no rows under its header.")
        return None
    if stray := next((number for number, cells in rows if _unheaded(cells, header[1])), None):
        table.notes.append(f"{grid.where(stray)}: a column with no header was not read.")
    return _without_shifted(table, rows, len(header[1])) if grid.delimiter else rows


def _holds_data(table: ReadTable, cells: Sequence[Any], header: Sequence[Any]) -> bool:
    """Not if only the user's own columns are filled, or if the row is the header again."""
    pairs = (
        (table.header.cell(cells, n), table.header.cell(header, n)) for n in table.header.positions
    )
    return any(not is_blank(cell) and cell != name for cell, name in pairs)


def _is_units_row(table: ReadTable, cells: Sequence[Any]) -> bool:
    """Words in the columns of numbers, and nothing in the columns of labels."""
    for column in table.spec.columns:
        cell = table.header.cell(cells, column.name)
        wordy = column.numeric and isinstance(cell, str) and not readings(cell)
        if not (is_blank(cell) or wordy):
            return False
    return True


def _check_header(table: ReadTable, header: Row) -> None:
    number, cells = header
    found = table.header.positions
    for name, positions in found.items():
        if len(positions) > 1:
            table.refuse(number, name, f"{len(positions)} columns have this name. Keep one.")
    used = {position for positions in found.values() for position in positions}
    extra = [str(c).strip() for at, c in enumerate(cells) if at not in used and not is_blank(c)]
    absent = [column.name for column in table.spec.columns if column.name not in found]
    meant = {misspelling_of(name, absent): name for name in extra}
    for column in table.spec.columns:
        near = meant.get(column.name)
        if column.required and column.name in absent:
            hint = f" Is it {quoted(near)}? If so, rename it." if near else ""
            table.refuse(number, "", f"the column {column.name} is missing.{hint}")
        elif near and column.numeric:
            # Passing over it would quietly put the default in place of the user's figures.
            table.refuse(
                number,
                "",
                f"the column {quoted(near)} is not known. Did you mean '{column.name}'? "
                "If not, give it a name less like that.",
            )
    if unread := [name for name in extra if name not in GUIDE_COLUMNS]:
        table.notes.append(f"{table.grid.place}: columns not read: {', '.join(unread)}.")


def _without_shifted(table: ReadTable, rows: list[Row], width: int) -> list[Row]:
    """Refuses CSV rows whose values may not stand under their headers.

    A row may stop short of trailing text, such as its source. If it stops short of a number,
    there is no telling whether the last cell was left out or an earlier one.
    """
    found, delimiter = table.header.positions, table.grid.delimiter
    numeric = [found[c.name][0] for c in table.spec.columns if c.numeric and c.name in found]
    all_padded = len({len(cells) for _, cells in rows}) == 1
    sound = []
    for number, cells in rows:
        if len(cells) > width and not (all_padded and all(map(is_blank, cells[width:]))):
            advice = f"Put quotation marks round any value that holds a {delimiter!r}."
        elif len(cells) < width and (len(cells) <= max(numeric, default=0) or is_blank(cells[-1])):
            advice = f"Its values may have shifted. Keep the {delimiter!r} of every blank cell."
        else:
            sound.append((number, cells))
            continue
        table.complete = False
        table.refuse(number, "", f"the row has {len(cells)} cells and the header {width}. {advice}")
    return sound


def _unheaded(cells: Sequence[Any], header: Sequence[Any]) -> bool:
    return any(is_blank(name) and not is_blank(cell) for cell, name in zip_longest(cells, header))


def _entry(table: ReadTable, key: Any) -> Column | None:
    folded = fold_name(str(key))
    return next((each for each in table.spec.entries if fold_name(each.name) == folded), None)


def _columns(table: ReadTable, cells: Sequence[Any]) -> Iterator[tuple[str, Column]]:
    """The row's columns by name. In a key-value table the key says what the value must be."""
    for column in table.spec.columns:
        if column.name == "value" and (entry := _entry(table, table.header.cell(cells, "key"))):
            yield "value", entry
        else:
            yield column.name, column


def _number_texts(table: ReadTable, rows: list[Row]) -> Iterator[str]:
    for _, cells in rows:
        for name, column in _columns(table, cells):
            if column.numeric and isinstance(cell := table.header.cell(cells, name), str):
                yield cell.strip()


def _read_row(table: ReadTable, row: Row) -> Record:
    number, cells = row
    values: dict[str, Any] = {}
    for name, column in _columns(table, cells):
        cell = table.header.cell(cells, name)
        values[name] = None
        if name not in table.header.positions and column.required:
            continue
        try:
            values[name] = read_cell(cell, column, table.notation)
        except ValueError as error:
            key = f"for {column.name}, " if column.name != name else ""
            table.refuse(number, name, f"{key}{error}")
        if column.is_money and isinstance(cell, str):
            for sign in CURRENCY_SIGNS.keys() & set(cell):
                table.currency_signs.setdefault(sign, table.where(number, name))
    if table.spec.entries and values["key"] is not None:
        values["key"] = _known_key(table, number, values["key"])
    return Record(number, values)


def _known_key(table: ReadTable, row: int, key: str) -> str | None:
    if entry := _entry(table, key):
        return entry.name
    known = [each.name for each in table.spec.entries]
    table.refuse(row, "key", f"{quoted(key)} is not a key of this table. {suggest(key, known)}")
    return None


def _refuse_repeats(table: ReadTable) -> None:
    first_rows: dict[tuple[Any, ...], int] = {}
    for record in table.records if table.spec.key else []:
        key = [record[name] for name in table.spec.key]
        if None in key:
            continue
        folded = tuple(fold_label(part) if isinstance(part, str) else part for part in key)
        if (first := first_rows.setdefault(folded, record.row)) != record.row:
            shown = ", ".join(quoted(part) for part in key if part != "")
            table.refuse(record.row, table.spec.key[-1], f"{shown} repeats row {first}.")


def _complete_entries(table: ReadTable) -> None:
    """Puts the keys in the declared order, with those that were left out."""
    given = {record["key"]: record for record in table.records}
    table.records = []
    for entry in table.spec.entries:
        if entry.required and entry.name not in given and "key" in table.header.positions:
            table.refuse(None, "", f"the key {entry.name} is missing.")
        value = None if entry.required else entry.when_blank
        absent = Record(0, {"key": entry.name, "value": value, "source": ""})
        table.records.append(given.get(entry.name, absent))
