"""What saved draws depend on, part by part, so that a refusal to resume can name the change."""

import inspect
import json
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256

import numpy as np

from northsea.analyses.uncertainty.model import Outcome
from northsea.inputs.dataset import DataSet
from northsea.inputs.scenario import Scenario
from northsea.simulation.loading import Inputs
from northsea.version import __version__


def fingerprint(
    design: dict[str, object], inputs: Sequence[Inputs], first_run: Sequence[Outcome]
) -> dict[str, str]:
    """`first_run` catches what cannot be read off: a new solver, or a variable that a rule uses."""
    parts = {"the version of northsea": __version__, **design}
    parts["the list of scenarios"] = [each.scenario.name for each in inputs]
    for each in inputs:
        parts[f"scenario '{each.scenario.name}'"] = _keys(each.scenario)
        parts[f"the data of '{each.scenario.name}'"] = _figures(each.data)
    parts["the code that runs a draw"] = [
        outcome if isinstance(outcome, str) else [f"{x:.6g}" for x in np.round(outcome, 3) + 0.0]
        for outcome in first_run
    ]
    return {
        name: sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
        for name, value in parts.items()
    }


def _keys(scenario: Scenario) -> dict[str, object]:
    keys = scenario.to_dict()
    del keys["data"], keys["description"]
    rules = [scenario.tac.rule, *(stock.rule for stock in scenario.tac.species.values())]
    for number, rule in enumerate(filter(callable, rules)):
        with suppress(OSError, TypeError):  # typed at a prompt, or not a plain function
            keys[f"rule {number}"] = inspect.getsource(rule)
    return keys


def _figures(data: DataSet) -> dict[str, list[str]]:
    """The order of rows and the notes on sources change no draw."""
    return {
        name: sorted(map(repr, table.drop(columns="source").to_numpy(object).tolist()))
        for name, table in data.tables.items()
        if name != "sources"
    }
