"""A result as a report: its summary, the model's own blocks, and its tables as data."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any, Protocol

import pandas as pd

from northsea.reports.document import Block, Document, Figure, Heading
from northsea.theory.catalogue import find_model
from northsea.theory.charts import shown


class Solved(Protocol):
    """What a report needs of a result."""

    @property
    def model(self) -> str: ...
    @property
    def parameters(self) -> dict[str, Any]: ...
    @property
    def summary(self) -> str: ...
    @property
    def values(self) -> dict[str, Any]: ...
    @property
    def tables(self) -> dict[str, pd.DataFrame]: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...


def document(
    result: Solved, blocks: Iterable[Block], inputs: Sequence[Path], figures: bool
) -> Document:
    model, tables = find_model(result.model), result.tables
    if not figures:
        blocks = takewhile(lambda block: not isinstance(block, Heading), blocks)
    closing: list[Block] = []
    if len(tables.get("absent", ())):
        closing += [Heading("What does not exist at these parameters"), shown(tables["absent"])]
    note = "The source of a value is the paper, an assumption made here, or what you set."
    typed = shown(_as_typed(tables["parameters"]), note=note)
    closing += [Heading("Parameters"), replace(typed, in_workbook=False)]  # it has its own sheet
    data = [replace(shown(frame), name=name, shown=False) for name, frame in tables.items()]
    return Document(
        model.title,
        [*result.summary.split("\n\n"), *_numbering_explained(blocks), *closing, *data],
        {"model": result.model, "parameters": result.parameters} | result.values,
        result.warnings,
        inputs,
        subtitle=f"After {model.source}. A stylised model: its numbers describe no real fishery.",
    )


def _numbering_explained(blocks: Iterable[Block]) -> Iterator[Block]:
    explained = False
    for block in blocks:
        if not explained and isinstance(block, Figure) and block.title.startswith("Figure"):
            explained = True
            note = "Numbered figures redraw the paper's, at your parameters."
            yield replace(block, caption=f"{block.caption} {note}".strip())
        else:
            yield block


def _as_typed(parameters: pd.DataFrame) -> pd.DataFrame:
    typed = [
        f"{each:.12g}" if isinstance(each, float) else str(each) for each in parameters["value"]
    ]
    return parameters.assign(value=typed)
