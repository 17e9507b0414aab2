"""Windows shells leave `*.csv` and `~` to the program."""

import glob
import os
from collections.abc import Iterator, Sequence

import click

SHELL_EXPANDS = os.name != "nt"


def expanded(words: Sequence[str], command: click.Command | None) -> Iterator[str]:
    """Expands paths alone. Click would turn even a quoted --stock "cod*" into file names."""
    literal = {
        flag
        for each in (command.params if command else ())
        if isinstance(each, click.Option) and not (each.is_flag or _takes_path(each))
        for flag in each.opts
    }
    for before, word in zip(["", *words], words, strict=False):
        if before in literal or word.startswith("-"):
            yield word
        else:
            path = os.path.expandvars(os.path.expanduser(word))  # noqa: PTH111
            yield from sorted(glob.glob(path, recursive=True)) or [path]  # noqa: PTH207


def _takes_path(option: click.Option) -> bool:
    return isinstance(option.type, click.Path) or "PATH" in (option.metavar or "")
