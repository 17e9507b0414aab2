"""The findings of Pascoe, Mardle, Steen and Asche (1999), each put to a fresh run."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from northsea.analyses.comparison import PAPER_SCENARIOS, load_scenarios, run_scenarios
from northsea.fishery.arrays import Fishery
from northsea.results import Results
from northsea.simulation.loading import Inputs, NameOrPath
from northsea.simulation.tables import present_values
from northsea.simulation.years import simulate

# Present values in million EUR.
TABLE_4 = pd.DataFrame(
    [[629, 1849, 3057, 7214], [782, 2002, 3214, 7452], [314, 1541, 2771, 6812]],
    index=pd.Index(PAPER_SCENARIOS, name="scenario"),
    columns=pd.Index(
        ["economic_profit", "financial_profit", "gross_margin", "revenue"], name="measure"
    ),
)
WEIGHTS = (1, 1.5, 2, 2.5, 3, 4, 5, 10, 100)

# What counts as reproduced.
CLOSE_ENOUGH = 0.15
_BARELY_MOVED = 0.05
_FREEZE_REVENUE = (0.03, 0.09)
_FREEZE_PROFIT = (0.6, 1.2)

# Scenarios nearer than this, relatively, are tied: the equilibrium is no more exact.
_TIE = 1e-4


class Finding(NamedTuple):
    """`basis` is "calibrated" if the bundled data or goal weight were chosen in view of it."""

    finding: str
    paper: str
    ours: str
    reproduced: bool
    basis: str


def load_replication(overrides: Mapping[str, Any], data: NameOrPath | None) -> list[Inputs]:
    return load_scenarios([*PAPER_SCENARIOS, "complement-only", "flatfish-freeze"], overrides, data)


def replicate(inputs: Sequence[Inputs]) -> Results:
    runs = run_scenarios("replicate", inputs)
    tables = {
        "scorecard": pd.DataFrame(findings(runs.tables)),
        "table_4": table_4(runs.summary),
        "orders": pd.DataFrame(_orders(inputs[: len(PAPER_SCENARIOS)])),
    }
    return Results(runs.kind, tables | dict(runs.tables), runs.inputs)


def table_4(summary: pd.DataFrame) -> pd.DataFrame:
    cells = TABLE_4.stack().rename("paper_million").to_frame()
    cells["ours_million"] = _millions(summary).stack()
    cells["difference"] = cells["ours_million"] / cells["paper_million"] - 1
    return cells.assign(reproduced=cells["difference"].abs() <= CLOSE_ENOUGH).reset_index()


def findings(tables: Mapping[str, pd.DataFrame]) -> Iterator[Finding]:
    for cell in table_4(tables["summary"]).itertuples():
        name = f"Table 4: {cell.measure.replace('_', ' ')}, {cell.scenario}"
        ours = f"{cell.ours_million:,.0f} ({cell.difference:+.0%})"
        yield Finding(name, f"{cell.paper_million:,}", ours, cell.reproduced, "calibrated")
    millions = _millions(tables["summary"])
    paper, ours = (_places(each["economic_profit"]) for each in (TABLE_4, millions))
    yield Finding(
        "Table 4: order of those three by profit", paper, ours, paper == ours, "calibrated"
    )
    yield from _salmon(tables["years"])
    yield from _stocks(tables["species"])
    yield from _alternatives(millions)


def _salmon(years: pd.DataFrame) -> Iterator[Finding]:
    last = years[years["year"] == years["year"].max()].set_index("scenario")
    for finding, paper, merit in (
        ("Highest final salmon output", "complement", last["salmon_production_t"]),
        ("Lowest final salmon price", "no-interaction", -last["salmon_price_scale"]),
    ):
        ours = " = ".join(name for name, rank in _ranks(merit).items() if rank == 1)
        yield Finding(finding, paper, ours, ours == paper, "independent")


def _stocks(species: pd.DataFrame) -> Iterator[Finding]:
    rows = species[species["scenario"].isin(PAPER_SCENARIOS)].set_index(["species", "scenario"])
    first, last = (rows[rows["year"] == rows["year"].agg(end)] for end in ("min", "max"))
    for name in ("landings", "biomass"):
        by_stock = last[f"{name}_t"].groupby("species")
        spread = (1 - by_stock.min() / by_stock.max()).fillna(0).max()
        finding, ours = f"Interaction's effect on final {name}", f"at most {spread:.1%}"
        yield Finding(finding, "slight", ours, spread <= _BARELY_MOVED, "independent")
    for name in ("plaice", "sole"):
        # The calibrated growth period holds these very years.
        least = (last["biomass_t"][name] / first["biomass_t"][name] - 1).min()
        yield Finding(f"Biomass of {name}", "recovers", f"{least:+.0%}", least > 0, "calibrated")


def _alternatives(millions: pd.DataFrame) -> Iterator[Finding]:
    base = millions.loc["complement"]
    change = (millions - base) / base.abs()
    for measure, paper, (low, high) in (
        ("revenue", "about +6%", _FREEZE_REVENUE),
        ("economic_profit", "nearly double", _FREEZE_PROFIT),
    ):
        gain = change.loc["flatfish-freeze", measure]
        finding = f"Flatfish freeze: {measure.replace('_', ' ')}"
        yield Finding(finding, paper, f"{gain:+.1%}", low <= gain <= high, "independent")
    only = change.loc["complement-only", ["revenue", "economic_profit"]]
    yield Finding(
        "Footnote 6: revenue and profit",
        "both lower",
        ", ".join(f"{each:+.1%}" for each in only),
        bool((only < 0).all()),
        "independent",
    )


def _orders(inputs: Sequence[Inputs]) -> Iterator[dict[str, Any]]:
    """Economic profit of the paper's scenarios under other ways of forming prices."""
    fishery = Fishery.from_data(inputs[0].data)
    markets: list[dict[str, Any]] = [{"method": "goal", "balance_weight": w} for w in WEIGHTS]
    for keys in [*markets, {"method": "demand-system"}]:
        profit, converged = {}, True
        for scenario in (each.scenario for each in inputs):
            market = scenario.market.model_copy(update=keys)
            years = simulate(fishery, scenario.model_copy(update={"market": market}))
            values = present_values(years, scenario.discount_rate)
            profit[scenario.name] = values["npv_economic_profit"] / 1e6
            converged &= all(year.converged for year in years)
        order = _places(pd.Series(profit))
        same = order == _places(TABLE_4["economic_profit"])
        yield keys | profit | {"order": order, "as_in_paper": same, "converged": converged}


def _millions(summary: pd.DataFrame) -> pd.DataFrame:
    values = summary.set_index("scenario").rename(columns=lambda name: name.removeprefix("npv_"))
    return values.rename_axis(columns="measure") / 1e6


def _ranks(by_scenario: pd.Series) -> dict[str, int]:
    """Of the paper's three scenarios, from the highest down. Ties share a rank."""
    values = by_scenario[list(PAPER_SCENARIOS)]
    return {name: 1 + (values > own + _TIE * abs(own)).sum() for name, own in values.items()}


def _places(by_scenario: pd.Series) -> str:
    return ", ".join(("1st", "2nd", "3rd")[rank - 1] for rank in _ranks(by_scenario).values())
