"""`northsea optimise`, and the plan file that it writes."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import northsea
from northsea.cli import main
from tests.optimisation.cases import outcome, planned
from tests.shared_data import THREE_STOCKS

STUDY = """
data = "fishery"
years = 3
market.method = "demand-system"
fleet.cut = 0.02
salmon.cap_t.2100 = 1e6
market.supply_share.salmon = 0.0
salmon.effects.fish_2.catchability = -0.5
tac.max_change = 0.3

[optimise]
starts = 1
replays = 20
max_fleet_cut = 0.1
min_salmon_cap_t = 1e5
"""
RULES = ["proportional", "frozen", "harvest-rate", "msy"]


@pytest.fixture(autouse=True)
def in_a_folder_with_a_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(THREE_STOCKS, "fishery")
    Path("study.toml").write_text(STUDY)


def invoke(*arguments, exit_code=0):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def test_the_plan_file_reruns_to_the_reported_figures_from_another_folder(monkeypatch):
    result = invoke("optimise", "study.toml", "--out", "out/tables", "--out", "out/page.html")
    assert "rewards holding back supply" in result.stderr
    assert f"Wrote {Path('out/tables-plan.toml')}" in result.stdout
    assert pd.read_csv("out/tables/plan_fleet_cuts.csv")["cut"].any()
    assert pd.read_csv("out/tables/plan_salmon_cap.csv")["cap_t"].notna().any()

    monkeypatch.chdir("out")
    invoke("compare", "../study.toml", "tables-plan.toml", "--out", "again")
    for table in ("summary.csv", "species.csv", "segments.csv"):
        assert Path("again", table).read_bytes() == Path("tables", table).read_bytes()
    profit = pd.read_csv("again/summary.csv")["npv_economic_profit"].tolist()
    found = pd.read_csv("tables/optimisation.csv").iloc[0]
    assert [found["baseline_value"], found["value"]] == pytest.approx(profit, rel=1e-12)


def test_the_same_inputs_give_the_same_plan():
    for name in ("a.toml", "b.toml"):
        northsea.optimise("study.toml", {"optimise.starts": 3, "years": 2}, plan=name)
    assert Path("a.toml").read_bytes() == Path("b.toml").read_bytes()


def test_a_frontier_is_reported_with_the_default_outputs():
    settings = ["optimise.frontier=employment", "optimise.starts=0", "optimise.frontier_points=3"]
    invoke("optimise", "study.toml", *(word for each in settings for word in ("--set", each)))
    written = sorted(each.name for each in Path("reports").iterdir())
    assert written == ["study-plan.html", "study-plan.toml", "study-plan.xlsx"]
    assert "Frontier" in pd.ExcelFile("reports/study-plan.xlsx").sheet_names


@pytest.mark.parametrize(("plan", "words"), [("study.toml", "is an input"), ("a.xlsx", ".toml")])
def test_a_bad_place_for_the_plan_is_refused(plan, words):
    assert words in invoke("optimise", "study.toml", "--plan", plan, exit_code=2).stderr
    assert Path("study.toml").read_text() == STUDY


def test_limits_that_cannot_be_met_write_nothing():
    result = invoke("optimise", "study.toml", "--set", "optimise.min_employment=1e6", exit_code=1)
    assert "optimise.min_employment cannot be met even alone" in result.stderr
    assert not Path("reports").exists()


@pytest.mark.ipopt
@pytest.mark.parametrize(("scenario", "fair"), [("baseline-1997", True), ("baseline-2019", False)])
def test_on_bundled_data_the_plan_keeps_its_limits_and_beats_every_rule(scenario, fair):
    keys = {"optimise.max_tac_change": 0.15, "optimise.no_country_worse_off": fair, "years": 6}
    effort = {"optimise.starts": 1, "optimise.replays": 20}
    results = northsea.optimise(scenario, keys | effort, plan="plan.toml")
    assert outcome(results)["converged_starts"] == 1

    # A year more shows the biomass that the last year leaves.
    runs = northsea.compare([scenario, "plan.toml"], {"years": 7})
    before, after = (
        rows.set_index(["year", "species"]) for _, rows in runs.species.groupby("scenario")
    )
    end = before.index[-1][0]
    healthy_t = before.loc[end, ["msy_biomass_t", "trigger_biomass_t"]].max(axis=1)
    floor_t = before.loc[end, "biomass_t"].clip(upper=healthy_t)
    assert (after.loc[end, "biomass_t"] >= floor_t * (1 - 1e-6)).all()
    assert after["tac_t"].unstack().pct_change().abs().max().max() <= 0.15 + 1e-6
    countries = results.countries
    discounted = countries["economic_profit"] / 1.05 ** (
        countries["year"] - countries["year"].min()
    )
    profit = discounted.groupby([countries["country"], countries["scenario"]]).sum().unstack()
    assert not fair or (profit[f"{scenario}-plan"] >= profit[scenario]).all()

    capped = {"tac.max_change": 0.15, "years": 6}
    rules = northsea.compare(scenario, capped, vary={"tac.rule": RULES}).summary
    assert results.rules["value"].tolist() == pytest.approx(rules["npv_economic_profit"].tolist())
    best = results.rules.query("keeps_limits")["value"].max()
    assert planned(results, "summary")["npv_economic_profit"].item() - best > 0.01 * abs(best)
