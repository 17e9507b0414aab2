"""What the estimating commands return, and how they revise a data set."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product

import pandas as pd

from northsea.inputs.data_sets.dataset import DataSet
from northsea.inputs.data_sets.reader import make_data_set
from northsea.inputs.data_sets.schema import STATUSES, TABLES
from northsea.inputs.names import fold_label

# Beyond this, two figures for one biomass are on different scales, not just rounded differently.
_BIOMASS_TOLERANCE = 0.05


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
        self.tables = data.as_entered()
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

    def mark_rows(
        self, table: str, column: str, status: str, source: str, changed: pd.DataFrame
    ) -> None:
        """Marks the `changed` rows by their first label, which is as fine as a mark can be.

        Where other rows share that label, the mark keeps the weaker status and both sources.
        """
        key = list(TABLES[table].key)
        if len(changed) == len(self.tables[table]):
            self.mark(table, [column], status, source, [""])
            return
        counts = self.tables[table][key[0]].value_counts()
        sources = self.tables["sources"].query("table == @table and column == @column")
        old = {row.rows: (row.status, row.source) for row in sources.itertuples()}
        for label, rows in changed.groupby(key[0]):
            if len(rows) == counts[label]:
                self.mark(table, [column], status, source, [label])
                continue
            old_status, old_source = old.get(label, old.get("", ("assumed", "not recorded")))
            names = ", ".join(" ".join(labels) for labels in rows[key[1:]].to_numpy())
            both = f"{source}, for {names}. Otherwise: {old_source}"
            self.mark(table, [column], max(status, old_status, key=STATUSES.index), both, [label])

    def data_set(self) -> DataSet:
        """Checked as any other, without the marks of rows that are gone."""
        sources = self.tables["sources"]
        labels = {
            name: {"", *map(str, self.tables[name][list(spec.key)].to_numpy().ravel())}
            for name, spec in TABLES.items()
        }
        kept = [row.rows in labels[row.table] for row in sources.itertuples()]
        return make_data_set(self.tables | {"sources": sources.loc[kept]})


def other_biomass(data: DataSet, series: pd.DataFrame | None, advice: str) -> Iterator[str]:
    """A warning for each stock whose base-year biomass differs between series and data set."""
    if series is None:
        return
    year = data.settings["base_year"]
    own_t = data.tables["species"].set_index("species")["biomass_t"]
    rows = series[series["year"] == year]
    for name, seen_t in zip(spelt_as(rows["species"], own_t.index), rows["biomass_t"], strict=True):
        if name in own_t and abs(seen_t / own_t[name] - 1) > _BIOMASS_TOLERANCE:
            yield (
                f"{name}: the series has a biomass of {seen_t:,.0f} t in {year}, and the data set "
                f"{own_t[name]:,.0f} t. {advice}"
            )


def spelt_as(labels: pd.Series, known: Iterable[str] = ()) -> pd.Series:
    """One spelling for each label: the known one, or else the first."""
    spellings = {fold_label(name): name for name in known}
    return labels.map(lambda name: spellings.setdefault(fold_label(name), name))
