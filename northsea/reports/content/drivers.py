"""Which uncertain inputs drive an output."""

from collections.abc import Iterator

import pandas as pd

from northsea.reports.chart import Chart, Look, Series
from northsea.reports.content.study import MEASURES, MILLION, Study
from northsea.reports.content.words import listed, percent
from northsea.reports.document import Block, Heading, Table
from northsea.reports.numbers import fitting_format

_TOP = 15


def _analyses(study: Study) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """What was studied, the unit of importance, and the inputs from most to least important."""
    if not study.has("sensitivity"):
        return
    table = study.tables["sensitivity"]
    for (name, output, method), rows in table.groupby(["scenario", "output", "method"], sort=False):
        rows = rows.set_index("input")[["importance", "importance_error"]]
        unit = "Mean absolute effect"
        if method == "sobol":
            unit = "Share of variance, interactions included"
        elif output in MEASURES:
            rows, unit = rows / MILLION, f"{unit} ({study.millions})"
        what = f"{MEASURES[output].lower() if output in MEASURES else output} under '{name}'"
        yield what, unit, rows.sort_values("importance", ascending=False, kind="stable")


def findings(study: Study) -> Iterator[str]:
    for what, unit, rows in _analyses(study):
        importance = rows["importance"][rows["importance"] > 0]
        if importance.empty:
            yield f"No input moves {what}."
            continue
        first, *others = importance.index[:3]
        share = f" ({percent(importance[first])} of its variance)" * unit.startswith("Share")
        sentence = f"The input that most drives {what} is {first}{share}"
        sentence += f", then {listed(others)}." if others else "."
        error = rows["importance_error"]
        if others and importance[first] - importance[others[0]] < error[[first, others[0]]].max():
            sentence += " The first two are within sampling error of each other."
        yield sentence


def charts(study: Study) -> Iterator[Chart]:
    for what, unit, rows in _analyses(study):
        top = rows[:_TOP]
        value, error = top["importance"], top["importance_error"].fillna(0)
        ends = ((value - error).tolist(), (value + error).tolist())
        yield Chart(
            f"What drives {what}",
            top.index.tolist(),
            [Series(unit, value.tolist(), Look(), "bar", ranges=[ends])],
            "Input",
            unit,
            _format(unit, rows),
            "Whiskers show the sampling error."
            + f" The largest {_TOP} of {len(rows)} inputs." * (len(rows) > _TOP),
            horizontal=True,
        )


def sections(study: Study) -> Iterator[Block]:
    if study.has("sensitivity"):
        yield Heading("Sensitivity", "Drivers")
    for what, unit, rows in _analyses(study):
        headers = {"importance": unit, "importance_error": "Sampling error"}
        formats = dict.fromkeys(headers, _format(unit, rows))
        yield Table("", rows.reset_index(), f"What drives {what}", "", formats, headers)


def _format(unit: str, rows: pd.DataFrame) -> str:
    return ".1%" if unit.startswith("Share") else fitting_format(rows["importance"])
