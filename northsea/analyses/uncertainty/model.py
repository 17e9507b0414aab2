"""A scenario with its sources of uncertainty: luck in, a row of figures out."""

from collections.abc import Iterator

import numpy as np

from northsea.analyses.uncertainty.luck import Luck
from northsea.analyses.uncertainty.record import Layout
from northsea.analyses.uncertainty.sources import SOURCES, World
from northsea.errors import InputError, SolverError, suggest
from northsea.fishery.arrays import Array, Fishery
from northsea.fishery.stocks import stock_model
from northsea.inputs.scenario_file import Key, locate, read_layers
from northsea.inputs.scenario_types import named_species
from northsea.simulation.loading import Inputs
from northsea.simulation.years import Disturbances, simulate

# A run's figures, or why it failed.
Outcome = Array | str


class Model:
    """It holds no tables, so it is cheap to send to a worker."""

    def __init__(self, inputs: Inputs) -> None:
        self.scenario, self.fishery = inputs.scenario, Fishery.from_data(inputs.data)
        self.name = self.scenario.name
        if conflicts := list(self._conflicts()):
            layers = read_layers(inputs.source, inputs.overrides)
            raise InputError(*(locate(layers, *each) for each in conflicts))
        # Managers do not know a draw's true growth, so its reference points are the data's.
        self.points = stock_model(self.fishery, self.scenario).points
        self.sources = [source(self.fishery, self.scenario, inputs.data) for source in SOURCES]
        self.inputs = [name for source in self.sources for name in source.inputs]
        self.layout = Layout(self.fishery, self.scenario, self.points)

    def world(self, luck: Luck) -> World:
        world = World(self.fishery, self.scenario, Disturbances(reference_points=self.points))
        for source in self.sources:
            if source.acts:
                world = source.draw(world, luck)
        return world

    def run(self, luck: Luck) -> Outcome:
        try:
            # An overflow shows in the figures, and is then reported once as this draw's failure.
            with np.errstate(all="ignore"):
                world = self.world(luck)
                years = simulate(world.fishery, world.scenario, world.disturbances)
                figures = self.layout.record(years)
        except (SolverError, ArithmeticError, np.linalg.LinAlgError) as error:
            return str(error) or type(error).__name__
        return figures if np.isfinite(figures).all() else "Some of its figures are not finite."

    def _conflicts(self) -> Iterator[tuple[Key, str]]:
        keys, known = self.scenario.uncertainty, self.fishery.species
        for key in ("shock_sd", "assessment_log_sd"):
            for name in named_species(getattr(keys, key)):
                if name not in known:
                    message = f"the data set has no species '{name}'. {suggest(name, known)}"
                    yield ("uncertainty", key, name), message
        first = self.fishery.base_year
        last = first + self.scenario.years - 1
        if keys.risk_from is not None and not first <= keys.risk_from <= last:
            yield ("uncertainty", "risk_from"), f"should be a year from {first} to {last}."
