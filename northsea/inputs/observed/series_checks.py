"""Signs that a stock's series contradict one another, or are not in one unit."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import pandas as pd

# Catches that an assessment fitted can fall a little under the landings that it was given.
ROUNDING = 1.02
# No stock changes by this factor from one year to the next, but a slip of unit is ten times it.
_JUMP = 100
# The first series, the second, and the most that the first can be of the second.
_CONTRADICTIONS = (("landings_t", "catch_t", ROUNDING), ("ssb_t", "biomass_t", ROUNDING))
_SCALES = (
    ("catch_t", "biomass_t", 1.5),  # a year's growth and recruits can be caught too
    ("catch_t", "ssb_t", 20),
    ("biomass_t", "ssb_t", 100),
    ("catch_t", "landings_t", 100),
)
_LIGHTEST_FISHING = 0.002


def spans(years: Iterable[int]) -> str:
    """As in 1990-1994, 1997."""
    ordered = enumerate(sorted({int(year) for year in years}))
    runs = [[year for _, year in run] for _, run in groupby(ordered, lambda at: at[1] - at[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else f"{run[0]}" for run in runs)


def series_doubts(observed: pd.DataFrame) -> list[str]:
    """A warning for each, with its stock and years. `observed` has the observed table's columns."""
    columns = ["biomass_t", "catch_t", "landings_t", "ssb_t"]
    return [
        f"{species}: {doubt}"
        for species, rows in observed.groupby("species", sort=False)
        for doubt in _doubts(rows.set_index("year").reindex(columns=columns).sort_index())
    ]


def _doubts(series: pd.DataFrame) -> Iterator[str]:
    for part, whole, most in _CONTRADICTIONS:
        if found := _excess(series, part, whole, most):
            yield f"{part} exceeds {whole}, of which it is a part, {found}. One of them is wrong."
    taken = "catch_t" if series["catch_t"].count() else "landings_t"
    for one, other, most in _SCALES:
        one = taken if one == "catch_t" else one
        if found := _excess(series.where(series > 0), one, other, most):
            yield f"{one} is out of scale with {other} {found}. Are both in tonnes?"
    stock = "biomass_t" if series["biomass_t"].count() else "ssb_t"
    fished = series[series[taken] > 0].dropna(subset=stock)
    # Only if it is so in most years, as a fishery may be closed for some.
    if len(fished) and (fished[taken] / fished[stock]).median() < _LIGHTEST_FISHING:
        found = _excess(fished, stock, taken, 1 / _LIGHTEST_FISHING)
        yield f"{stock} is out of scale with {taken} {found}. Are both in tonnes?"
    for column in ("biomass_t", "ssb_t"):
        given = series[column][series[column] > 0]
        change = given / given.shift()
        if len(years := given.index[(change > _JUMP) | (change < 1 / _JUMP)]):
            yield f"{column} changes over {_JUMP}-fold in {spans(years)}. Is it all in one unit?"


def _excess(series: pd.DataFrame, one: str, other: str, most: float) -> str:
    """The years in which `one` is over `most` times `other`, and the worst of them."""
    over = series[series[one] > most * series[other]]
    if over.empty:
        return ""
    year = (over[one] / over[other]).idxmax()
    when = f" in {year}" if len(over) > 1 else ""
    figures = f"{over.loc[year, one]:,.0f} t against {over.loc[year, other]:,.0f} t{when}"
    return f"in {spans(over.index)} ({figures})"
