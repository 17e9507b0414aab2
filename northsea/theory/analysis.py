"""What each model hands to the reports."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Analysis:
    """`values` go at the top of the JSON. `absent` says why each missing thing does not exist."""

    values: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    absent: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def stability(stable: bool | None) -> str:
    return "undecided" if stable is None else "stable" if stable else "unstable"


def figure(value: float) -> str:
    """A number as a sentence gives it."""
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.4g}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
