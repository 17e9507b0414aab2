"""Numbers as people write them: 1,234.5, 1.234,5, 1 234,5, 31% and 2.5e-06."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from northsea.inputs.names import quoted, tidy

CURRENCY_SIGNS = {"€": ("EUR",), "£": ("GBP",), "$": ("USD", "CAD", "AUD", "NZD")}

_MARK_NAMES = {".": "point", ",": "comma"}
_MINUS_SIGNS = dict.fromkeys(map(ord, "\u2212\u2013"), "-")
_PLAIN = re.compile(r"-?[0-9]+")
_CURRENCY = re.compile(f"^([+-]?)[{''.join(CURRENCY_SIGNS)}] ?| ?[{''.join(CURRENCY_SIGNS)}]$")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '\u2019])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(
        rf"(?P<sign>[+-]?)(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<part>\d*))?"
        r"(?:[eE](?P<power>[+-]?\d{1,4}))?(?P<percent> ?%)?",
        re.ASCII,
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> dict[str, float]:
    """The number that the text is under each decimal mark that can read it."""
    if _PLAIN.fullmatch(text):
        return dict.fromkeys(_PATTERNS, float(text))
    text = _CURRENCY.sub(r"\1", tidy(text).translate(_MINUS_SIGNS), count=1)
    found = {}
    for mark, pattern in _PATTERNS.items():
        match = pattern.fullmatch(text)
        # Nobody groups thousands in 1.234e-06 or 1.234%.
        if match and not (match["gap"] and (match["power"] or match["percent"])):
            whole = match["whole"].replace(match["gap"], "") if match["gap"] else match["whole"]
            # Moving the exponent, unlike dividing by 100, makes 35.731% exactly 0.35731.
            power = int(match["power"] or 0) - (2 if match["percent"] else 0)
            found[mark] = float(f"{match['sign']}0{whole}.{match['part'] or 0}e{power}")
    return found


@dataclass(frozen=True)
class Notation:
    """A table's decimal mark, or None where nothing shows it, and a number that does show it."""

    mark: str | None
    example: str = ""

    @classmethod
    def of(cls, texts: Iterable[str], comma_separated: bool) -> "Notation":
        shown: dict[str, list[str]] = {".": [], ",": []}
        doubtful_comma = False
        for text in texts:
            found = readings(text)
            if len(found) == 1:
                shown[next(iter(found))].append(text)
            elif len(set(found.values())) == 2 and "," in text:
                doubtful_comma = True
        mark = max(shown, key=lambda each: len(shown[each]))
        if shown[mark]:
            return cls(mark, shown[mark][0])
        # In plain CSV, 1.234 is a decimal. A quoted "1,234" is written for either meaning.
        return cls("." if comma_separated and not doubtful_comma else None)

    def read(self, text: str) -> float:
        """Raises ValueError with a sentence for the user."""
        found = readings(text)
        if self.mark in found:
            return found[self.mark]
        if not found:
            raise ValueError(f"{quoted(text)} is not a number.")
        if self.mark:
            raise ValueError(
                f"{quoted(text)} does not fit the decimal {_MARK_NAMES[self.mark]} that this "
                f"table has elsewhere, as in {quoted(self.example)}."
            )
        small, large = min(found.values(), key=abs), max(found.values(), key=abs)
        if small != large:
            raise ValueError(
                f"{quoted(text)} could be {small:g} or {large:g}, and no other number in the "
                f"table shows its decimal mark. Write {large:g}, or {text}0 for the smaller."
            )
        return small
