"""`--vary key=a,b,c`."""

from collections.abc import Iterable
from typing import Any

from northsea.errors import InputError
from northsea.inputs.scenarios.files import parse_value, split_setting


def parse_variations(options: Iterable[str]) -> dict[str, list[Any]]:
    variations: dict[str, list[Any]] = {}
    for option in options:
        key, listed = split_setting(option, "--vary")
        values = _split(listed)
        if not all(values):
            raise InputError(f"--vary {option}: one of its values is empty.")
        if key in variations:
            raise InputError(f"--vary names {key} twice. List all its values in one option.")
        variations[key] = [parse_value(each) for each in values]
    return variations


def _split(listed: str) -> list[str]:
    """At commas, except those inside a table or double quotes."""
    values, depth, quoted = [""], 0, False
    for character in listed:
        quoted ^= character == '"'
        if not quoted:
            depth += (character in "{[") - (character in "}]")
        if character == "," and not depth and not quoted:
            values.append("")
        else:
            values[-1] += character
    return [each.strip() for each in values]
