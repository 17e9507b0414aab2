"""What saved draws depend on, part by part, so that a refusal to resume can name the change.

Files hold digests, so a scenario and a data set must keep the digests that the first release gave
them. first_release.json has that release's defaults, columns and notes, and never changes. A later
key counts once it leaves its default. A later column has its own digest, which older files lack.
"""

import inspect
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from northsea.analyses.uncertainty.model import Outcome
from northsea.inputs.data_sets.dataset import DataSet
from northsea.inputs.data_sets.schema import TABLES
from northsea.inputs.scenarios.keys import Scenario, function_name
from northsea.simulation.loading import Inputs

_FIRST = json.loads(Path(__file__).with_name("first_release.json").read_text(encoding="utf-8"))
_CODE = "the code that runs a draw"


@dataclass(frozen=True, eq=False)
class Fingerprint:
    """`parts` has the digests that mean no change, of which the first is saved.

    `later` has a digest for each column that the first release lacked. `first_run` catches what
    cannot be read off: a new solver, a variable that a rule uses, or a new column that acts.
    """

    parts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    later: Mapping[str, str] = field(default_factory=dict)
    first_run: Sequence[Outcome] = ()

    def digests(self) -> dict[str, str]:
        code = [
            each if isinstance(each, str) else [f"{x:.6g}" for x in np.round(each, 3) + 0.0]
            for each in self.first_run
        ]
        parts = {name: digests[0] for name, digests in self.parts.items()}
        return {**parts, **self.later, _CODE: _digest(code)}

    def change_since(self, saved: Mapping[str, str], first_run: Sequence[Outcome]) -> str | None:
        """The first thing that differs. `first_run` is empty if later runs finished before it."""
        changed = [name for name, digests in self.parts.items() if saved.get(name) not in digests]
        changed += [name for name, now in self.later.items() if saved.get(name, now) != now]
        if changed:
            return changed[0]
        if saved.get(_CODE) == self.digests()[_CODE]:
            return None
        if first_run and all(map(_alike, first_run, self.first_run)):
            return None
        unknown = self.later.keys() - saved.keys()
        return f"{_CODE}, or a column added to the data," if unknown else _CODE


def fingerprint(
    design: dict[str, object], inputs: Sequence[Inputs], first_run: Sequence[Outcome]
) -> Fingerprint:
    parts = {name: [_digest(value)] for name, value in design.items()}
    parts["the list of scenarios"] = [_digest([each.scenario.name for each in inputs])]
    later: dict[str, str] = {}
    by_data: dict[DataSet, tuple[list[str], dict[str, str]]] = {}
    for each in inputs:
        if each.data not in by_data:
            by_data[each.data] = _first_digests(each.data), dict(_later_digests(each.data))
        name, (first, added) = each.scenario.name, by_data[each.data]
        parts[f"scenario '{name}'"] = [_digest(_keys(each.scenario))]
        parts[f"the data of '{name}'"] = first
        later |= {f"the data of '{name}' ({column})": value for column, value in added.items()}
    return Fingerprint(parts, later, first_run)


def _alike(saved: Outcome, now: Outcome) -> bool:
    """To six digits, or both failed. A digest alone would turn on how a last digit rounds."""
    if isinstance(saved, str) or isinstance(now, str):
        return isinstance(saved, str) and isinstance(now, str)
    return saved.shape == now.shape and np.allclose(saved, now, rtol=1e-6, atol=1e-3)


def _digest(value: object) -> str:
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _keys(scenario: Scenario) -> dict[str, Any]:
    """The keys that leave their defaults, laid over the first release's defaults."""
    dumped = scenario.model_dump(
        exclude={"data", "description"}, exclude_defaults=True, exclude_none=True
    )
    chosen = json.loads(json.dumps(dumped, default=function_name))
    keys = _laid_over(_FIRST["defaults"], chosen)
    # A stock's own default overrides the general key, so it is no default.
    keys["tac"] = keys["tac"] | {"species": scenario.to_dict()["tac"]["species"]}
    effects = {name: _FIRST["farm_effect"] | own for name, own in keys["salmon"]["effects"].items()}
    keys["salmon"] = keys["salmon"] | {"effects": effects}
    rules = [scenario.tac.rule, *(stock.rule for stock in scenario.tac.species.values())]
    for number, rule in enumerate(filter(callable, rules)):
        with suppress(OSError, TypeError):  # typed at a prompt, or not a plain function
            keys[f"rule {number}"] = inspect.getsource(rule)
    return keys


def _laid_over(defaults: dict[str, Any], chosen: dict[str, Any]) -> dict[str, Any]:
    keys = dict(defaults)
    for key, value in chosen.items():
        if isinstance(defaults.get(key), dict) and defaults[key]:
            keys[key] = _laid_over(defaults[key], value)
        elif value != {} or key in defaults:  # not a later table that is all defaults
            keys[key] = value
    return keys


def _first_digests(data: DataSet) -> list[str]:
    """The data's note changes no draw, but the first release counted it."""
    figures = {
        name: _rows(data.tables[name][fields])
        for name, fields in _FIRST["fields"].items()
        if not TABLES[name].entries
    }
    figures["salmon"] = _entries(data.salmon, "salmon")
    return [
        _digest(figures | {"settings": _entries(data.settings | {"note": note}, "settings")})
        for note in ("", data.settings["note"], *_FIRST["notes"])
    ]


def _later_digests(data: DataSet) -> Iterator[tuple[str, str]]:
    for name, spec in TABLES.items():
        table, known = data.tables[name], [*_FIRST["fields"].get(name, ()), "source"]
        for column in (each.name for each in spec.fields):
            if name == "sources" or column in known:
                continue
            if spec.entries:
                values = table.loc[table["key"] == column, ["value"]]
            else:
                values = table[list(dict.fromkeys([*spec.key, column]))]
            yield f"{name}.{column}", _digest(_rows(values))


def _rows(table: pd.DataFrame) -> list[str]:
    """The order of rows changes no draw."""
    return sorted(map(repr, table.to_numpy(object).tolist()))


def _entries(values: Mapping[str, Any], table: str) -> list[str]:
    return sorted(repr([key, values[key]]) for key in _FIRST["fields"][table] if key in values)
