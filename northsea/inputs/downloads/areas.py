"""ICES areas, as its catch statistics spell them, and which lie inside which."""

import re
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_lowercase

_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv"]
_CODE = re.compile(r"27(\.(\d+|[a-n]+))*")
# III d Baltic 28-1, IV a+b, VII d-k and VIII d2
_OLD_NAME = re.compile(r"([ivx]+) ?([a-n](?:[+-][a-n])?)? ?(?:baltic )?(\d+(?:-\d)?)?")

_Path = tuple[str, ...]


@dataclass(frozen=True)
class Area:
    """One or more places, each from the widest level down, as in (27, 3, d, 25).

    A `remainder` holds only the catch that was not placed more closely.
    """

    paths: frozenset[_Path]
    remainder: bool = False

    def __or__(self, other: "Area") -> "Area":
        return Area(self.paths | other.paths)

    def within(self, other: "Area") -> bool:
        return all(any(_starts(path, wider) for wider in other.paths) for path in self.paths)

    def overlaps(self, other: "Area") -> bool:
        return any(_starts(a, b) or _starts(b, a) for a in self.paths for b in other.paths)

    def is_total_over(self, other: "Area") -> bool:
        return not self.remainder and other != self and other.within(self)


@lru_cache(maxsize=1_000)
def read_area(name: str) -> Area | None:
    """From 27.4.a, 27_4_A, 4.a, 27.4_NK or IV a (not specified). None if it is none of those."""
    text = " ".join(name.lower().replace("_", ".").split())
    bare = re.sub(r"\.nk$| ?\(not specified\)$", "", text)
    code = bare if re.match(r"27\b", bare) else "27." + re.sub(r"^(\d+)(?=[a-n])", r"\1.", bare)
    if _CODE.fullmatch(code):
        paths: list[_Path] = [()]
        for level in code.split("."):  # 27.3.bc is both b and c
            paths = [(*p, each) for p in paths for each in (level if level.isalpha() else [level])]
        return Area(frozenset(paths), bare != text)
    parts = [_OLD_NAME.fullmatch(part.strip()) for part in bare.split(" and ")]
    if not all(part and part[1] in _ROMAN for part in parts):
        return None
    return Area(
        frozenset(path for part in parts if part for path in _old_paths(part)), bare != text
    )


def _old_paths(name: re.Match[str]) -> list[_Path]:
    subarea, letters, numbers = ("27", str(_ROMAN.index(name[1]) + 1)), name[2], name[3]
    if not letters:
        return [subarea]
    first, last = (ascii_lowercase.index(letters[end]) for end in (0, -1))
    divisions = ascii_lowercase[first : last + 1] if "-" in letters else letters.split("+")
    return [(*subarea, each, *(numbers.split("-") if numbers else ())) for each in divisions]


def _starts(path: _Path, wider: _Path) -> bool:
    return path[: len(wider)] == wider
