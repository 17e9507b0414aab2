"""The report of `northsea calibrate`."""

from collections.abc import Iterator, Sequence

import pandas as pd

from northsea.inputs.data_sets.dataset import DataSet
from northsea.reports.document import Block, Document, Heading, Table
from northsea.reports.estimation import Tables, closing, observed_and_modelled


def calibration_document(data: DataSet, tables: Tables, warnings: Sequence[str]) -> Document:
    estimates = tables["catchability"]
    changed = (estimates["catchability"] - estimates["previous"]).abs() > (
        0.01 * estimates["previous"]
    )
    summary = f"{len(estimates)} catchabilities set; {changed.sum()} moved by more than 1%."
    if single := (estimates["years"] == 1).sum():
        summary += f" {single} rest on one year, which they match exactly, and have no interval."
    landings = Table(
        "",
        tables["base_landings"],
        f"Landings in {data.settings['base_year']}, with fleets seeking profit at base prices",
        note="A match here is calibration, not a test of the model.",
        formats=dict.fromkeys(["base_landings_t", "landings_t", "discards_t"], ",.0f")
        | {"difference": "+.1%"},
        headers={
            "base_landings_t": "Base landings (t)",
            "landings_t": "Modelled (t)",
            "discards_t": "Over quota (t)",
        },
    )
    blocks = [summary, landings, *closing(data, tables), *_details(tables)]
    return Document(f"Calibration of {data.settings['name']}", blocks, warnings=warnings)


def _details(tables: Tables) -> Iterator[Block]:
    yield Heading("Days at sea", sheet="Days")
    yield Table(
        "",
        tables["base_days"],
        formats={"base_days": ",.0f", "days": ",.0f"},
        headers={"days": "Modelled days"},
    )
    yield from _charts(tables["catches_fitted"])
    yield Heading("Catchability", sheet="Estimates")
    yield Table(
        "",
        tables["catchability"].drop(columns="log_sd").dropna(axis="columns", how="all"),
        note="The share of the stock that one boat catches in one day. With two years or more, "
        "low and high bound the 90% interval.",
        formats=dict.fromkeys(["catchability", "low", "high", "previous"], ".2e"),
    )


def _charts(fitted: pd.DataFrame) -> Iterator[Block]:
    if fitted["year"].nunique() == 1:
        return
    yield Heading("Observed and fitted catch", sheet="Fitted")
    columns = ["catch_t", "fitted_catch_t"]
    for species, rows in fitted.groupby("species", sort=False):
        totals = rows.groupby("year", as_index=False)[columns].sum()
        yield observed_and_modelled(species, totals, columns[0], columns[1], "Fitted", "Catch (t)")
