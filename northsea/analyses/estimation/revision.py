"""What the estimating commands return, and how they revise a data set."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product

import pandas as pd

from northsea.inputs.dataset import DataSet
from northsea.inputs.names import fold_label
from northsea.inputs.reader import make_data_set
from northsea.inputs.schema import TABLES


@dataclass(frozen=True, eq=False)
class Findings:
    """Tables for the report, and warnings for its reader."""

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __or__(self, other: "Findings") -> "Findings":
        return Findings({**self.tables, **other.tables}, self.warnings + other.warnings)


class Revision:
    """Changes to a copy of a data set's tables."""

    def __init__(self, data: DataSet, suffix: str) -> None:
        self.tables = dict(data.tables)
        # Reports show the name, and must not pass the new figures off as the old.
        if not (name := data.settings["name"]).endswith(suffix):
            self.put("settings", pd.DataFrame({"key": ["name"], "value": [f"{name}{suffix}"]}))

    def put(self, table: str, rows: pd.DataFrame) -> None:
        """Sets the given columns of the rows with these keys, and adds those that are new."""
        key = list(TABLES[table].key)
        old = self.tables[table].astype(object).set_index(key)
        new = rows.astype(object).set_index(key)
        merged = old.reindex(old.index.union(new.index, sort=False))
        merged.loc[new.index, new.columns] = new
        self.tables[table] = merged.reset_index()

    def mark(
        self, table: str, columns: Iterable[str], status: str, source: str, rows: Iterable[str]
    ) -> None:
        """Records where the figures now come from. A row label of "" stands for all rows."""
        marks = pd.DataFrame(product([table], columns, rows), columns=["table", "column", "rows"])
        old = self.tables["sources"]
        whole = marks.loc[marks["rows"] == "", "column"]
        self.tables["sources"] = old[~((old["table"] == table) & old["column"].isin(whole))]
        self.put("sources", marks.assign(status=status, source=source))

    def data_set(self) -> DataSet:
        """Checked as any other, without the marks of rows that are gone."""
        sources = self.tables["sources"]
        labels = {
            name: {"", *self.tables[name][list(spec.key)].to_numpy().ravel()}
            for name, spec in TABLES.items()
        }
        kept = [row.rows in labels[row.table] for row in sources.itertuples()]
        return make_data_set(self.tables | {"sources": sources.loc[kept]})


def spelt_as(labels: pd.Series, known: Iterable[str] = ()) -> pd.Series:
    """One spelling for each label: the known one, or else the first."""
    spellings = {fold_label(name): name for name in known}
    return labels.map(lambda name: spellings.setdefault(fold_label(name), name))
