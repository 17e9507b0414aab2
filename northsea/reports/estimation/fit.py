"""The report of `northsea fit`."""

from collections.abc import Iterator, Sequence

import pandas as pd

from northsea.inputs.data_sets.dataset import DataSet
from northsea.reports.document import Block, Document, Heading, Table
from northsea.reports.estimation import Tables, closing, observed_and_modelled


def fit_document(data: DataSet, tables: Tables, warnings: Sequence[str]) -> Document:
    blocks: list[Block] = []
    if "growth" in tables:
        blocks.append(_growth(tables["growth"]))
    if "salmon" in tables:
        blocks.append(_salmon(tables["salmon"], tables["salmon_fitted"]["year"]))
    blocks += [*closing(data, tables), *_details(tables)]
    return Document(f"Fit for {data.settings['name']}", blocks, warnings=warnings)


def _growth(rows: pd.DataFrame) -> Table:
    # More digits than three would claim a precision that no fit has.
    rows = rows.apply(lambda column: column.map(_rounded) if column.name.endswith("_t") else column)

    def spans(low: str, high: str, form: str) -> list[str]:
        return [f"{a:{form}}-{b:{form}}" for a, b in zip(rows[low], rows[high], strict=True)]

    shown = {
        "species": rows["species"],
        "years": spans("first_year", "last_year", "d"),
        "r": rows["growth_rate"],
        "r_interval": spans("growth_rate_low", "growth_rate_high", ".2f"),
        "K": rows["carrying_capacity_t"],
        "K_interval": spans("carrying_capacity_low_t", "carrying_capacity_high_t", ",.0f"),
        "shock_sd": rows["shock_sd"],
    }
    return Table(
        "",
        pd.DataFrame(shown),
        "Stock growth",
        note="r is growth_rate and K is carrying_capacity_t, each with its 90% interval. "
        "Shock sd is the typical error, in logs, of a prediction one year ahead.",
        formats={"r": ".2f", "K": ",.0f", "shock_sd": ".2f"},
        headers={"r": "r", "r_interval": "Interval", "K": "K (t)", "K_interval": "Interval (t)"},
    )


def _rounded(tonnes: float) -> float:
    return float(f"{tonnes:.3g}")


def _salmon(rows: pd.DataFrame, years: pd.Series) -> Table:
    return Table(
        "",
        rows.drop(columns="fixed"),
        f"Salmon supply, fitted to {len(years)} years of {years.min()}-{years.max()}",
        note="Low and high bound the 90% interval. A coefficient without one was held fixed.",
        formats=dict.fromkeys(["estimate", "standard_error", "low", "high"], ".3f"),
    )


def _details(tables: Tables) -> Iterator[Block]:
    yield Heading("Observed and fitted", sheet="Fitted")
    yield (
        "Each fitted point is predicted from the year before as it was observed, so the lines run "
        "close even where a longer projection would not. The hindcast command is the harder test."
    )
    if "growth_fitted" in tables:
        for species, rows in tables["growth_fitted"].groupby("species", sort=False):
            yield observed_and_modelled(
                species, rows, "biomass_t", "fitted_biomass_t", "Fitted", "Biomass (t)"
            )
    if "salmon_fitted" in tables:
        columns = "production_t", "fitted_production_t"
        yield observed_and_modelled(
            "salmon", tables["salmon_fitted"], *columns, "Fitted", "Production (t)"
        )
    if "food_web" in tables:
        yield Heading("Food web")
        yield Table(
            "",
            tables["food_web"],
            note="Held at these values in the fit: the intervals leave out their uncertainty.",
            formats={"capacity_gain": ".3f", "predation_rate": ".3f"},
        )
