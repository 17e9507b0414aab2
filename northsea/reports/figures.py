"""Plotly traces as plain dictionaries, since plotly's own classes are slow to import.

Further keywords go into the trace as they are. A trace with no name stays out of the legend.
"""

import html
from collections.abc import Sequence
from typing import Any

from northsea.reports import theme

Spec = dict[str, Any]
Values = Any


def literal(text: str) -> str:
    """Plotly reads tags in its labels; this keeps a user's text as it was typed."""
    return html.escape(text, quote=False)


def _scatter(x: Values, y: Values, name: str, **rest: Any) -> Spec:
    named = {"name": literal(name), "showlegend": bool(name)}
    return {"type": "scatter", "x": x, "y": y} | named | rest


def line(
    x: Values,
    y: Values,
    name: str = "",
    colour: str | None = None,
    dash: str = "solid",
    width: float = 2,
    **rest: Any,
) -> Spec:
    style = {"color": colour, "dash": dash, "width": width}
    return _scatter(x, y, name, mode="lines", line=style) | rest


def markers(
    x: Values,
    y: Values,
    name: str = "",
    colour: str | None = None,
    symbol: str = "circle",
    labels: Sequence[str] = (),
    **rest: Any,
) -> Spec:
    trace = _scatter(x, y, name, mode="markers", cliponaxis=False)
    trace["marker"] = {"color": colour, "symbol": symbol, "size": 10}
    if len(labels):
        trace |= {"mode": "markers+text", "text": list(map(literal, labels))}
        trace["textposition"] = "top right"
    return trace | rest


def region(
    x: Values,
    y: Values,
    name: str = "",
    colour: str = theme.BLUE,
    opacity: float = 0.18,
    **rest: Any,
) -> Spec:
    """A filled polygon through the points."""
    fill = {"fill": "toself", "fillcolor": theme.translucent(colour, opacity), "hoverinfo": "skip"}
    return _scatter(x, y, name, mode="lines", line={"width": 0}) | fill | rest


def band(
    x: Values, low: Values, high: Values, name: str = "", colour: str = theme.BLUE, **rest: Any
) -> Spec:
    return region([*x, *list(x)[::-1]], [*low, *list(high)[::-1]], name, colour, **rest)


def heatmap(x: Values, y: Values, z: Values, title: str = "", **rest: Any) -> Spec:
    """`z` has a row for each `y`."""
    bar = {"title": {"text": literal(title), "side": "right"}, "thickness": 14}
    return {"type": "heatmap", "x": x, "y": y, "z": z, "colorbar": bar} | rest


def annotation(x: float, y: float, text: str, **rest: Any) -> Spec:
    """For a layout's `annotations`."""
    return {"x": x, "y": y, "text": literal(text), "showarrow": False} | rest


def rule(axis: str, at: float, label: str = "", colour: str = theme.GREY) -> Spec:
    """For a layout's `shapes`: a dotted line across the chart where `axis`, x or y, is `at`."""
    other = "y" if axis == "x" else "x"
    ends = {f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    text = {"text": literal(label), "textposition": "end", "font": {"size": 11, "color": colour}}
    style = {"color": colour, "dash": "dot", "width": 1.5}
    return {"type": "line", "line": style, "label": text | {"yanchor": "bottom"}} | ends
