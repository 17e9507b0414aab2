"""Pieces of figures and tables that the four reports share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from northsea.reports import theme
from northsea.reports.document import Table
from northsea.reports.figures import Spec, heatmap, line, markers, rule
from northsea.reports.numbers import GENERAL, is_numeric


def words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def shown(
    frame: pd.DataFrame, title: str = "", columns: Iterable[str] = (), note: str = ""
) -> Table:
    """For reading only. The models have no fixed units, so figures go by significant digits."""
    kept = frame[[each for each in columns or frame if each in frame]]
    formats = {key: GENERAL for key in kept if is_numeric(kept[key])}
    return Table("", kept, title, note, formats)


def curves(x: Any, named: Mapping[str, Any], dash: str = "solid", suffix: str = "") -> list[Spec]:
    """A line for each name, in the theme's order of colours."""
    return [
        line(x, y, name + suffix, colour, dash)
        for (name, y), colour in zip(named.items(), theme.COLOURS, strict=False)
    ]


def marks(at: Mapping[str, float | None], axis: str = "x") -> dict[str, Any]:
    """A layout with a labelled line at each value that exists, and a y axis that starts at 0."""
    shapes = [rule(axis, value, name) for name, value in at.items() if value is not None]
    return {"shapes": shapes, "yaxis": {"rangemode": "tozero"}, "legend": {"y": 1.08}}


def zones(x: Any, y: Any, labels: Sequence[str], colours: Mapping[str, str]) -> list[Spec]:
    """A map coloured by label, with `x` running fastest, and a key to the labels on it."""
    used = [name for name in colours if name in set(labels)]
    fills = [theme.translucent(colours[name], 0.4) for name in used]
    scale = [[(i + end) / len(used), fill] for i, fill in enumerate(fills) for end in (0, 1)]
    z = np.reshape([used.index(name) for name in labels], (len(y), len(x)))
    hover = {"hoverinfo": "x+y", "showscale": False}
    key = [
        markers([None], [None], name, fill, "square")
        for name, fill in zip(used, fills, strict=True)
    ]
    return [heatmap(x, y, z, colorscale=scale, zmin=-0.5, zmax=len(used) - 0.5, **hover), *key]
