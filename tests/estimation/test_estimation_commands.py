"""fit, calibrate and hindcast, as a user meets them."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import northsea
from northsea.cli import main
from northsea.inputs.bundled import bundled_data_sets
from northsea.inputs.data_sets.reader import read_data_set
from tests.estimation.simulated import SALMON, salmon, stock
from tests.shared_data import THREE_STOCKS

OWN = "--data own --save new --out report.json"
HEADER = "year,country,gear,species,catch_t,days\n"


@pytest.fixture(autouse=True)
def in_a_folder_with_own_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(THREE_STOCKS, "own")
    rng = np.random.default_rng(6)
    stock(rng, "Fish_3", 0.4, 2e5, years=22, shock_sd=1e-4).to_csv("stocks.csv", index=False)
    salmon(rng, shock_sd=0).drop(columns="cumulative_production_t").to_csv("farms.csv", index=False)


def invoke(line, exit_code=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return " ".join(result.output.split())


def files(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def new_table(name, *key):
    return read_data_set(Path("new")).tables[name].set_index(list(key)).sort_index()


def marks():
    return new_table("sources", "table", "column", "rows")


def add_stock(species, years=22):
    rows = stock(np.random.default_rng(7), species, years=years)
    rows.to_csv("stocks.csv", mode="a", header=False, index=False)


def test_fit_writes_a_data_set_that_runs_and_leaves_the_old_one():
    before = files("own")
    output = invoke("fit --data own --observed stocks.csv --salmon farms.csv")
    assert files("own") == before
    assert sorted(path.name for path in files("reports")) == [
        "fit.html",
        "fit.xlsx",
        "fitted-data.xlsx",
    ]
    assert "left as they were: fish_1, fish_2" in output
    assert "and the data set 100,460 t" in output

    (inputs,) = northsea.run("substitute", {"years": 1}, data="reports/fitted-data.xlsx").inputs
    stocks = inputs.data.tables["species"]
    assert list(stocks["growth_rate"]) == [0.45857, 0.68571, pytest.approx(0.4, rel=0.01)]
    assert list(stocks["growth_rate_log_sd"].notna()) == [False, False, True]
    assert {name: inputs.data.salmon[name] for name in SALMON} == pytest.approx(SALMON)
    assert inputs.data.settings["name"] == "three-stocks-fitted"


def test_a_held_coefficient_is_kept_and_marked_assumed():
    invoke(f"fit {OWN} --salmon farms.csv --hold price_coefficient=0.1")
    assert new_table("salmon", "key").loc["price_coefficient", "value"] == 0.1
    assert marks().loc[("salmon", "price_coefficient", ""), "status"] == "assumed"
    assert marks().loc[("salmon", "lag_coefficient", ""), "status"] == "estimated"
    assert "price_coefficient" not in new_table("salmon_covariance", "coefficient").index


def test_years_limit_the_fit_but_not_cumulative_production():
    invoke(f"fit {OWN} --salmon farms.csv --observed stocks.csv --years 1985-1999")
    assert new_table("salmon", "key").loc["learning_coefficient", "value"] == pytest.approx(0.19)
    assert marks().loc[("species", "growth_rate", "fish_3"), "source"].endswith("1985-1999")


def test_predation_renews_the_food_web_and_a_short_series_is_left():
    add_stock("fish_1")
    add_stock("fish_2", years=5)
    Path("eaten.csv").write_text("year,predator,prey,eaten_t\n1981,fish_1,fish_3,2800\n")
    output = invoke(f"fit {OWN} --observed stocks.csv --predation eaten.csv")
    assert "Under 8 usable years, so left as they were: fish_1, fish_2" in output
    rates = new_table("food_web", "prey")["predation_rate"].to_dict()
    assert rates == pytest.approx({"fish_2": 0.015, "fish_3": 2800 / 560_000}, rel=1e-6)


@pytest.mark.parametrize("command", [f"fit {OWN}", "hindcast --data own --set years=1 --out t"])
def test_a_column_that_was_not_read_is_named(command):
    pd.read_csv("stocks.csv").head(13).assign(discards=1).to_csv("stocks.csv", index=False)
    assert "columns not read: discards" in invoke(f"{command} --observed stocks.csv")


@pytest.mark.parametrize("command", ["fit", "hindcast"])
def test_catches_in_kilograms_are_refused(command):
    pd.read_csv("stocks.csv").eval("catch_t = 1000 * catch_t").to_csv("stocks.csv", index=False)
    output = invoke(f"{command} --data own --observed stocks.csv", 2)
    assert "stocks.csv, row 2, column catch_t" in output


def test_a_prey_with_no_series_is_held_at_its_base_biomass():
    tables = read_data_set(Path("own")).tables
    prey_t = tables["species"].set_index("species").loc["fish_2", "biomass_t"]
    from_prey_t = tables["food_web"]["capacity_gain"].item() * prey_t
    series = stock(np.random.default_rng(7), "fish_1", capacity_t=2e5 + from_prey_t, shock_sd=1e-4)
    series.to_csv("stocks.csv", index=False)
    assert "biomass in every year: fish_2" in invoke(f"fit {OWN} --observed stocks.csv")
    capacity_t = new_table("species", "species").loc["fish_1", "carrying_capacity_t"]
    assert capacity_t == pytest.approx(2e5, rel=0.002)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit", "nothing to fit"),
        ("fit --observed stocks.csv", "no biomass_t for any of the data set's species"),
        ("fit --observed stocks.csv --hold intercept=1", "needs --salmon"),
        ("fit --salmon farms.csv --predation stocks.csv", "needs --observed"),
        ("fit --salmon farms.csv --hold price_coeficient=1", "Did you mean 'price_coefficient'"),
        ("fit --salmon farms.csv --hold intercept=nan", "give a number"),
        ("fit --salmon farms.csv --years 2000-1990", "a later last year"),
        ("fit --salmon farms.csv --years 2100-2110", "there are 0"),
        ("fit --salmon stocks.csv", "stocks.csv, row 1: the column production_t is missing"),
        ("fit --salmon farms.csv --data own --save own", "own"),
        ("fit --salmon farms.csv --save a.xlsx --out a.xlsx", "both the report and"),
        ("calibrate --data own", "no catches table"),
        ("calibrate --observed stocks.csv", "add --catches"),
        ("hindcast --observed absent.csv", "absent.csv"),
    ],
)
def test_a_mistake_is_refused_and_nothing_is_written(line, message):
    before = files(".")
    assert message in invoke(line, 2)
    assert files(".") == before


def test_a_bundled_data_set_is_never_written_over(monkeypatch):
    monkeypatch.setattr(
        "northsea.inputs.bundled.bundled_data_sets",
        lambda others=bundled_data_sets(): others | {"own": Path("own").resolve()},  # noqa: B008
    )
    before = files(".")
    invoke("calibrate --save own", 2)
    assert files(".") == before


def test_calibrate_solves_the_catch_equation_and_keeps_its_targets():
    Path("catches.csv").write_text(HEADER + ",Land_1,GEAR_1,fish_1,4582.8,20000\n")
    before = files("own")
    output = invoke(f"calibrate {OWN} --catches catches.csv")
    assert files("own") == before
    assert "15 catchabilities have no observed catch" in output
    catchability = new_table("catchability", "country", "gear", "species")["catchability"]
    assert list(catchability[:2]) == pytest.approx([4582.8 / 20_000 / 229_140, 2.1302e-06])
    assert new_table("segments", "country", "gear")["base_days"].iloc[0] == 20_000
    assert list(new_table("catches", "species")["catch_t"]) == [4582.8]
    assert "land_1 gear_1 fishes" in output
    # One segment's days do not make the whole country's observed.
    assert marks().loc[("segments", "base_days", "land_1"), "status"] == "assumed"


def test_calibrate_pools_years_with_their_own_biomass():
    rows = "1999,land_1,gear_1,fish_3,900,10000\n2000,land_1,gear_1,fish_3,1104.6,10000\n"
    Path("catches.csv").write_text(HEADER + rows)
    Path("stocks.csv").write_text("year,species,biomass_t\n1999,fish_3,100000\n")
    invoke(f"calibrate {OWN} --catches catches.csv --observed stocks.csv --out page.html")
    (row,) = json.loads(Path("report.json").read_text())["tables"]["catchability"]
    assert row["catchability"] == pytest.approx(1e-6)
    assert row["low"] < 0.9e-6 and row["high"] > 1.1e-6


def test_calibrating_again_follows_an_edit_of_biomass():
    shutil.copytree(bundled_data_sets()["north-sea-1997"], "edited")
    path = Path("edited/species.csv")
    path.write_text(path.read_text().replace("cod,305346", "cod,610692"))
    invoke("calibrate --data edited --save new --out report.json")
    tables = json.loads(Path("report.json").read_text())["tables"]
    for row in tables["catchability"]:
        halved = 0.5 if row["species"] == "cod" else 1
        assert row["catchability"] == pytest.approx(halved * row["previous"])
    assert max(abs(row["difference"]) for row in tables["base_landings"]) < 1e-3


def test_every_fault_in_the_catches_is_named_by_row_and_column():
    faulty = {
        ",land_9,gear_1,fish_1,1,": "country",
        ",land_1,gear_9,fish_1,1,": "gear",
        ",land_1,gear_1,fish_9,1,": "species",
        "1990,land_1,gear_1,fish_1,1,": "days",
        "1991,land_1,gear_1,fish_1,1,10": "year",
        ",land_2,gear_1,fish_1,4582800,": "catch_t",
        ",land_3,gear_1,fish_1,1,0": "days",
        ",land_3,gear_1,fish_2,1,5": "days",
        "2000,land_2,gear_1,fish_1,1,": "year",
    }
    Path("catches.csv").write_text(HEADER + "\n".join(faulty))
    output = invoke(f"calibrate {OWN} --catches catches.csv", 2)
    for row, column in enumerate(faulty.values(), start=2):
        assert f"catches.csv, row {row}, column {column}:" in output


def test_hindcast_reports_the_chosen_variant_and_the_run():
    outs = "--out tables --out page.html --out book.xlsx"
    output = invoke(f"hindcast --data own --set years=3 --observed stocks.csv {outs}")
    assert "beats no change for 1 of 1 stocks" in output
    record = pd.read_csv("tables/record.csv")
    observed = pd.read_csv("stocks.csv").query("year >= 2000")
    assert list(record["observed_t"]) == pytest.approx(list(observed["biomass_t"]))
    assert record["modelled_t"][0] == 100_460
