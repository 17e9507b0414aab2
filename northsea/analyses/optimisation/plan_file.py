"""A plan as a scenario file that stands alone."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from northsea.files import write_file
from northsea.inputs.bundled import bundled_data_sets
from northsea.inputs.scenario import Scenario
from northsea.simulation.loading import Inputs

_ALWAYS = ("format_version", "name", "description", "data", "years", "discount_rate")


def write_plan(plan: Inputs, path: Path) -> None:
    keys = plan.scenario.to_dict()
    keys = {key: keys[key] for key in _ALWAYS} | _changed(keys, Scenario().to_dict())
    if keys["data"] not in bundled_data_sets():
        keys["data"] = _seen_from(path.resolve().parent, Path(keys["data"]).resolve())
    write_file(path, tomli_w.dumps(keys), plan.files)


def _changed(keys: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _changed(value, defaults[key]) if isinstance(defaults.get(key), dict) else value
        for key, value in keys.items()
        if key not in defaults or value != defaults[key]
    }


def _seen_from(folder: Path, data: Path) -> str:
    try:
        relative = Path(os.path.relpath(data, folder)).as_posix()
    except ValueError:  # another drive
        return data.as_posix()
    return f"./{relative}" if relative in bundled_data_sets() else relative
