"""One model solved over many values of its parameters."""

import re
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from itertools import pairwise, product
from math import prod
from typing import Any

import pandas as pd

from northsea.errors import InputError
from northsea.theory.analysis import listed
from northsea.theory.schema import Parameters

MOST_POINTS = 10_000
RANGE_POINTS = 21
_NUMBER = r"\s*([+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d{1,3})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}\.\.(?!\.){_NUMBER}(?::{_NUMBER})?")
_MOST_CHANGES = 6


def expand_range(name: str, value: Any) -> list[Any]:
    """`2..10` gives 21 evenly spaced values and `2..10:0.5` a step. Anything else is one value."""
    if not (isinstance(value, str) and re.search(r"\.\.|:", value)):
        return [value]
    if not (parts := _RANGE.fullmatch(value)):
        raise InputError(f"{name}={value}: write a range as 2..10, or with a step as 2..10:0.5.")
    low, high = Decimal(parts[1]), Decimal(parts[2])  # so that 0.1 steps land on round numbers
    step = Decimal(parts[3]) if parts[3] else (high - low) / (RANGE_POINTS - 1)
    if high <= low or step <= 0:
        raise InputError(f"{name}={value}: a range should rise, by a step above 0.")
    if (high - low) / step >= MOST_POINTS:
        raise InputError(f"{name}={value}: that is over the limit of {MOST_POINTS:,} values.")
    return [float(low + step * i) for i in range(int((high - low) / step) + 1)]


def combinations(
    kind: type[Parameters],
    vary: Mapping[str, Iterable[Any]],
    given: Mapping[str, Any],
    places: Mapping[str, str],
    fixed: Collection[str],
) -> list[Parameters]:
    """Every combination, checked before any is solved. `fixed` names may not be varied."""
    if not vary:
        raise InputError("Name a parameter to vary.")
    values = {name: _values(kind, name, each, fixed) for name, each in vary.items()}
    if (count := prod(map(len, values.values()))) > MOST_POINTS:
        raise InputError(f"That makes {count:,} combinations; the limit is {MOST_POINTS:,}.")
    places = {name: place for name, place in places.items() if name not in vary}
    points = []
    for combination in product(*values.values()):
        varied = dict(zip(vary, combination, strict=True))
        try:
            points.append(kind.read({**given, **varied}, places))
        except InputError as error:
            at = f" This is at {label(varied)}." if varied.keys() <= kind.declared().keys() else ""
            raise InputError(*(fault + at for fault in error.faults)) from None
    return list(dict.fromkeys(points))


def _values(kind: type[Parameters], name: str, given: Any, fixed: Collection[str]) -> list[Any]:
    if name in fixed:
        raise InputError(f"{name} is both set and varied. Choose one.")
    if name in kind.declared() and kind.declared()[name].metadata["range"].is_list:
        raise InputError(f"{name} is a list, so it can be set but not varied.")
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not (values := [value for item in items for value in expand_range(name, item)]):
        raise InputError(f"To vary {name}, give a list of its values.")
    return values


def label(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {_shown(value)}" for name, value in values.items())


def changes(table: pd.DataFrame, varied: list[str]) -> list[str]:
    """Sentences on where each case's outcome changes along the one parameter varied."""
    if len(varied) > 1:
        count = len(table[varied].drop_duplicates())
        return [f"The model was solved for {count:,} combinations of {listed(varied)}."]
    (name,) = varied
    values, sentences = sorted(table[name].unique()), []
    for case, rows in table.groupby("case", sort=False):
        outcome = dict.fromkeys(values, "not found") | dict(
            zip(rows[name], rows["outcome"], strict=True)
        )
        steps = [
            f"{outcome[b]} from {_shown(b)}"
            for a, b in pairwise(values)
            if outcome[a] != outcome[b]
        ]
        more = ["further changes"] if len(steps) > _MOST_CHANGES else []
        first = f"{outcome[values[0]]} at {name} = {_shown(values[0])}"
        story = ", then ".join([first, *steps[:_MOST_CHANGES], *more])
        sentences.append(
            f"{case.capitalize()}: {story if steps else f'{outcome[values[0]]} throughout'}."
        )
    return sentences


def _shown(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
