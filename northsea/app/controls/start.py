"""The scenario that the form starts from. Changes spare its base year, which is calibrated."""

from collections.abc import Iterable
from typing import Any

from northsea.app.fields import Field, put
from northsea.fishery.arrays import Fishery
from northsea.inputs.scenarios.files import Key
from northsea.inputs.scenarios.keys import Scenario
from northsea.inputs.scenarios.kinds import in_year

OWN = "As in the scenario"


def plain(name: str, label: str, key: Key, value: Any, **more: Any) -> Field:
    """A field whose value is its key's."""
    return Field(name, label, key, value, lambda keys, got: put(keys, key, got[name]), **more)


def only(values: Iterable[Any]) -> Any:
    """The value, if all are the same."""
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


class Start:
    def __init__(self, scenario: Scenario, fishery: Fishery) -> None:
        self.scenario, self.fishery = scenario, fishery
        self.base, self.first = fishery.base_year, fishery.base_year + 1
        self.years = range(self.first, self.base + max(scenario.years, 2))

    def steady(self, schedule: Any, default: Any) -> Any:
        """A `ByYear` value after the base year, or None if no one number can show it."""
        return only(in_year(schedule, year, default) for year in self.years)

    def blank(self, schedule: Any, unset: str) -> str:
        return OWN if schedule is not None and self.steady(schedule, None) is None else unset

    def then(self, schedule: Any, value: float | None) -> Any:
        """The schedule's base year, and `value` from then on. None if there is no value."""
        if value is None:
            return None
        years = {self.base: in_year(schedule, self.base, None), self.first: value}
        return {str(year): each for year, each in years.items() if each is not None}

    def exceptions(self, name: str) -> str:
        tables = [each for key, each in self.scenario.fleet.policies().items() if len(key) > 1]
        some = any(getattr(each, name) is not None for each in tables)
        return "Fleets with a figure of their own in the scenario keep it." * some
