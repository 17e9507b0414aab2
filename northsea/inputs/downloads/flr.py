"""An FLR stock, as R's `as.data.frame` sets it out: a row for each slot, age and year."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from northsea.errors import InputError
from northsea.inputs.data_sets.schema import AGE, YEAR
from northsea.inputs.downloads.at_age import NEEDED, QUANTITIES, AtAge, assemble
from northsea.inputs.limits import DOWNLOAD
from northsea.inputs.names import fold_name, quoted
from northsea.inputs.tables.columns import Column, Table, label
from northsea.inputs.tables.grids import Grid
from northsea.inputs.tables.headers import find_header
from northsea.inputs.tables.records import ReadTable
from northsea.inputs.tables.table import parse_table

_DIMENSIONS = ("unit", "season", "area", "iter")
LAYOUT = Table(
    "FLStock",
    "an FLR stock",
    (
        label("slot", aliases=("qname",)),
        Column("age", range=AGE, kind="integer"),
        Column("year", range=YEAR, kind="integer"),
        *(label(name, optional=True) for name in _DIMENSIONS),
        Column("data", optional=True),
    ),
    key=("slot", "age", *_DIMENSIONS, "year"),
    max_rows=DOWNLOAD.rows,
)
SLOTS = {
    "stock.n": "numbers_thousands",
    "harvest": "fishing_mortality",
    "m": "natural_mortality",
    "mat": "maturity",
    "stock.wt": "stock_weight_kg",
    "catch.wt": "catch_weight_kg",
    "landings.wt": "landings_weight_kg",
    "catch.n": "catch_numbers",
    "landings.n": "landed_numbers",
    "discards.n": "discarded_numbers",
    "harvest.spwn": "f_before_spawning",
    "m.spwn": "m_before_spawning",
}
_QUANTITY = {fold_name(slot): quantity for slot, quantity in SLOTS.items()}


def read_flr(grid: Grid, path: Path) -> AtAge:
    header = find_header(grid, LAYOUT)
    top, rows = grid.rows[header.index], grid.rows[header.index + 1 :]
    # The other slots are sums of these, with the age "all".
    kept = [row for row in rows if fold_name(str(header.cell(row[1], "slot"))) in _QUANTITY]
    table = parse_table(replace(grid, rows=[top, *kept]), replace(LAYOUT, optional=True))
    if "data" not in header.positions:
        table.refuse(top[0], "", "the column data is missing.")
    _check(table)
    if table.faults:
        raise InputError(*table.listed_faults())
    frame = table.frame().dropna(subset="data")
    found = {
        quantity: of_slot.pivot(index="year", columns="age", values="data")
        for quantity, of_slot in frame.groupby(frame["slot"].map(fold_name).map(_QUANTITY))
    }
    if lacking := [slot for slot, name in SLOTS.items() if name in NEEDED and name not in found]:
        raise InputError(
            f"{grid.place}: there are no figures for {', '.join(lacking)}. The stock must hold an "
            "assessment's results as well as its inputs."
        )
    published = pd.DataFrame({"ssb_t": [], "fbar": []})
    return assemble(path, f"FLR stock, {path.name}", found, published)


def _check(table: ReadTable) -> None:
    for record in table.records:
        allowed, value = QUANTITIES[_QUANTITY[fold_name(record["slot"])]], record["data"]
        if pd.notna(value) and value not in allowed:
            reason = f"{value:g} is out of range for {record['slot']}: it must be {allowed}."
            table.refuse(record.row, "data", reason)
    for name in _DIMENSIONS:
        first = table.records[0][name] if table.records else ""
        if other := next((each for each in table.records if each[name] != first), None):
            reason = f"{quoted(other[name])} is a second {name}, after {quoted(first)}"
            table.refuse(other.row, name, f"{reason}. Reduce the stock to one in R first.")
