"""The tables that `hindcast` sets a run, or stocks at age, against."""

from dataclasses import replace

from northsea.inputs.data_sets.schema import AGES, MORTALITY, YEAR
from northsea.inputs.tables.columns import NOT_NEGATIVE, POSITIVE, Column, Table, label, text

_YEAR = Column("year", "The year.", "year", YEAR, kind="integer")
_SPECIES = label("species", "The stock, as the data set names it.")
_SOURCE = text("source", "Where the row's figures come from.", optional=True)
_PROJECTED = (
    *("numbers_thousands", "fishing_mortality", "natural_mortality", "maturity"),
    *("stock_weight_kg", "catch_weight_kg"),
)

# fmt: off
RECORD = Table("record", "One row for each stock and year, from the base year on. Blank is not "
               "observed.", (
    _YEAR,
    _SPECIES,
    Column("ssb_t", "Spawning biomass on 1 January, from the data set's own assessment.",
           "tonnes", NOT_NEGATIVE, optional=True),
    Column("fbar", "Mean F over the assessment's ages.", "a year", MORTALITY, optional=True),
    Column("landings_t", "Landings of the modelled segments only.", "tonnes", NOT_NEGATIVE,
           optional=True),
    Column("price", "First-sale price with inflation taken out, or an index of it.",
           "money a tonne", POSITIVE, optional=True),
    _SOURCE,
), key=("year", "species"))

DAYS = Table("days", "One row for each segment and year, from the base year on.", (
    _YEAR,
    label("country", "A country in the segments table."),
    label("gear", "One of that country's gears."),
    Column("days", "The whole segment's days at sea. Blank is not observed.", "days", NOT_NEGATIVE,
           optional=True),
    _SOURCE,
), key=("year", "country", "gear"))

SERIES_AT_AGE = Table("at_age", "One assessment of each stock, with a row for each year and age. "
                      "Blank is a gap.", (
    _YEAR,
    _SPECIES,
    *(column for column in AGES.columns if column.name == "age"),
    *(replace(column, optional=True) for column in AGES.columns if column.name in _PROJECTED),
    Column("catch_numbers_thousands", "Fish caught, discards included.", "thousands", NOT_NEGATIVE,
           optional=True),
    _SOURCE,
), key=("year", "species", "age"))
# fmt: on
