"""Observed series: what `northsea import` writes from ICES downloads, and fitting reads."""

from northsea.inputs.data_sets.schema import YEAR
from northsea.inputs.tables.columns import NOT_NEGATIVE, POSITIVE, Column, Table, label, text

# In a row's source, what follows this was assumed, and so is what is fitted to the row.
ASSUMED = "Assumed: "

# fmt: off
OBSERVED = Table("observed", "One row for each stock and year. Blank is not observed.", (
    Column("year", "The year.", "year", YEAR, kind="integer"),
    label("species", "The stock, as the data set names it."),
    Column("biomass_t", "Total biomass at the start of the year.", "tonnes", POSITIVE,
           optional=True),
    Column("catch_t", "All that fishing took from the stock, discards included.",
           "tonnes", NOT_NEGATIVE, optional=True),
    Column("landings_t", "The part of the catch that was landed.", "tonnes", NOT_NEGATIVE,
           optional=True),
    Column("ssb_t", "Spawning stock biomass.", "tonnes", NOT_NEGATIVE, optional=True),
    text("source", "Where the row's figures come from.", optional=True),
), key=("year", "species"))
# fmt: on
