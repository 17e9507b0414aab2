"""The cells of an Excel workbook."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from northsea.errors import InputError
from northsea.inputs.limits import OWN_FILE, FileLimits
from northsea.inputs.tables.grids import (
    HEADER_SEARCH_ROWS,
    OLD_EXCEL_SIGNATURE,
    Grid,
    Row,
    Unreadable,
    filled_rows,
)
from northsea.inputs.tables.numbers import readings
from northsea.inputs.tables.text import read_bytes

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
# Excel stores a carriage return as _x000D_, and openpyxl leaves it so.
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f])_")
# Strict Open XML has the same cells under other namespaces, which openpyxl does not know.
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAMESPACE = re.compile(rb"""(=\s*["'])""" + re.escape(_STRICT) + rb"(\w+)/")
_NO_STORED_VALUE = Unreadable(
    "the formula has no stored value. Open the workbook in Excel or LibreOffice, recalculate "
    "and save it."
)


def is_spreadsheet(path: Path) -> bool:
    """By its ending. Those that we cannot read are told how to save as .xlsx."""
    return path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


class Workbook:
    """Reads only the sheets that are asked for."""

    def __init__(self, path: Path, limits: FileLimits = OWN_FILE) -> None:
        self.path = path
        self._content = read_bytes(path, limits)
        if path.suffix.lower() in (".xlsb", ".ods"):
            raise InputError(f"{path}: this kind of workbook cannot be read. Save it as .xlsx.")
        if self._content.startswith(OLD_EXCEL_SIGNATURE):
            raise InputError(
                f"{path}: this is an old .xls workbook, or has a password. "
                "Save it as .xlsx with no password."
            )
        with self._reading():
            self._archive = archive = zipfile.ZipFile(io.BytesIO(self._content))
            if sum(part.file_size for part in archive.infolist()) > limits.unpacked_megabytes * 1e6:
                raise InputError(
                    f"{path}: unpacked, the workbook is over the limit of "
                    f"{limits.unpacked_megabytes} MB."
                )
            # Programs that write formulas without working them out store 0 and set this flag.
            self._uncalculated = bool(
                re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
            )
            if _STRICT in archive.read("xl/workbook.xml"):
                self._content = _as_transitional(archive)
            self._formulas = self._load(data_only=False)
        self.sheet_names: list[str] = [sheet.title for sheet in self._formulas.worksheets]

    def grid(self, sheet: str, limits: FileLimits) -> Grid:
        place = f"{self.path}, sheet {sheet}"
        with self._reading():
            rows = filled_rows(self._rows(sheet), place, limits)
            _fill_merged(rows, self._merged_ranges(sheet))
        return Grid(place, rows, is_sheet=True)

    def top(self, sheet: str) -> Grid:
        """Enough rows to find a header in, without reading a long sheet through."""
        with self._reading():
            rows = islice(self._rows(sheet), 2 * HEADER_SEARCH_ROWS)
            return Grid(sheet, filled_rows(rows, sheet, OWN_FILE), is_sheet=True)

    def _rows(self, sheet: str) -> Iterator[list[Any]]:
        # openpyxl gives either formulas or their stored values. Most sheets have no formula,
        # so the second reading starts only when one turns up.
        stored = None
        for number, row in enumerate(_cells(self._formulas[sheet]), 1):
            if stored is None and any(cell.data_type == "f" for cell in row):
                stored = _cells(self._stored_values[sheet], first_row=number)
            values = row if stored is None else next(stored)
            yield [self._value(*pair) for pair in zip(row, values, strict=True)]

    def _value(self, cell: Any, stored: Any) -> Any:
        if stored.data_type == "e":
            return Unreadable(f"the cell holds the error {stored.value}.")
        if cell.data_type == "f":
            missing = stored.value is None and stored.data_type != "str"
            if missing or (self._uncalculated and not stored.value):
                return _NO_STORED_VALUE
        if isinstance(stored.value, str) and "_x" in stored.value:
            return _ESCAPED_CONTROL.sub(_unescaped, stored.value)
        return stored.value

    def _merged_ranges(self, sheet: str) -> Iterator[tuple[int, int, int]]:
        """Column position, first row and last row. openpyxl's quick reader leaves these out."""
        from openpyxl.utils import range_boundaries

        with self._archive.open(self._formulas[sheet]._worksheet_path) as xml:
            overlap = b""
            while chunk := xml.read(1 << 22):
                for reference in _MERGED.findall(overlap + chunk):
                    column, first, _, last = range_boundaries(reference.decode())
                    yield column - 1, first, last
                overlap = chunk[-100:]

    @cached_property
    def _stored_values(self) -> Any:
        return self._load(data_only=True)

    def _load(self, data_only: bool) -> Any:
        import openpyxl  # slow to import, and a folder of CSV files does not need it

        return openpyxl.load_workbook(
            io.BytesIO(self._content), read_only=True, data_only=data_only, keep_links=False
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
                yield
        except InputError:
            raise
        except Exception as error:  # a damaged archive fails in zip, XML or openpyxl, in any way
            raise InputError(
                f"{self.path}: this is not an .xlsx workbook, or it is damaged ({error})."
            ) from error


def _as_transitional(archive: zipfile.ZipFile) -> bytes:
    usual = rb"\1http://schemas.openxmlformats.org/\2/2006/"
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, _STRICT_NAMESPACE.sub(usual, archive.read(name)))
    return content.getvalue()


def _unescaped(escape: re.Match[str]) -> str:
    character = chr(int(escape[1], 16))
    return character if character in "\t\n\r" else " "


def _fill_merged(rows: list[Row], ranges: Iterable[tuple[int, int, int]]) -> None:
    """A label merged down several rows belongs to each. A number might be their total."""
    numbers = [number for number, _ in rows]
    for position, first, last in ranges:
        start, stop = bisect_left(numbers, first), bisect_right(numbers, last)
        if stop - start < 2 or numbers[start] != first or position >= len(rows[start][1]):
            continue
        value = rows[start][1][position]
        if value is not None and (not isinstance(value, str) or readings(value)):
            value = Unreadable("the cell is merged with the one above. Give each row its figure.")
        for index in range(start + 1, stop):
            number, cells = rows[index]
            padded = [*cells, *[None] * (position + 1 - len(cells))]
            padded[position] = value
            rows[index] = (number, padded)


def _cells(sheet: Any, first_row: int = 1) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs store a wrong size, which would cut rows off
    return iter(sheet.iter_rows(min_row=first_row))
