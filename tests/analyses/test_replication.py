import json

import pandas as pd
import pytest
from click.testing import CliRunner

from northsea.analyses.replication import TABLE_4, findings
from northsea.cli import main
from tests.shared_data import ROOT, SOURCE_DATA, needs_source_data

SCENARIOS = [*TABLE_4.index, "complement-only", "flatfish-freeze"]


def world_of_the_paper():
    """Result tables in which every finding holds."""
    mixed = TABLE_4.loc["complement"]
    summary = pd.DataFrame([*TABLE_4.to_numpy(), 0.9 * mixed, mixed * [1.9, 1, 1, 1.06]]) * 1e6
    summary.columns = [f"npv_{name}" for name in TABLE_4.columns]
    years = {"salmon_production_t": [5, 4, 6, 9, 9], "salmon_price_scale": [0.8, 0.5, 1, 0, 0]}
    species = [
        {"scenario": name, "year": year, "species": fish, "biomass_t": size, "landings_t": size}
        for name in SCENARIOS
        for fish in ("plaice", "sole")
        for year, size in ((1997, 100.0), (2007, 150.0))
    ]
    return {
        "summary": summary.assign(scenario=SCENARIOS),
        "years": pd.DataFrame({"scenario": SCENARIOS, "year": 2007, **years}).astype(
            {"salmon_production_t": float}
        ),
        "species": pd.DataFrame(species),
    }


def missed(tables):
    return [each.finding for each in findings(tables) if not each.reproduced]


def test_the_papers_own_results_reproduce_every_finding():
    assert len(list(findings(world_of_the_paper()))) == 22
    assert missed(world_of_the_paper()) == []


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "words"),
    [
        ("summary", 0, "npv_revenue", 7214e6 * 0.84, ["revenue, substitute"]),
        ("summary", 1, "npv_economic_profit", 620e6, ["profit, no-interaction", "order"]),
        ("summary", 3, "npv_revenue", 6813e6, ["Footnote 6"]),
        ("summary", 4, "npv_revenue", 6812e6, ["freeze: revenue"]),
        ("summary", 4, "npv_economic_profit", 400e6, ["freeze: economic"]),
        ("years", 0, "salmon_production_t", 6, ["salmon output"]),
        ("years", 2, "salmon_price_scale", 0.4, ["salmon price"]),
        ("species", 1, "landings_t", 140, ["final landings"]),
        ("species", 3, "biomass_t", 90, ["final biomass", "sole"]),
    ],
)
def test_each_finding_can_fail(table, row, column, value, words):
    tables = world_of_the_paper()
    tables[table].loc[row, column] = value
    assert all(word in finding for word, finding in zip(words, missed(tables), strict=True))


@needs_source_data
def test_table_4_is_the_papers():
    printed = pd.read_csv(SOURCE_DATA / "paper" / "table4_npv_million_eur.csv", index_col=0)
    assert printed[TABLE_4.columns].to_numpy().tolist() == TABLE_4.to_numpy().tolist()


def test_the_manual_holds_the_current_scorecard(tmp_path):
    done = CliRunner().invoke(main, ["replicate", "--out", str(tmp_path / "card.json")])
    assert done.exit_code == 0, done.output
    report = json.loads((tmp_path / "card.json").read_text(encoding="utf-8"))["tables"]
    page = (ROOT / "docs" / "validation-paper.md").read_text(encoding="utf-8").replace("**", "")
    for row in report["scorecard"]:
        assert f"| {row['paper']} | {row['ours']} |" in page
    for row in report["orders"]:
        assert " | ".join(f"{row[name]:,.0f}" for name in TABLE_4.index) in page
