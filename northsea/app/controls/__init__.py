"""What a manager can change, in a manager's words, and the scenario keys that each change sets."""

from northsea.app.controls import discards, farms, fleets, tacs
from northsea.app.controls.start import Start
from northsea.app.fields import Field
from northsea.fishery.arrays import Fishery
from northsea.inputs.scenarios.keys import Scenario

_GROUPS = {
    "Quotas": tacs.quotas,
    "Stock by stock": tacs.stocks,
    "Discards and quota trade": discards.discards,
    "Days and boats": fleets.effort,
    "Fuel": fleets.costs,
    "Farmed salmon": farms.salmon,
}


def controls(scenario: Scenario, fishery: Fishery) -> dict[str, list[Field]]:
    """The fields by group, set as in the scenario."""
    start = Start(scenario, fishery)
    return {title: fields for title, group in _GROUPS.items() if (fields := list(group(start)))}
