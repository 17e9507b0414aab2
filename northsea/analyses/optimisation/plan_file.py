"""A plan as a scenario file that stands alone."""

import os
from pathlib import Path

import tomli_w

from northsea.errors import InputError
from northsea.files import check_file, write_file
from northsea.inputs.bundled import bundled_data_sets
from northsea.inputs.scenarios.writing import own_keys
from northsea.simulation.loading import Inputs


def check_plan_file(path: Path, inputs: Inputs) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"The plan is a scenario file, so end '{path}' in .toml.")
    check_file(path, inputs.files)


def write_plan(plan: Inputs, path: Path) -> None:
    keys = own_keys(plan.scenario)
    if keys["data"] not in bundled_data_sets():
        keys["data"] = _seen_from(path.resolve().parent, Path(keys["data"]).resolve())
    write_file(path, tomli_w.dumps(keys), plan.files)


def _seen_from(folder: Path, data: Path) -> str:
    try:
        relative = Path(os.path.relpath(data, folder)).as_posix()
    except ValueError:  # another drive
        return data.as_posix()
    return f"./{relative}" if relative in bundled_data_sets() else relative
