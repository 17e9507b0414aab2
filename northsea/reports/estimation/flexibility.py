"""What `northsea fit --prices` reports."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
import tomli_w

from northsea.analyses.estimation.flexibility import POOLED
from northsea.inputs.data_sets.schema import SALMON_GOOD
from northsea.reports.document import Block, Code, Document, Table
from northsea.reports.estimation import Tables


def flexibility_document(tables: Tables, warnings: Sequence[str]) -> Document:
    data = [Table(name, frame, shown=False) for name, frame in tables.items()]
    blocks = [*flexibility_blocks(tables), *data]
    return Document("Fit to prices and supply", blocks, warnings=warnings)


def flexibility_blocks(tables: Tables) -> Iterator[Block]:
    estimates = tables["flexibilities"]
    wild = [name for name in tables["price_changes"]["species"].unique() if name != SALMON_GOOD]
    figures = ["flexibility", "standard_error", "low", "high"]
    shown = estimates[["species", "changes", *figures]].copy()
    shown.insert(1, "years", [f"{r.first_year}-{r.last_year}" for r in estimates.itertuples()])
    yield Table(
        "",
        shown,
        "Price flexibilities",
        note="At -0.4, 10% more supply lowers the price by about 4%. Low and high bound the 90% "
        "interval. Supply also answers to demand, which biases these estimates towards 0.",
        formats=dict.fromkeys(figures, ".2f"),
    )
    if keys := _scenario_keys(estimates, wild):
        yield (
            "Flexibilities belong in a scenario, and not in the data set. These lines use only "
            "estimates whose interval is below 0, and one figure for all wild species, as a single "
            "species' series is short."
        )
        market = {"method": "flexibility"} | keys
        yield Code("For your scenario", tomli_w.dumps({"market": market}).strip())
    else:
        yield (
            "Neither the pooled estimate nor salmon's is clearly below 0, so keep the defaults "
            "of market.flexibility."
        )


def _scenario_keys(estimates: pd.DataFrame, wild: Sequence[str]) -> dict[str, Any]:
    clear = estimates[estimates["high"] < 0].set_index("species")
    values = {name: float(f"{value:.3g}") for name, value in clear["flexibility"].items()}
    if SALMON_GOOD not in values:
        return {"flexibility": values[POOLED]} if POOLED in values else {}
    by_good = dict.fromkeys(wild, values[POOLED]) if POOLED in values else {}
    growth = round(float(clear.loc[SALMON_GOOD, "demand_growth"]), 3)
    return {
        "flexibility": by_good | {SALMON_GOOD: values[SALMON_GOOD]},
        "demand_growth": {SALMON_GOOD: growth},
    }
