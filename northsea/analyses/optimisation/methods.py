"""What the multi-year NLP can state."""

from northsea.fishery.arrays import Fishery
from northsea.inputs.scenarios.keys import Scenario
from northsea.simulation.market import open_market


def beyond_the_nlp(fishery: Fishery, scenario: Scenario) -> list[str]:
    """The keys that the multi-year NLP does not state."""
    unsupported = {
        f"market.method = '{scenario.market.method}'": not open_market(fishery, scenario).smooth,
        f"fleet.effort = '{scenario.fleet.effort}'": scenario.fleet.effort != "profit",
        f"stocks.model = '{scenario.stocks.model}'": scenario.stocks.model != "logistic",
    }
    return [key for key, applies in unsupported.items() if applies]
