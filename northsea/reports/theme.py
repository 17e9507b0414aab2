"""The colours and chart style that every page and workbook shares."""

from typing import Any

NAVY = "#17324D"
INK = "#1F2933"
GREY = "#66727F"
STEEL = "#5B7C99"
GRID = "#E4E8EC"
DATA_TAB = "#9AA5B1"
WARNING_FILL = "#FFF4DB"
GAIN, LOSS = "#005A8C", "#A84300"

# Okabe and Ito's palette without its yellow, which is faint on white.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
# Red and green come late, lest they be read as loss and gain.
SCENARIO_COLOURS = (BLUE, ORANGE, PURPLE, GREEN, RED, SKY)
DASHES = ("solid", "dash", "dot", "dashdot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x")
HATCHES = ("", "/", ".")

_AXIS = {
    "showline": True,
    "linecolor": GREY,
    "ticks": "outside",
    "tickcolor": GREY,
    "gridcolor": GRID,
    "zerolinecolor": "#B8C0C8",
    "automargin": True,
    "exponentformat": "power",
    "separatethousands": False,
    "title": {"standoff": 8, "font": {"size": 12}},
}
PLOTLY_TEMPLATE: dict[str, Any] = {
    "layout": {
        "colorway": COLOURS,
        "font": {"family": "system-ui, 'Segoe UI', Arial, sans-serif", "size": 12, "color": INK},
        "margin": {"l": 55, "r": 15, "t": 15, "b": 45},
        "xaxis": _AXIS | {"autotickangles": [0, -45, -90], "ticklabeloverflow": "allow"},
        "yaxis": _AXIS,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hoverlabel": {"namelength": -1},
    },
    "data": {"heatmap": [{"colorscale": "Cividis"}], "contour": [{"colorscale": "Cividis"}]},
}


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"
