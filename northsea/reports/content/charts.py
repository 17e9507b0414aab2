"""The three shapes of chart that the sections share."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from northsea.reports.chart import Chart, Look, Series
from northsea.reports.content.study import Study
from northsea.reports.numbers import fitting_format

_BANDS = "Lines are medians of the draws; the outer band holds 90% of them."
_MOST_BARS = 30


def by_year(
    study: Study, title: str, series: Sequence[Series], y: str, caption: str = "", **rest: Any
) -> Chart:
    if any(each.ranges for each in series):
        caption = f"{caption} {_BANDS}".strip()
    elif study.has("bands"):
        caption = f"{caption} The central run, without uncertainty.".strip()
    rest.setdefault("format", fitting_format([each.values for each in series]))
    return Chart(title, study.years, series, "Year", y, caption=caption, **rest)


def ranked(
    title: str, values: pd.Series, x: str, y: str, look: Look | None = None, **rest: Any
) -> Chart:
    """Horizontal bars, largest first. Of very many, those furthest from zero."""
    if len(values) > _MOST_BARS:
        title += f" (largest {_MOST_BARS} of {len(values):,})"
        values = values.iloc[(-values.abs()).to_numpy().argsort(kind="stable")[:_MOST_BARS]]
    values = values.sort_values(ascending=False, kind="stable")
    series = Series(y, values.tolist(), Look((look or Look()).colour), "bar")
    rest.setdefault("format", fitting_format(values))
    return Chart(title, values.index.tolist(), [series], x, y, horizontal=True, **rest)


def for_scenario(study: Study, name: str, **only: str) -> Mapping[str, Any]:
    """A chart of one scenario: the page shows the chosen one, the workbook the leading one."""
    return {"only": {"scenario": name, **only}, "in_workbook": name == study.focus}
