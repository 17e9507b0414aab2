"""A table's rows as they were read, with the faults found so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from northsea.inputs.limits import MAX_FAULTS
from northsea.inputs.tables.columns import Column, Table
from northsea.inputs.tables.grids import Grid
from northsea.inputs.tables.headers import Header
from northsea.inputs.tables.numbers import CURRENCY_SIGNS, Notation


@dataclass(eq=False)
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
    rows_at_fault: dict[str, int] = field(default_factory=dict)  # by the fault's text
    blanks: dict[str, str] = field(default_factory=dict)  # the column of each unfilled cell's fault
    currency_signs: dict[str, str] = field(default_factory=dict)  # and where each first stands
    # False if rows or their keys are missing: checks against this table would then only echo that.
    complete: bool = True
    unstarted: bool = False  # it has a header, and no rows under it

    def where(self, row: int, column: str = "") -> str:
        return self.grid.where(row, column, *self.header.positions.get(column, [])[:1])

    @property
    def absent(self) -> bool:
        """Left out or left empty, as against unreadable."""
        return self.complete and not self.records

    def refuse(self, row: int | None, column: str, reason: str) -> None:
        fault = f"{self.where(row, column) if row else self.grid.place}: {reason}"
        self.faults.append(fault)
        if row:
            self.rows_at_fault[fault] = row

    def refuse_row(self, record: Record, reason: str) -> None:
        """The row does not belong here, so nothing else is said of it."""
        self.faults = [each for each in self.faults if self.rows_at_fault.get(each) != record.row]
        self.records.remove(record)
        self.refuse(record.row, "", reason)

    def note_currency(self, text: str, row: int, column: str) -> None:
        for sign in CURRENCY_SIGNS:
            if sign in text:
                self.currency_signs.setdefault(sign, self.where(row, column))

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


Tables = Mapping[str, ReadTable]
