"""What a run or an analysis returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from northsea.errors import suggest
from northsea.simulation.loading import Inputs


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """Tidy tables by name, also as attributes (`results.summary`), and the inputs behind them.

    `kind` is the command that made them. The first of `inputs` is the baseline. `options` holds
    the command's other options that decide the figures, such as the seed.
    """

    kind: str
    tables: Mapping[str, pd.DataFrame]
    inputs: tuple[Inputs, ...]
    options: Mapping[str, Any] = field(default_factory=dict)

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]

    def __getattr__(self, name: str) -> pd.DataFrame:
        tables = self.__dict__.get("tables", {})  # empty while being unpickled
        if name not in tables:
            raise AttributeError(f"There is no table '{name}'. {suggest(name, tables)}")
        return tables[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def __repr__(self) -> str:
        names = ", ".join(each.scenario.name for each in self.inputs)
        return f"<Results of {self.kind}: {names}; tables: {', '.join(self.tables)}>"
