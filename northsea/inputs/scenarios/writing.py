"""A scenario as the keys of a file that stands alone."""

from collections.abc import Mapping
from typing import Any

from northsea.inputs.scenarios.keys import Scenario

_ALWAYS = ("format_version", "name", "description", "data", "years", "discount_rate")


def own_keys(scenario: Scenario) -> dict[str, Any]:
    """The keys at the top of a file, and any other that is not at its default."""
    keys = scenario.to_dict()
    return {key: keys[key] for key in _ALWAYS} | _changed(keys, Scenario().to_dict())


def _changed(keys: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _changed(value, defaults[key]) if isinstance(defaults.get(key), dict) else value
        for key, value in keys.items()
        if key not in defaults or value != defaults[key]
    }
