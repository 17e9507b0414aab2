"""What `northsea import` shows and saves."""

from collections.abc import Iterator

import pandas as pd

from northsea.inputs.downloads import Imported
from northsea.inputs.stecf import NOT_IN_DOWNLOAD
from northsea.reports import theme
from northsea.reports.document import Block, Document, Figure, Heading, Table
from northsea.reports.figures import line

_MOST_CHARTS = 30
_SERIES = {
    "biomass_t": ("Total biomass", theme.BLUE),
    "ssb_t": ("Spawning biomass", theme.SKY),
    "catch_t": ("Catch", theme.RED),
    "landings_t": ("Landings", theme.ORANGE),
}


def import_document(imported: Imported) -> Document:
    tables = imported.tables
    blocks: list[Block] = []
    if "stocks" in tables:
        blocks.append(_stocks(tables["stocks"]))
    if "segments" in tables:
        blocks.append(_segments(tables["segments"], imported.accounts_year))
    if "observed" in tables:
        blocks += [Heading("Observed series"), *_charts(tables["observed"])]
    blocks += [Table(name, frame, shown=False) for name, frame in tables.items()]
    title = f"Imported from {', '.join(path.name for path in imported.paths)}"
    return Document(title, blocks, warnings=imported.warnings, inputs=imported.paths)


def _stocks(stocks: pd.DataFrame) -> Table:
    tonnes = {"biomass_t": "Biomass (t)", "catch_t": "Catch (t)", "landings_t": "Landings (t)"}
    return Table(
        "",
        stocks[["species", "stock", "assessment_year", "year", *tonnes]],
        "Stocks",
        note="Source: ICES. The table `observed` has every year. Names must match the data set's "
        "species: --stock CODE=NAME picks a stock and names it.",
        formats={"assessment_year": ".0f", "year": ".0f"} | dict.fromkeys(tonnes, ",.0f"),
        headers={"assessment_year": "Assessed"} | tonnes,
    )


def _segments(segments: pd.DataFrame, year: int | None) -> Table:
    formats = {
        "boats": ",.0f",
        "sea_days": ".0f",
        "crew": ".1f",
        "crew_share": ".2f",
        "running_cost": ",.0f",
        "fixed_cost": ",.0f",
        "revenue_per_day": ",.0f",
    }
    return Table(
        "",
        segments[["country", "gear", *formats]],
        f"Fleet segments in {year}, in euro",
        note="Source: STECF. Copy the table `segments` into a data set, and fill in what the "
        f"download lacks: {', '.join(NOT_IN_DOWNLOAD)}. The figures cover all of a segment's "
        "fishing, in every sea and for every species.",
        formats=formats,
        headers={
            "sea_days": "Days a boat",
            "crew": "Crew a boat",
            "running_cost": "Running cost a day",
            "fixed_cost": "Fixed cost a boat",
            "revenue_per_day": "Revenue a day",
        },
    )


def _charts(observed: pd.DataFrame) -> Iterator[Block]:
    stocks = list(observed.groupby("species", sort=False))
    if len(stocks) > _MOST_CHARTS:
        yield f"The first {_MOST_CHARTS} of {len(stocks)} stocks are drawn."
    for species, rows in stocks[:_MOST_CHARTS]:
        traces = [
            line(rows["year"], rows[column], name, colour)
            for column, (name, colour) in _SERIES.items()
            if rows[column].count()
        ]
        yield Figure(species, traces, y="Tonnes", caption=rows["source"].iloc[0])
