"""The scenarios that the page may choose from. The page names them, and never gives a path."""

import os
from collections.abc import Mapping
from dataclasses import dataclass

from northsea.errors import InputError
from northsea.inputs.bundled import bundled_data_sets, bundled_scenarios
from northsea.inputs.data_sets.dataset import DataSet
from northsea.simulation.loading import Inputs, load_inputs, open_data_set

START, BASELINE = "ices-advice", "frozen-tacs"


@dataclass(frozen=True, eq=False)
class Library:
    """`first` is the scenario to open on, and `notes` say why if it is not the one wanted.

    `given` is the command's SCENARIO, and `workbook` the content of an uploaded data set.
    """

    scenarios: Mapping[str, Inputs]
    first: str
    notes: tuple[str, ...] = ()
    given: str | None = None
    workbook: bytes | None = None

    def on_data_of(self, name: str) -> list[str]:
        data = self.scenarios[name].data
        return [other for other, each in self.scenarios.items() if each.data is data]

    def baseline_for(self, start: str, wanted: str = BASELINE) -> str:
        """`wanted`, unless a comparison with it would be of models and not of policies."""
        alike = [name for name in self.on_data_of(start) if self._model(name) == self._model(start)]
        return next(name for name in (wanted, BASELINE, start) if name in alike)

    def _model(self, name: str) -> tuple[object, ...]:
        scenario = self.scenarios[name].scenario
        model = (scenario.market.method, scenario.fleet.effort, scenario.stocks.model)
        return (*model, scenario.harvest, scenario.years, scenario.discount_rate)


def open_library(scenario: str | None, data: str | None) -> Library:
    """From the command line, where a SCENARIO that cannot run is an error."""
    data_set = None if data is None else open_data_set(data)
    if scenario is None:
        return library_on(data_set, START)
    given = load_inputs(scenario, data=data_set)
    if given.scenario.data not in bundled_data_sets():
        data_set = given.data
    return library_on(data_set, given.scenario.name, scenario)


def library_on(
    data: DataSet | None, wanted: str, given: str | None = None, workbook: bytes | None = None
) -> Library:
    """The scenarios that can run on `data`, or with None each on its own."""
    scenarios: dict[str, Inputs] = {}
    faults: dict[str, tuple[str, ...]] = {}
    opened: dict[str, DataSet] = {}
    for source in [*bundled_scenarios(), *filter(None, [given])]:
        try:
            inputs = load_inputs(source, data=data, opened=opened)
        except InputError as error:
            folder = f"{bundled_scenarios()[START].parent}{os.sep}"
            faults[source] = tuple(each.removeprefix(folder) for each in error.faults)
        else:
            scenarios[inputs.scenario.name] = inputs
    if wanted in scenarios:
        return Library(scenarios, wanted, (), given, workbook)
    why = faults.get(wanted) or faults.get(given or START, ())
    if not scenarios:
        raise InputError("No bundled scenario can run on these data. Give one of your own.", *why)
    first = next(name for name in (START, "substitute", *scenarios) if name in scenarios)
    note = f"'{wanted}' cannot run on these data, so the page starts from '{first}'."
    return Library(scenarios, first, (note, *why), given, workbook)
