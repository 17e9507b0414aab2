"""Plans on data held in memory, and a fishery small enough to optimise by hand."""

from northsea.analyses.comparison import load_scenarios
from northsea.analyses.optimisation.api import run_optimisation
from northsea.inputs.data_sets.reader import make_data_set
from tests.generated import tiny

FIXED = {"market.method": "fixed"}
DEMAND = {"market.method": "demand-system"}
NO_END = {"optimise.terminal_condition": False}


def inputs_on(data, overrides):
    return load_scenarios(["substitute"], overrides, data)[0]


def optimise_on(data, overrides, starts=1, replays=60):
    effort = {"optimise.starts": starts, "optimise.replays": replays}
    return run_optimisation(inputs_on(data, effort | overrides))


def one_stock(**segment):
    """`tiny` with cod alone, 50 boats and a demand elasticity of -2.

    A day catches B / 10,000 t, and costs 500 + (20,000 + 5,000 + 5% of 100,000) / 100 = 800.
    The base year lands 600 t and leaves 10,000 + 2,000 - 600 = 11,400 t.
    """
    data = tiny({("A", "trawl"): {"cod": 1}}, **{"boats": 50} | segment)
    tables = {
        name: table[~(table == "plaice").any(axis=1)].dropna(axis=1, how="all")
        for name, table in data.tables.items()
        if len(table)
    }
    tables["elasticities"] = tables["elasticities"].assign(elasticity=-2.0)
    return make_data_set(tables)


def without_salmon(data):
    dropped = ("salmon", "elasticities")
    tables = {name: rows for name, rows in data.tables.items() if len(rows) and name not in dropped}
    return make_data_set({name: rows.dropna(axis=1, how="all") for name, rows in tables.items()})


def planned(results, table):
    """The plan's rows of an ordinary table."""
    return _rows(results, table, -1)


def baseline(results, table):
    return _rows(results, table, 0)


def _rows(results, table, which):
    rows = results[table]
    return rows[rows["scenario"] == results.inputs[which].scenario.name]


def outcome(results):
    return results.optimisation.iloc[0]


def warned(results):
    return " ".join(results.warnings.query("subject == 'optimisation'")["message"])
