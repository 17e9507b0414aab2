"""A program written for release 0.1.0, which uses each public name. Do not adapt it to later ones.

That release ran it in this folder to write figures.json and the .draws files.
"""

import json
import tempfile
from functools import partial
from pathlib import Path

import northsea
import northsea.theory

PAPER = ["substitute", "no-interaction", "complement"]
FIGURES_OF_1997 = ["complement-only", "flatfish-freeze", "baseline-1997", "salmon-cap"]
SHORT_SEARCH = {"years": 3, "optimise.replays": 10, "optimise.starts": 0}


def escapement(stock: northsea.Stock) -> float:
    assert stock.species and stock.year > 2019 and stock.options.max_change is None
    target_t = max(stock.limit_biomass_t, min(stock.trigger_biomass_t, stock.msy_biomass_t))
    spare_t = max((stock.biomass_t + stock.last_biomass_t) / 2 - target_t, 0)
    return (
        stock.msy_harvest_rate * spare_t / stock.removal_factor
        + (stock.last_tac_t + stock.base_tac_t) / 4
    )


def totals(tables):
    """Each column of figures as its sum, and its sum weighted by row, which sees their order."""
    found = {}
    for name, table in tables.items():
        found[name] = {}
        for column in table:
            values = table[column]
            # The path to an answer and the wording of a message are not promised.
            if values.dtype.kind in "bif" and name != "warnings" and column != "iterations":
                values = values.astype(float).abs().fillna(0).reset_index(drop=True)
                sums = (values.sum(), (values * (values.index + 1)).sum() / max(len(values), 1))
                found[name][column] = [float(f"{each:.9g}") for each in sums]
            else:
                found[name][column] = None
    return found


def run(scenario, overrides=None, **options):
    results = northsea.run(scenario, overrides, **options)
    assert isinstance(results, northsea.Results) and results.kind == "run"
    assert results.summary is results["summary"] is results.tables["summary"]
    assert results.inputs[0].scenario.years == len(results.years)
    assert results.inputs[0].data.tables["species"].shape[0] == 7
    return totals(results.tables)


def compare(*arguments, **options):
    return totals(northsea.compare(*arguments, **options).tables)


def ensemble(*arguments, **options):
    results = northsea.ensemble(*arguments, draws=3, seed=7, workers=1, restart=False, **options)
    assert results.options["seed"] == 7
    return totals(results.tables)


def sensitivity():
    overrides = {"years": 2, "uncertainty.all": False, "uncertainty.costs": True}
    results = northsea.sensitivity(
        "substitute",
        overrides,
        measures=["npv_economic_profit", "biomass_t:cod"],
        method="morris",
        samples=2,
        checkpoint="sensitivity.draws",
    )
    return totals({"sensitivity": results.sensitivity[["output", "input", "importance"]]})


def optimise():
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.toml"
        results = northsea.optimise("baseline-1997", SHORT_SEARCH, plan=plan)
        again = northsea.run(plan).summary["npv_economic_profit"].item()
    before, best = results.summary["npv_economic_profit"]
    assert best > before and abs(again - best) < 1e-6 * best
    # A better search may find a better plan, so only its columns are promised.
    return {name: dict.fromkeys(table) for name, table in results.tables.items()}


def write():
    results = northsea.run("substitute", {"years": 1})
    with tempfile.TemporaryDirectory() as folder:
        for name in ("a.xlsx", "a.html", "a.json", "tables"):
            assert northsea.write(results, Path(folder) / name).exists()
        stored = json.loads((Path(folder) / "a.json").read_text(encoding="utf-8"))
        files = [each.name for each in (Path(folder) / "tables").iterdir()]
    assert stored["format_version"] == 1
    return {"json": dict.fromkeys(stored), "csv": dict.fromkeys(sorted(files))}


def errors():
    assert isinstance(northsea.__version__, str)
    try:
        northsea.run("substitute", {"years": 0, "tac.rul": "msy"})
    except northsea.InputError as error:
        found = {"faults": [len(error.faults)]}
    try:
        northsea.optimise("substitute", SHORT_SEARCH | {"optimise.min_employment": 1e9})
    except northsea.SolverError:
        found["unmet"] = None
    return {"errors": found}


def theory(model):
    result = northsea.theory.solve(model)
    assert isinstance(result, northsea.theory.Result) and result.model == model
    assert result.summary and result.values and isinstance(result.warnings, tuple)
    assert set(northsea.theory.parameters(model)["parameter"]) == set(result.parameters)
    return totals(result.tables)


def sweep():
    vary = {"fish_expenditure": [5, 10, 15]}
    return totals(northsea.theory.sweep("feed-fishery", vary).tables)


CASES = {
    "paper": partial(compare, PAPER),
    "bundled": partial(compare, FIGURES_OF_1997),
    "workbook": partial(run, "scenario.toml"),
    **{name: partial(run, f"{name}.toml") for name in ("base", "obligation", "fleets", "farms")},
    "plan": partial(run, "plan.toml"),
    "own rule": partial(run, "base.toml", {"tac.rule": escapement}),
    "fixed prices": partial(run, "msy", {"market.method": "fixed"}, data="data.xlsx"),
    "plain": partial(run, "substitute", {"market.iteration": "plain", "years": 3}),
    "effort": partial(compare, "base.toml", vary={"fleet.effort": ["min", "max", "status-quo"]}),
    "nonlinear": partial(run, "base.toml", {"harvest.effort_elasticity": 0.8, "years": 2}),
    "draws of 1997": partial(
        ensemble, ["substitute", "baseline-1997"], {"years": 3}, checkpoint="1997.draws"
    ),
    "draws of the workbook": partial(
        ensemble, ["fleets.toml", "farms.toml"], {"years": 3}, checkpoint="workbook.draws"
    ),
    "sensitivity": sensitivity,
    "optimise": optimise,
    "write": write,
    "errors": errors,
    "theory": partial(theory, "externalities"),
    "sweep": sweep,
}

if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(case())}" for name, case in CASES.items())
    Path("figures.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
