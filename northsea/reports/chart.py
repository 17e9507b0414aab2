"""A chart that both the page and the workbook can draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from northsea.reports import theme

Values = Sequence[float]


@dataclass(frozen=True)
class Look:
    """Marker and dash back up the colour, for print and for colour-blind readers."""

    colour: str = theme.BLUE
    symbol: str | None = None
    dash: str = "solid"
    hatch: str = ""

    @classmethod
    def number(cls, index: int) -> "Look":
        lap, colour = divmod(index, len(theme.SCENARIO_COLOURS))
        return cls(
            theme.SCENARIO_COLOURS[colour],
            theme.SYMBOLS[index % len(theme.SYMBOLS)],
            theme.DASHES[lap % len(theme.DASHES)],
            theme.HATCHES[lap % len(theme.HATCHES)],
        )


@dataclass(frozen=True)
class Series:
    """`ranges` are (low, high) pairs, widest first: bands round a line, whiskers on a bar.

    The page stresses the series whose `scenario` the reader has chosen. Points have their own
    `x`, and bars may have `colours` of their own.
    """

    name: str
    values: Values
    look: Look = Look()
    kind: Literal["line", "bar", "points"] = "line"
    scenario: str | None = None
    ranges: Sequence[tuple[Values, Values]] = ()
    x: Values = ()
    colours: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Chart:
    """Series over `categories`, which are years or names; with none, a scatter chart.

    `x` titles the categories and `y` the values, also when the bars are `horizontal`.
    The page shows the chart while its controls stand as in `only`.
    """

    title: str
    categories: Sequence[Any]
    series: Sequence[Series]
    x: str
    y: str
    format: str = ",.0f"
    caption: str = ""
    horizontal: bool = False
    stacked: bool = False
    from_zero: bool = True
    only: Mapping[str, str] = field(default_factory=dict)
    in_workbook: bool = True

    @property
    def is_by_name(self) -> bool:
        return any(isinstance(each, str) for each in self.categories)

    @property
    def has_legend(self) -> bool:
        return len(self.series) > 1

    @property
    def has_labels(self) -> bool:
        """A lone series of horizontal bars shows its figures, unless whiskers are in the way."""
        return self.horizontal and len(self.series) == 1 and not self.series[0].ranges

    @property
    def is_wide(self) -> bool:
        """A scatter chart, or too many upright bars for half a page."""
        if not self.categories:
            return True
        bars = sum(each.kind == "bar" for each in self.series)
        return not (self.horizontal or self.stacked) and bars * len(self.categories) > 40
