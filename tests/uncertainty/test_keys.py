"""The manual lists every `[uncertainty]` key, with its true default."""

import re
from pathlib import Path

from northsea.inputs.scenario_uncertainty import Uncertainty

PAGE = Path(__file__).parents[2] / "docs" / "uncertainty.md"


def test_the_manual_has_every_key_and_default():
    rows = dict(re.findall(r"^\| `(\w+)` \| (.*?) \|", PAGE.read_text(encoding="utf-8"), re.M))
    for key, default in Uncertainty():
        assert key in rows
        if default is not None:
            value = {"`true`": True}.get(rows[key]) or float(rows[key])
            assert default in (value, [value])
