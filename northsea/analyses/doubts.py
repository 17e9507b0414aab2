"""The terms in which a doubtful figure is pointed out."""

from collections.abc import Iterator

# Where to look (table, row label, column), and what is odd.
Doubts = Iterator[tuple[str, str]]

IN_TONNES = "Are both in tonnes, not kilotonnes or kilograms?"


def far_apart(one: float, other: float, factor: float) -> bool:
    return one > factor * other or other > factor * one


def tonnes(weight_t: float) -> str:
    return f"{weight_t:,.0f} t" if weight_t >= 100 else f"{weight_t:.3g} t"
