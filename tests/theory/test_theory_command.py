"""`northsea theory` and `northsea.theory`, as users meet them."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx

import northsea
from northsea import theory
from northsea.cli import main

FIGURES = {
    "feed-fishery": "1 2a 2b 2c 3a 3b 3c 4 5 6",
    "ranching": "1a 1b 1c 2a 2b 2c 3 4 5a 5b 5c 6 7 8 9",
    "labour-area": "1a 1b 2 3 4a 4b 5a 5b",
    "externalities": "1",
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line, code=0):
    """What the command prints, on one line."""
    result = CliRunner().invoke(main, ["theory", *line.split()])
    assert result.exit_code == code, result.output
    return " ".join(result.output.split())


def solved(line):
    said = run(f"{line} --out result.json")
    return said, json.loads(Path("result.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("model", FIGURES)
def test_the_default_command_writes_every_figure_and_a_workbook(model):
    run(model)
    page = Path(f"reports/{model}.html").read_text(encoding="utf-8")
    titles = re.findall(r">Figures? (\w+)(?: and (\w+))?\. ", page)
    assert {number for pair in titles for number in pair if number} == set(FIGURES[model].split())
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=\"http", page)
    with pd.ExcelFile(f"reports/{model}.xlsx") as book:
        assert {"outcomes", "parameters"} <= set(book.sheet_names)


def test_every_format_holds_the_same_numbers():
    _, found = solved("externalities --set wild_price=2 --out tables --out book.xlsx")
    rent = 0.35 * (2 * 0.1 * 100 - 3) ** 2 / (4 * 2 * 0.1**2 * 100)
    assert found["growth"]["fishery"]["sole_owner_rent"] == approx(rent)
    for table in (pd.read_csv("tables/outcomes.csv"), pd.read_excel("book.xlsx", "outcomes")):
        assert table.set_index("case").loc["growth", "sole_owner_rent"] == approx(rent)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.toml", "farmed_price = 0.8\nfarm_cost_coefficient = 0.1\n"),
        ("p.json", '\ufeff{"farmed_price": 0.8, "farm_cost_coefficient": 0.1}'),
    ],
)
def test_set_wins_over_a_file_which_wins_over_the_defaults(name, text):
    Path(name).write_text(text, encoding="utf-8")
    _, found = solved(f"externalities --params {name} --set farm_cost_coefficient=0.01")
    assert found["private_output"] == approx(0.8 / 0.02)
    sources = theory.solve("externalities", params=name).tables["parameters"]
    assert list(sources.query("source == 'set'")["symbol"]) == ["pa", "v"]


@pytest.mark.parametrize(
    ("model", "given"),
    [
        ("feed-fishery", {"times": [1, 2]}),
        ("ranching", {"horizon": 2, "prices": [3]}),
        ("labour-area", {"weak_impact": 0.1}),
        ("labour-area", {"initial_states": [[0.3, 0.7]]}),
        ("externalities", {"combined_channels": "capacity+growth"}),
    ],
)
def test_a_result_carries_the_parameters_that_repeat_it(model, given):
    first = theory.solve(model, given)
    saved = json.loads(northsea.write(first, "first.json").read_text(encoding="utf-8"))
    assert theory.solve(model, saved["parameters"]).values == first.values


def test_list_gives_symbols_defaults_and_ranges():
    assert "substitution_elasticity sigma 2 paper above 1" in run("feed-fishery --list")
    assert not Path("reports").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ranchng", "Did you mean 'ranching'?"),
        ("ranching --set prise=3", "Did you mean 'price'?"),
        ("ranching --set delta=0.5", "Did you mean 'ranch_catchability'?"),
        ("ranching --set discount_factor=1", "should be above 0 and below 1, not 1"),
        ("ranching --set horizon=2.5", "a whole number from 1 to 200"),
        ("ranching --set price=1,5", "with a decimal point"),
        ("ranching --set price=nan", "price should be above 0"),
        ("ranching --set price=true", "price should be above 0"),
        ("ranching --set price=1e200", "too large or too small"),
        ("ranching --set ranch_inverse_productivity=0.5", "at most wild_inverse_productivity, 0.4"),
        ("feed-fishery --set substitution_elasticity=1", "should be above 1"),
        ("feed-fishery --set predation_loss=0.45", "predator_growth_rate = 0.45"),
        ("feed-fishery --set times=[5,1]", "rising times"),
        ("feed-fishery --set initial_state=[1,2]", "four numbers above 0"),
        ("labour-area --set farm_area=160", "= 160, where boats catch nothing"),
        ("labour-area --set scaled_farm_margin=-1", "= -1, where farms earn nothing"),
        ("labour-area --set farm_area=70 --set scaled_wage=1", "one form only"),
        ("labour-area --set weak_impact=0 --set farm_wage_pressure=1", "only one of the two"),
        ("externalities --set farm_output=100", "below carrying_capacity / capacity_sensitivity"),
        ("externalities --set combined_channels=both", "one of all, capacity+growth"),
        ("ranching --vary price=2,-1", "price should be above 0, not -1."),
        ("ranching --vary wild_inverse_productivity=0.1,0.5", "at wild_inverse_productivity = 0.1"),
        ("ranching --vary price=5..2", "should rise"),
        ("ranching --vary price=1:5", "write a range as 2..10"),
        ("ranching --vary price=1..2:1e-9", "over the limit"),
        ("ranching --vary price=1..200:1 --vary smolt_cost=1..200:1", "40,000 combinations"),
        ("ranching --vary price=1,2 --set price=3", "both set and varied"),
        ("ranching --vary prices=1,2", "set but not varied"),
        ("ranching --params absent.toml", "no such file"),
        ("ranching --params p.yaml", ".json or .toml"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(line, message):
    assert message in run(line, code=2)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("p.toml", "horizon = 5\nprice = -1\n", "p.toml, line 2: price should be above 0"),
        ("p.json", '{\n"horizon": 5,\n"price": null}', "line 3: price should be above 0, not null"),
        ("p.json", '{"price": "5"}', "no quotes"),
        ("p.json", '{"price": 5, "price": 6}', "more than once"),
        ("p.json", "[5]", "one object"),
        ("p.toml", "price = = 5", "not valid TOML"),
        ("p.toml", "price\u00a0= 5", "no-break spaces"),
        ("p.toml", "\n", "is empty"),
    ],
)
def test_a_bad_file_is_refused_by_name(name, text, message):
    Path(name).write_text(text, encoding="utf-8")
    assert message in run(f"ranching --params {name}", code=2)


def test_the_parameter_file_is_never_overwritten():
    Path("p.json").write_text("{}")
    run("externalities --params p.json --out p.json", code=2)
    with pytest.raises(northsea.InputError):
        northsea.write(theory.solve("externalities", params="p.json"), "p.json")
    assert Path("p.json").read_text() == "{}"


@pytest.mark.parametrize(
    ("line", "subject", "reason"),
    [
        ("feed-fishery --set fish_expenditure=15", "farms: both stocks", "below 13.11"),
        ("ranching --set price=8 --set horizon=2", "open-access ranch: coexistence", "below 0.6"),
        ("ranching --set price=0.4", "cooperative_plan", "ranch_harvest_cost"),
        ("labour-area --set farm_area=84", "interior (coexistence)", "effort must be positive"),
        ("labour-area --set wage_slope=0", "interior (coexistence)", "g3 to differ from g4"),
        ("externalities --set farm_output=80", "capacity: open fishery", "farm_output below 70"),
    ],
)
def test_what_does_not_exist_is_absent_with_the_condition_that_fails(line, subject, reason):
    _, found = solved(f"{line} --out page.html")
    assert reason in found["absent"][subject]
    assert reason in Path("page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("feed-fishery", "the predator stock is 14.9% lower"),  # 0.9364 against 1.1
        ("feed-fishery --set predation_gain=0.001", "rescue the predator"),
        ("feed-fishery --set fish_expenditure=10.99", "a second stable state"),
        ("feed-fishery --set fish_expenditure=15", "needs fish_expenditure below 13.11"),
        ("ranching --set price=3 --set horizon=12", "fishes in pulses"),
        ("ranching --set price=8 --set horizon=2", "run is lost: the wild run needs effort below"),
        ("labour-area --set farm_area=84", "no point of coexistence: fishery effort must be"),
        ("labour-area --set fishery_wage_pressure=0.5 --set farm_wage_pressure=0.15", "the start"),
        ("externalities --set effort_cost=4.5", "the stock is above half its capacity"),
        ("externalities --set effort_cost=10", "Fishing does not pay even with no farm"),
        ("externalities --set farmed_price=2", "Warning: The farmer would produce 200"),
    ],
)
def test_the_summary_says_what_happens(line, words):
    assert words in solved(line)[0]


def test_a_sweep_over_a_range_says_where_the_outcome_changes():
    said = run("labour-area --vary farm_area=70..90:2 --out tables --out page.html --out book.xlsx")
    assert "Fishery only: stable at 70 to 76. Coexistence: stable at 78 to 80." in said
    assert pd.read_csv("tables/sweep.csv")["farm_area"].tolist() == list(range(70, 91, 2))


def test_a_sweep_covers_every_combination():
    vary = {"farmed_price": [0.3, 0.4, 2], "growth_sensitivity": [0.004, 0.005]}
    table = theory.sweep("externalities", vary).tables["sweep"].query("case == 'growth'")
    damage = table["growth_sensitivity"] * (10 - 3) ** 2 / 4
    expected = ((table["farmed_price"] - damage) / 0.01).clip(0, 0.5 / table["growth_sensitivity"])
    assert len(table) == 6 and table["optimal_output"].tolist() == approx(expected.tolist())
    assert table["outcome"].str.contains("model's limit").tolist() == [False] * 4 + [True] * 2


@pytest.mark.parametrize("model", FIGURES)
def test_any_parameter_can_be_swept(model):
    quick = {"horizon": 1} if model == "ranching" else {}
    for name, _, default, *_ in theory.parameters(model).itertuples(index=False):
        if isinstance(default, float):
            values = [0.95 * default, default]
            table = theory.sweep(model, {name: values}, quick).tables["sweep"]
            assert table[name].unique().tolist() == values


def test_a_path_that_cannot_be_followed_is_a_solver_failure():
    said = run("labour-area --set wage_slope=0 --set times=[1e6]", code=1)
    assert "could not be followed" in said and not Path("reports").exists()
