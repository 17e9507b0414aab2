"""What `fit`, `calibrate` and `hindcast` show and save."""

from collections.abc import Mapping

import pandas as pd

from northsea.inputs.data_sets.dataset import DataSet
from northsea.reports import theme
from northsea.reports.chart import Chart, Look, Series
from northsea.reports.document import Block, Table

Tables = Mapping[str, pd.DataFrame]


def observed_and_modelled(
    title: str, rows: pd.DataFrame, observed: str, modelled: str, name: str, y: str
) -> Chart:
    """Two columns over the years, with a break where a year is missing."""
    years = range(int(rows["year"].min()), int(rows["year"].max()) + 1)
    rows = rows.set_index("year").reindex(years)
    series = [
        Series("Observed", rows[observed].tolist(), Look(theme.INK, "circle")),
        Series(name, rows[modelled].tolist(), Look(theme.BLUE, dash="dash")),
    ]
    return Chart(title, list(years), series, "Year", y)


def closing(data: DataSet, tables: Tables) -> list[Block]:
    """The data set's note, and every table as data."""
    note: list[Block] = [
        f"{data.settings['name']}: {text}" for text in [data.settings["note"]] if text
    ]
    return note + [Table(name, frame, shown=False) for name, frame in tables.items()]
