"""A solved model, or a sweep, as a report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from northsea.reports.chart import Look
from northsea.reports.document import Block, Document, Figure, Heading
from northsea.reports.figures import Spec, line
from northsea.theory.catalogue import Model, find_model
from northsea.theory.charts import shown, words
from northsea.theory.sweeps import label

if TYPE_CHECKING:
    from northsea.theory.api import Result

_MOST_PRINTED_ROWS = 60
_MOST_LINES = 24


def document(result: "Result", blocks: Sequence[Block], inputs: Sequence[Path]) -> Document:
    model, tables = find_model(result.model), result.tables
    closing: list[Block] = []
    if len(tables.get("absent", ())):
        closing += [Heading("What does not exist at these parameters"), shown(tables["absent"])]
    note = "The source of a value is the paper, an assumption made here, or what you set."
    closing += [Heading("Parameters"), shown(_as_typed(tables["parameters"]), note=note)]
    data = [replace(shown(frame), name=name, shown=False) for name, frame in tables.items()]
    return Document(
        model.title,
        [*result.summary.split("\n\n"), *blocks, *closing, *data],
        {"model": result.model, "parameters": result.parameters} | result.values,
        result.warnings,
        inputs,
        subtitle=f"After {model.source}. A stylised model: its numbers describe no real fishery.",
    )


def sweep_blocks(model: Model, table: pd.DataFrame, varied: list[str]) -> Iterator[Block]:
    results = model.part("results")
    brief = shown(table, columns=[*varied, "case", "outcome", *results.PRINTED])
    # Four digits could make neighbouring values of a fine sweep look the same.
    brief = replace(
        brief, formats={**brief.formats, **dict.fromkeys(_numeric(table, varied), ".10g")}
    )
    if len(table) <= _MOST_PRINTED_ROWS:
        yield brief
    else:
        yield f"The table 'sweep' has all {len(table):,} rows."
    yield Heading("Sweep")
    along = max(varied, key=lambda name: table[name].nunique())
    others = [name for name in varied if name != along]
    groups = list(table.sort_values(along, kind="stable").groupby(["case", *others], sort=False))
    caption = "Open markers are unstable states." if (table["outcome"] == "unstable").any() else ""
    if len(groups) > _MOST_LINES:
        caption += f" The first {_MOST_LINES} of {len(groups):,} lines."
    for column in results.CHARTED:
        if column in table and table[column].notna().any():
            traces = [
                _sweep_line(rows, table[along], column, others, Look.number(number))
                for number, (_, rows) in enumerate(groups[:_MOST_LINES])
                if rows[column].notna().any()
            ]
            layout = {"showlegend": True, "yaxis": {"rangemode": "tozero"}}
            yield Figure(words(column), traces, words(along), words(column), caption, layout)
    if len(table) > _MOST_PRINTED_ROWS:
        yield brief


def _sweep_line(
    rows: pd.DataFrame, x: pd.Series, column: str, others: list[str], look: Look
) -> Spec:
    """With a gap wherever the case does not exist."""
    first = rows.iloc[0]
    name = ", ".join(filter(None, [first["case"], label(first[others].to_dict())]))
    full = rows.set_index(x.name).reindex(sorted(x.unique()))
    symbols = [f"{look.symbol}{'-open' * (each == 'unstable')}" for each in full["outcome"]]
    style = {"mode": "lines+markers", "marker": {"symbol": symbols, "size": 6}}
    return line(full.index, full[column], name, look.colour, look.dash, **style)


def _numeric(table: pd.DataFrame, columns: list[str]) -> list[str]:
    return list(table[columns].select_dtypes("number"))


def _as_typed(parameters: pd.DataFrame) -> pd.DataFrame:
    typed = [
        f"{each:.12g}" if isinstance(each, float) else str(each) for each in parameters["value"]
    ]
    return parameters.assign(value=typed)
