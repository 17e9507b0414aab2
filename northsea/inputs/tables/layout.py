"""Picks out a table's rows from its titles, units and notes, and checks its header."""

import re
from collections.abc import Sequence
from itertools import filterfalse, islice, zip_longest
from typing import Any

from northsea.inputs.data_sets.schema import GUIDE_COLUMNS
from northsea.inputs.names import misspelling_of, quoted
from northsea.inputs.tables.grids import Row, is_blank
from northsea.inputs.tables.headers import find_header
from northsea.inputs.tables.numbers import readings
from northsea.inputs.tables.records import ReadTable

# kt, EUR/kg, kEUR and '000 t, but not "EUR of 2000".
_SCALE = re.compile(r"\b(kilo|thous|million|kg|kt\b|[km](eur|gbp|usd|[€£$]))|(?<![02-9])000")
# For the units that themselves name a scale.
_OTHER_SCALES = {
    "kg": re.compile(r"\b(g|gr|gram(me)?s?|t|ton(ne)?s?|lbs?)\b"),
    "thousands": re.compile(r"illion|000.?000|10\^6|1e\+?0?6|^\W*(individuals|fish)\W*$"),
}
_PER_CENT = re.compile(r"%|per ?cent")


def rows_under_header(table: ReadTable) -> list[Row] | None:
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
    captions = [header]
    if rows and _is_units_row(table, rows[0][1]):
        captions.append(rows.pop(0))
        table.notes.append(f"{grid.where(captions[-1][0])}: taken for units, and not read.")
    for caption in captions:
        _check_units(table, caption, rows)
    if len(rows) > spec.max_rows:
        table.refuse(None, "", f"{len(rows):,} rows are over the limit of {spec.max_rows:,}.")
        return None
    table.unstarted = not rows
    if not rows and not spec.optional:
        table.refuse(None, "", "the table has no rows under its header.")
        return None
    if stray := next((number for number, cells in rows if _unheaded(cells, header[1])), None):
        table.notes.append(f"{grid.where(stray)}: a column with no header was not read.")
    rows = _without_footnotes(table, rows)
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
            unit = f", and give it in {column.unit}" if column.unit.startswith("tonnes") else ""
            hint = f" Is it {quoted(near)}? If so, rename it{unit}." if near else ""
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


def _check_units(table: ReadTable, caption: Row, rows: list[Row]) -> None:
    """Nothing is converted, so a header or a row of units must not announce another unit."""
    number, cells = caption
    for column in table.spec.columns:
        if not column.numeric or is_blank(cell := table.header.cell(cells, column.name)):
            continue
        said = str(cell).casefold()
        if column.is_money:
            table.note_currency(said, number, column.name)
        values = (table.header.cell(row[1], column.name) for row in rows)
        # Under "%", a bare 0.5 could be half a per cent, or 50% that the spreadsheet formats.
        in_per_cent = _PER_CENT.search(said) and any(
            not is_blank(value) and "%" not in str(value) for value in values
        )
        if column.unit and (in_per_cent or _OTHER_SCALES.get(column.unit, _SCALE).search(said)):
            how = " (0.31, or 31% in the cell)" if column.takes_percent else ""
            reason = f"the unit is {column.unit}{how}, but this says {quoted(cell)}."
            table.refuse(number, column.name, f"{reason} Correct it, and the figures if need be.")


def _without_footnotes(table: ReadTable, rows: list[Row]) -> list[Row]:
    """A row of one cell gets one fault, and not one for each column that it lacks."""
    if table.spec.entries:  # a key may stand alone
        return rows
    kept = []
    for number, cells in rows:
        filled = list(islice(filterfalse(is_blank, cells), 2))
        if len(filled) == 1 and isinstance(filled[0], str):
            table.complete = False
            reason = f"the row holds only {quoted(filled[0])}. Fill in the rest or, if it is a note"
            table.refuse(number, "", f"{reason}, move it above the header.")
        else:
            kept.append((number, cells))
    return kept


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
