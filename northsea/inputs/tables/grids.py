"""The cells of a CSV file, a sheet or a DataFrame, before they mean anything."""

import csv
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from northsea.errors import InputError
from northsea.inputs.limits import OWN_FILE, FileLimits
from northsea.inputs.names import fold_name
from northsea.inputs.tables.text import decode, read_bytes

HEADER_SEARCH_ROWS = 50
ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
CSV_ENDINGS = (".csv", ".tsv", ".txt")
# The apostrophe that our CSV files put before text that a spreadsheet would run as a formula.
FORMULA_GUARD = re.compile(r"'+\s*[=+\-@]")

_SPARE_ROWS = 1_000  # for titles and side calculations; the table itself is counted later
_DELIMITERS = ",;\t|"
_DELIMITER_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)

Row = tuple[int, Sequence[Any]]


@dataclass(frozen=True)
class Unreadable:
    """A cell with no usable value. It is a fault only if its column is needed."""

    reason: str


@dataclass(frozen=True)
class Grid:
    """The rows that hold something, each with the number that a spreadsheet shows beside it."""

    place: str
    rows: list[Row]
    delimiter: str = ""
    is_sheet: bool = False
    notes: tuple[str, ...] = ()
    on_row: Callable[[], object] | None = None  # told of each row that is parsed

    def where(self, row: int, column: str = "", position: int | None = None) -> str:
        place = f"{self.place}, row {row}" + (f", column {column}" if column else "")
        if self.is_sheet and position is not None:
            return f"{place} (cell {_letters(position)}{row})"
        return place


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def filled_rows(rows: Iterable[Sequence[Any]], place: str, limits: FileLimits) -> list[Row]:
    """Numbers the rows and drops the empty ones. Stops as soon as a limit is passed."""
    kept: list[Row] = []
    cells = 0
    for number, row in enumerate(rows, 1):
        if limits.on_row:
            limits.on_row()
        cells += len(row) or 1
        if not all(map(is_blank, row)):
            kept.append((number, row))
        if len(kept) > limits.rows + _SPARE_ROWS:
            raise InputError(f"{place}: the table is over the limit of {limits.rows:,} rows.")
        if cells > limits.cells:
            raise InputError(f"{place}: the table is over the limit of {limits.cells:,} cells.")
    return kept


def frame_grid(name: str, frame: pd.DataFrame) -> Grid:
    """Rows are numbered as they would be in a file, with the header as row 1."""
    cells = frame.to_numpy(dtype=object, copy=True)
    cells[pd.isna(cells)] = None
    place = f"table {name}"
    rows = filled_rows([list(frame.columns), *cells.tolist()], place, OWN_FILE)
    return Grid(place, rows, delimiter=",")


def csv_grid(path: Path, headers: Iterable[str], limits: FileLimits) -> Grid:
    """Reads with the delimiter that brings out the most of the expected headers."""
    content = read_bytes(path, limits)
    if content.startswith((ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE)):
        raise InputError(f"{path}: this is a workbook, where text is expected. Save it as CSV.")
    text, code_page = decode(content, path)
    if not text.strip():
        raise InputError(f"{path}: the file is empty.")
    if declared := _DELIMITER_LINE.match(text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        wanted = set(map(fold_name, headers))
        delimiter = max(_DELIMITERS, key=lambda each: _headers_found(text, each, wanted))
    note = f"{path}: not UTF-8, so read as {code_page}. If accents look wrong, save it as UTF-8."
    rows = filled_rows(_records(text, delimiter, path), str(path), limits)
    return Grid(str(path), rows, delimiter, notes=(note,) if code_page else ())


def _headers_found(text: str, delimiter: str, wanted: set[str]) -> int:
    lines = filter(str.strip, text[:100_000].split("\n"))
    return max(
        (
            len(wanted.intersection(map(fold_name, line.split(delimiter))))
            for line in islice(lines, HEADER_SEARCH_ROWS)
        ),
        default=0,
    )


def _records(text: str, delimiter: str, path: Path) -> Iterable[list[str]]:
    lines = (match[0] for match in re.finditer(r".*\n|.+", text))
    # Strict, because an unclosed quotation mark would otherwise swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    try:
        for record in reader:
            # Interned, because a large download repeats a few strings millions of times.
            yield [c[1:] if FORMULA_GUARD.match(c) else sys.intern(c) for c in record]
            done += 1
    except csv.Error as error:
        raise InputError(
            f"{path}, row {done + 1}: a quotation mark is unclosed or misplaced, or a cell is "
            f"far too long ({error})."
        ) from None


def _letters(position: int) -> str:
    before, last = divmod(position, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
