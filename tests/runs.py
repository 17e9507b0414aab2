"""Runs on a data set held in memory."""

from northsea.analyses.comparison import load_scenarios, run_scenarios
from northsea.fishery.arrays import Fishery
from northsea.inputs.scenarios.keys import Scenario
from northsea.simulation.loading import load_inputs
from northsea.simulation.market import open_market
from northsea.simulation.years import simulate


def run_on(data, overrides=None):
    return run_scenarios("run", load_scenarios(["substitute"], overrides, data))


def at_base_prices(data, overrides=None, years=1):
    """For sums worked by hand."""
    return run_on(data, {"market.method": "fixed", "years": years, **(overrides or {})})


def years_of(data, overrides=None, **options):
    """The fishery, the scenario and its simulated years."""
    scenario = load_inputs("substitute", overrides, data).scenario
    fishery = Fishery.from_data(data)
    return fishery, scenario, simulate(fishery, scenario, **options)


def demand_system(fishery, keys):
    keys = keys.model_copy(update={"method": "demand-system"})
    return open_market(fishery, Scenario(market=keys)).prices


def column(table, name, **labels):
    """One column of the rows that carry these labels."""
    for key, label in labels.items():
        table = table[table[key] == label]
    return table[name].tolist()
