"""The tables that `fit`, `calibrate` and `hindcast` read."""

from pathlib import Path

import pandas as pd

from northsea.errors import InputError
from northsea.inputs.data_sets.schema import YEAR
from northsea.inputs.downloads.layouts import download_in
from northsea.inputs.observed.hindcast_tables import DAYS, RECORD, SERIES_AT_AGE
from northsea.inputs.observed.series import OBSERVED
from northsea.inputs.tables.columns import NOT_NEGATIVE, POSITIVE, Column, Table, label
from northsea.inputs.tables.headers import open_grid
from northsea.inputs.tables.table import parse_table

_YEAR = Column("year", "The year.", "year", YEAR, kind="integer")

# fmt: off
PREDATION = Table("predation", "What each predator ate, as a multispecies assessment has it.", (
    _YEAR,
    label("predator", "The species that eats."),
    label("prey", "The species that is eaten."),
    Column("eaten_t", "Prey eaten by the whole predator stock.", "tonnes", NOT_NEGATIVE),
), key=("year", "predator", "prey"))

SALMON_SERIES = Table("salmon", "The farmed-salmon industry. Blank is not observed.", (
    _YEAR,
    Column("production_t", "Production.", "tonnes", NOT_NEGATIVE),
    Column("price", "Real price.", "money a tonne", POSITIVE, optional=True),
    Column("cost", "Real cost of production.", "money a tonne", POSITIVE, optional=True),
    Column("cumulative_production_t", "All production up to and including the year.",
           "tonnes", POSITIVE, optional=True),
), key=("year",))

SEGMENT_CATCHES = Table("catches", "What each segment caught.", (
    Column("year", "If blank, the base year.", "year", YEAR, kind="integer", optional=True),
    label("country", "A country in the segments table."),
    label("gear", "One of that country's gears."),
    label("species", "A species in the species table."),
    Column("catch_t", "The segment's catch.", "tonnes", NOT_NEGATIVE),
    Column("days", "The whole segment's days at sea. If blank, base_days.", "days", NOT_NEGATIVE,
           optional=True),
), key=("year", "country", "gear", "species"))
# fmt: on

_TABLES = {
    table.name: table
    for table in (OBSERVED, PREDATION, SALMON_SERIES, SEGMENT_CATCHES, RECORD, DAYS, SERIES_AT_AGE)
}


def read_observations(**paths: Path | None) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables of these names that have a path, and notes on how they were read.

    The faults of all of them are raised at once.
    Each gains a column `place`, the row's file and number, for faults that are found later.
    """
    tables = {}
    faults: list[str] = []
    notes: list[str] = []
    for name, path in paths.items():
        try:
            if path:
                tables[name], more = _read(path, _TABLES[name])
                notes += more
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return tables, notes


def _read(path: Path, spec: Table) -> tuple[pd.DataFrame, list[str]]:
    try:
        table = parse_table(open_grid(path, [spec]), spec)
    except InputError:  # a download may be over the limits of a user's own table
        _refuse_download(path, spec)
        raise
    if table.faults:
        _refuse_download(path, spec)
        raise InputError(*table.listed_faults())
    places = [table.where(record.row) for record in table.records]
    return table.frame().assign(place=places), table.notes


def _refuse_download(path: Path, spec: Table) -> None:
    if layout := download_in(path):
        how = f"{path} --out observed.csv" if spec is OBSERVED else str(path)
        raise InputError(
            f"{path}: this is a download of {layout.meaning}, not the {spec.name} table. "
            f"Pass it through `northsea import {how}` first."
        )
