"""When two spellings are the same name."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))


def tidy(text: str) -> str:
    """Without invisible characters, outer spaces, repeated spaces or split accents."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


@lru_cache(maxsize=10_000)
def fold_label(label: str) -> str:
    """`Beam  Trawl`, `beam-trawl` and `beam_trawl` fold to the same label."""
    return re.sub(r"[ _\-\u2010-\u2015]+", " ", tidy(label).casefold())


@lru_cache(maxsize=10_000)
def fold_name(name: str) -> str:
    """For the names of tables, columns and keys, where only letters and digits count."""
    return re.sub(r"[\W_]+", "", tidy(name).casefold())


def misspelling_of(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one was all but surely meant to be."""
    by_folded = {fold_name(each): each for each in known}
    without_unit = fold_name(re.sub(r"[(\[].*", "", name))
    close = get_close_matches(without_unit, by_folded, n=1, cutoff=0.85)
    return by_folded[close[0]] if close else None


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = " ".join(str(value).split())
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"
