"""A data set in memory."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False)
class DataSet:
    """Checked tables.

    Every table of the schema is present (an absent optional one is empty) with every column.
    An optional number that has no default and was not given is NaN; optional text is "".
    `notes` say what the reader passed over or assumed, such as columns it does not know.
    """

    tables: Mapping[str, pd.DataFrame]
    path: Path | None = None
    notes: tuple[str, ...] = ()

    @property
    def settings(self) -> dict[str, Any]:
        return self._values("settings")

    @property
    def salmon(self) -> dict[str, Any]:
        return self._values("salmon")

    def _values(self, table: str) -> dict[str, Any]:
        return dict(zip(self.tables[table]["key"], self.tables[table]["value"], strict=True))
