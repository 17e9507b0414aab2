"""The series of prices and quantities that flexibilities are fitted to."""

from pathlib import Path

import pandas as pd

from northsea.errors import InputError
from northsea.inputs.data_sets.labels import ROW_OF_TOTALS, names_a_total
from northsea.inputs.data_sets.schema import YEAR
from northsea.inputs.names import fold_label, quoted
from northsea.inputs.tables.columns import POSITIVE, Column, Table, label, text
from northsea.inputs.tables.headers import open_grid
from northsea.inputs.tables.records import ReadTable, Record
from northsea.inputs.tables.table import parse_table

# fmt: off
PRICES = Table("prices", "One row for each species and year, or for each place where it is sold. "
               "Blank is not observed.", (
    Column("year", "The year.", "year", YEAR, kind="integer"),
    label("species", "A wild species, or salmon."),
    label("place", "The country or port, if a species has several series of prices.",
          optional=True, aliases=("country", "port")),
    Column("price", "First-sale price, with inflation taken out.", "money a tonne", POSITIVE,
           optional=True, aliases=("real_price",)),
    Column("supply_t", "Supply of the whole market, and not of that place alone. One row of the "
           "species and year is enough to give it.", "tonnes", POSITIVE, optional=True,
           aliases=("market_supply_t", "quantity_t")),
    text("source", "Where the row's figures come from.", optional=True),
), key=("year", "species", "place"))
# fmt: on


def read_prices(path: Path) -> tuple[pd.DataFrame, list[str]]:
    """The table, with one spelling for each label, and notes on how it was read."""
    table = parse_table(open_grid(path, [PRICES]), PRICES)
    for name in ("price", "supply_t"):
        if table.records and name not in table.header.positions:
            table.refuse(None, "", f"the column {name} is missing.")
    for record in list(table.records):
        if names_a_total(record["species"], record["place"]):
            table.refuse_row(record, ROW_OF_TOTALS)
    if not table.faults:
        _one_supply_a_year(table)
    if table.faults:
        raise InputError(*table.listed_faults())
    rows = table.frame()
    for name in ("species", "place"):
        rows[name] = rows.groupby(rows[name].map(fold_label))[name].transform("first")
    return rows, table.notes


def _one_supply_a_year(table: ReadTable) -> None:
    firsts: dict[tuple[int, str], Record] = {}
    for record in table.records:
        if record["supply_t"] > 0:
            first = firsts.setdefault((record["year"], fold_label(record["species"])), record)
            if first["supply_t"] != record["supply_t"]:
                reason = (
                    f"row {first.row} has another supply of {quoted(record['species'])} in "
                    f"{record['year']}. Give the whole market's, which is the same in every place."
                )
                table.refuse(record.row, "supply_t", reason)
