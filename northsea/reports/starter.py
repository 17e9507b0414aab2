"""The workbook and scenario that `northsea init` writes."""

import os
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import BaseModel

from northsea.errors import InputError
from northsea.files import write_folder
from northsea.inputs.dataset import DataSet
from northsea.inputs.names import fold_label
from northsea.inputs.scenario import Scenario
from northsea.reports.dataset import as_workbook

DATA_FILE = "data.xlsx"
SCENARIO_FILE = "scenario.toml"

# The keys that a first study is likeliest to change, by table.
_KEYS = {
    "": ("data", "years", "discount_rate"),
    "market": ("interaction", "method"),
    "tac": ("rule",),
    "fleet": ("effort", "landing_obligation", "quota_trade"),
}
_OPENING = """\
# A northsea scenario. Every key is optional, and docs/scenarios.md lists them all.
# For a variant, start a file beside this one with: extends = "scenario.toml"
"""


def write_starter(data: DataSet, folder: Path) -> None:
    paths = [folder / DATA_FILE, folder / SCENARIO_FILE]
    if taken := [path for path in paths if os.path.lexists(path)]:
        raise InputError(*(f"{path} exists already. Choose another folder." for path in taken))
    write_folder(folder, {DATA_FILE: as_workbook(data), SCENARIO_FILE: _scenario_text(data)})


def _scenario_text(data: DataSet) -> str:
    defaults = Scenario.model_validate({})
    sets = {fold_label(name): name for name in data.tables["elasticities"]["interaction"]}
    interaction = sets.get(defaults.market.interaction) or next(iter(sets.values()))
    chosen = {"data": DATA_FILE, "interaction": interaction}
    lines = [_OPENING]
    for table, keys in _KEYS.items():
        lines += [f"[{table}]"] if table else []
        lines += _described(getattr(defaults, table) if table else defaults, keys, chosen)
    return "\n".join(lines).rstrip() + "\n"


def _described(section: BaseModel, keys: tuple[str, ...], chosen: dict[str, Any]) -> Iterator[str]:
    for key in keys:
        description = (type(section).model_fields[key].description or "").replace("`", "")
        yield textwrap.fill(description, 96, initial_indent="# ", subsequent_indent="# ")
        yield tomli_w.dumps({key: chosen.get(key, getattr(section, key))})
