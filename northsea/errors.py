"""The errors that a user is meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class NorthseaError(Exception):
    """Base of every error that northsea raises on purpose."""


class InputError(NorthseaError):
    """Bad input or an output that cannot be written. `faults` has one sentence for each."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class SolverError(NorthseaError):
    """A solver is missing, or did not reach an optimum."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else the choices."""
    names = list(known)
    by_folded = {name.casefold(): name for name in names}
    if close := get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[close[0]]}'?"
    shown = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
    return f"Choose from: {shown}." if names else "There is none to choose from."
