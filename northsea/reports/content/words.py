"""Pieces of sentences."""

from collections.abc import Iterable

from northsea.reports.numbers import as_text


def listed(items: Iterable[str], most: int = 6) -> str:
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def span(years: Iterable[int]) -> str:
    """Runs of years, such as `1997-1999, 2003`."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def percent(fraction: float) -> str:
    """Neither 0% nor 100% unless it is exactly that."""
    if 0 < abs(fraction) < 0.0005:
        return "under 0.1%"
    if 0.9995 <= fraction < 1:
        return "over 99.9%"
    precise = 0 < abs(fraction) < 0.095 or 0.99 < fraction < 1
    return as_text(fraction, ".1%" if precise else ",.0%")
