"""What is left to do in a data set that is still being filled in."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from northsea.inputs.limits import MAX_FAULTS
from northsea.inputs.tables.records import ReadTable, Tables

# The policy model's tables in the order to fill them: each uses names from those before it.
STEPS = {
    "settings": "Name the data set, and give its base year and currency.",
    "species": "Add a row for each stock, with its base_landings_t.",
    "ages": "Add a row for each stock and age, or have `northsea import` read an assessment. "
    "A stock with no ages needs biomass_t, growth_rate and carrying_capacity_t in species.",
    "assessments": "Add a row for each stock that has ages, with its reference points.",
    "segments": "Add a row for each country and gear, with its boats, days and costs.",
    "catches": "Add a row for each species that a segment caught in the base year.",
    "quotas": "Add a row for each species that a country catches, with its quota and price.",
}


class ToDo(str):
    """A fault that is a step still to be taken. `check` numbers these."""


def left_to_do(tables: Tables) -> list[ToDo]:
    """Every fault, in the order to mend them. Empty unless some table or column is not begun."""
    empty = _tables_to_start(tables)
    if not empty and not any(_has_blank_column(tables[name]) for name in STEPS):
        return []
    steps: list[str] = []
    for name in dict.fromkeys([*STEPS, *tables]):
        table = tables[name]
        if name in empty:
            steps.append(f"{table.grid.place}: no rows under its header yet. {STEPS[name]}")
        else:
            steps += [*_cells_to_fill(table)][:MAX_FAULTS]
            steps += [fault for fault in table.listed_faults() if fault not in table.blanks]
    return [ToDo(step) for step in steps]


def _tables_to_start(tables: Tables) -> set[str]:
    empty = {name for name in STEPS if tables[name].unstarted}
    if tables["catchability"].records:
        empty.discard("catches")
    # Once there are stocks, each one's own fault says whether it needs ages.
    if "species" not in empty:
        empty -= {"ages", "assessments"}
    return empty


def _has_blank_column(table: ReadTable) -> bool:
    if table.spec.entries:
        return bool(table.blanks)
    return any(len(rows) == len(table.records) for rows in _blank_rows(table).values())


def _blank_rows(table: ReadTable) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for fault in table.faults:
        if fault in table.blanks:
            rows[table.blanks[fault]].append(table.rows_at_fault[fault])
    return rows


def _cells_to_fill(table: ReadTable) -> Iterator[str]:
    """One sentence for the columns that are blank in the same rows."""
    columns = defaultdict(list)
    for column, rows in _blank_rows(table).items():
        columns[tuple(rows)].append(column)
    if table.spec.entries and columns:
        every_row = tuple(sorted(row for rows in columns for row in rows))
        columns = defaultdict(list, {every_row: list(_blank_rows(table))})
    for same_rows, names in columns.items():
        yield f"{table.grid.place}, {_spans(same_rows)}: fill in {', '.join(names)}."


def _spans(rows: tuple[int, ...]) -> str:
    """Such as `rows 2-5, 9`."""
    runs = [
        [row for _, row in run] for _, run in groupby(enumerate(rows), lambda at: at[1] - at[0])
    ]
    spans = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    return f"row{'s' if rows[1:] else ''} {', '.join(spans[:20])}{', ...' if spans[20:] else ''}"
