"""One cell's value, read as its column asks."""

import datetime
import numbers
import re
from typing import Any

from northsea.errors import suggest
from northsea.inputs.limits import MAX_LABEL_CHARACTERS, MAX_MAGNITUDE, MAX_TEXT_CHARACTERS
from northsea.inputs.names import fold_name, quoted, tidy
from northsea.inputs.tables.columns import Column
from northsea.inputs.tables.grids import Unreadable, is_blank
from northsea.inputs.tables.numbers import CURRENCY_SIGNS, Notation

# Only in a column of numbers: as a label, NA is Namibia.
_NOT_GIVEN = {"na", "n/a", "nan", "null"}
_ERROR_VALUE = re.compile(r"#(N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!)|Err:\d{3}")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_cell(cell: Any, column: Column, notation: Notation) -> Any:
    """Raises ValueError with a sentence for the user."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if is_blank(cell):
        if column.required:
            raise ValueError("the cell is empty, and needs a value.")
        return column.when_blank
    if column.kind == "text":
        return _text(cell, MAX_TEXT_CHARACTERS)
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise ValueError(
            f"the cell holds a date or time, {quoted(cell)}. The spreadsheet may have made one "
            "of what was typed."
        )
    if isinstance(cell, str) and _ERROR_VALUE.fullmatch(cell.strip()):
        raise ValueError(f"the cell holds the error {cell.strip()}.")
    return _number(cell, column, notation) if column.numeric else _label(cell, column)


def _text(cell: Any, limit: int) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = re.sub(r"\r\n?", "\n", str(cell)).strip()
    if len(text) > limit:
        raise ValueError(f"{quoted(text)} is over the limit of {limit:,} characters.")
    if control := _CONTROL.search(text):
        raise ValueError(f"the text holds the control character U+{ord(control[0]):04X}.")
    return text


def _label(cell: Any, column: Column) -> str:
    name = tidy(_text(cell, MAX_LABEL_CHARACTERS))
    if not name and column.required:
        raise ValueError("the cell holds only invisible characters, and needs a value.")
    if not column.choices:
        return name
    for choice in column.choices:
        if fold_name(choice) == fold_name(name):
            return choice
    raise ValueError(f"{quoted(name)} is not known. {suggest(name, column.choices)}")


def _number(cell: Any, column: Column, notation: Notation) -> float:
    if isinstance(cell, str):
        if not column.required and cell.strip().casefold() in _NOT_GIVEN:
            return column.when_blank
        value = notation.read(cell.strip())
        if "%" in cell and not column.takes_percent:
            raise ValueError(f"{quoted(cell)} is a percentage, which does not fit here.")
        if not column.is_money and any(sign in cell for sign in CURRENCY_SIGNS):
            raise ValueError(f"{quoted(cell)} is money, which does not fit here.")
    elif isinstance(cell, bool) or not isinstance(cell, numbers.Real):
        raise ValueError(f"{quoted(cell)} is not a number.")
    else:
        value = cell  # type: ignore[assignment]
    if not abs(value) <= MAX_MAGNITUDE:
        raise ValueError(f"{quoted(cell)} is over the limit of {MAX_MAGNITUDE:g}.")
    if column.kind == "integer" and value != int(value):
        raise ValueError(f"{quoted(cell)} is not a whole number.")
    if value not in column.range:
        raise ValueError(_out_of_range(value, column))
    return int(value) if column.kind == "integer" else float(value)


def _out_of_range(value: float, column: Column) -> str:
    fault = f"{value:.12g} is out of range: it must be {column.range}."
    if column.takes_percent and value / 100 in column.range:
        return f"{fault} For {value:g} per cent, write {value / 100:g} or {value:g}%."
    return fault
