"""The four models. Each is a package with the same parts.

`parameters` declares what users set; `results` has `analyse`, `outcomes` and the columns that a
sweep prints and charts, and may have `sweep_warnings`; `words` has `summary`; `report` has the
page's `blocks`. The other modules are the maths, and know nothing of these last three.
"""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from northsea.errors import InputError, suggest
from northsea.theory.externalities.parameters import Externalities
from northsea.theory.feed_fishery.parameters import FeedFishery
from northsea.theory.labour_area.parameters import LabourArea
from northsea.theory.ranching.parameters import Ranching
from northsea.theory.schema import Parameters


@dataclass(frozen=True)
class Model:
    name: str
    title: str
    source: str
    parameters: type[Parameters]

    def part(self, name: str) -> ModuleType:
        return import_module(f"northsea.theory.{self.name.replace('-', '_')}.{name}")


_MODELS = (
    Model(
        "feed-fishery",
        "Farms that feed on a wild fish's prey",
        "Regnier and Schubert (2014)",
        FeedFishery,
    ),
    Model("ranching", "Salmon ranching beside an open-access fishery", "Anderson (1984)", Ranching),
    Model(
        "labour-area",
        "Farms and boats competing for labour and sea area",
        "Bergland, Pedersen and Wyller",
        LabourArea,
    ),
    Model("externalities", "How farms harm a fishery", "Mikkelsen (2007)", Externalities),
)


def find_model(name: str) -> Model:
    models = {each.name: each for each in _MODELS}
    if name not in models:
        raise InputError(f"There is no model '{name}'. {suggest(str(name), models)}")
    return models[name]
