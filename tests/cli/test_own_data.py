"""init, check and import, as a user meets them."""

import shutil
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import northsea
from northsea.cli import main
from northsea.inputs.bundled import bundled_data_sets
from northsea.inputs.data_sets.reader import read_data_set
from northsea.inputs.data_sets.schema import TABLES
from tests.data_files import (
    assert_same,
    changed,
    example_rows,
    map_cells,
    read_observed,
    save_folder,
)
from tests.inputs.test_downloads import fleet_file, fleet_rows, stock_file
from tests.shared_data import THREE_STOCKS

SOFFICE = shutil.which("soffice")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*arguments, exit_code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def flowed(text):
    return " ".join(text.split())


def test_an_unedited_template_gives_the_bundled_results_exactly():
    invoke("init", "study")
    template = read_data_set(Path("study/data.xlsx"))
    assert_same(template, read_data_set(bundled_data_sets()["north-sea-1997"]))
    assert template.notes == ()
    own, bundled = northsea.run("study/scenario.toml"), northsea.run("substitute")
    for name in ("summary", "years", "species", "segments", "landings", "quotas"):
        ours, theirs = (each[name].drop(columns="scenario") for each in (own, bundled))
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def test_every_column_has_a_unit_a_note_and_a_check():
    invoke("init", ".", "--data", THREE_STOCKS)
    book = openpyxl.load_workbook("data.xlsx")
    for name, spec in TABLES.items():
        rules = book[name].data_validations.dataValidation
        for column, header in zip(spec.columns, book[name][1], strict=False):
            assert header.value == column.name
            assert column.meaning in header.comment.text
            assert column.unit in header.number_format
            assert sum(f"{header.column_letter}2" in rule for rule in rules) == 1
    (rule,) = [each for each in book["segments"].data_validations.dataValidation if "D9" in each]
    assert (rule.type, float(rule.formula1), float(rule.formula2)) == ("decimal", 0, 366)


@pytest.mark.skipif(SOFFICE is None, reason="LibreOffice (soffice) is not installed")
def test_an_edit_saved_by_libreoffice(tmp_path):
    invoke("init", "study")
    book = openpyxl.load_workbook("study/data.xlsx")
    quota = book["quotas"]["C2"]
    halved, quota.value = quota.value / 2, f"={quota.value}/2"
    book["species"]["F2"] = '=IF(1>2,1.5,"")'
    book["settings"]["B3"] = "Vår studie"
    book.save("data.xlsx")
    assert "no stored value" in invoke("check", "data.xlsx", exit_code=2).stderr

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "study", "data.xlsx"]
    subprocess.run([SOFFICE, profile, *convert], check=True, capture_output=True, timeout=180)

    assert "Data set Vår studie" in invoke("check", "study").stdout
    assert read_data_set(Path("study/data.xlsx")).tables["species"]["removal_factor"][0] == 1
    invoke("run", "study/scenario.toml", "--set", "years=2", "--out", "results")
    quotas = pd.read_csv("results/quotas.csv").set_index(["year", "country", "species"])
    row = quotas.loc[1997, book["quotas"]["A2"].value, book["quotas"]["B2"].value]
    assert row["tac_t"] == halved
    assert row["landings_t"] <= halved * (1 + 1e-9)


@pytest.mark.parametrize("name", ["data.xlsx", "scenario.toml"])
def test_init_never_overwrites(tmp_path, name):
    Path(name).write_text("mine", encoding="utf-8")
    assert f"{name} exists already" in invoke("init", ".", exit_code=2).stderr
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [(name, b"mine")]


def test_init_picks_an_interaction_that_the_data_have(tmp_path):
    tables = map_cells(example_rows(), lambda cell: cell.replace("substitute", "ours"))
    invoke("init", "study", "--data", save_folder(tmp_path / "csv", tables))
    assert 'interaction = "ours"' in Path("study/scenario.toml").read_text(encoding="utf-8")
    invoke("check", "study/scenario.toml")


def test_check_lists_the_faults_of_a_scenario_and_its_data_together(tmp_path):
    tables = changed(("quotas", 3, "tac_t", "-5"), ("segments", 2, "crew_share", "35"))
    save_folder(tmp_path / "csv", tables)
    Path("mine.toml").write_bytes('data = "csv"\r\nyeras = 3\r\n'.encode("utf-16"))
    result = invoke("check", "mine.toml", exit_code=2)
    assert result.stderr.count("Error: ") == 3
    assert "Did you mean 'years'?" in flowed(result.stderr)
    assert result.stdout == ""


def test_check_warns_but_succeeds(tmp_path):
    tables = changed(("species", 2, "growth_rate", "45"), ("species", 2, "colour", "grey"))
    result = invoke("check", save_folder(tmp_path, tables))
    assert "Warning: species, fish_1, growth_rate" in result.stderr
    assert "columns not read: colour." in flowed(result.stderr)
    assert "3 species, 6 segments in 3 countries" in result.stdout
    assert "no errors, 2 warnings." in result.stdout


def test_check_notices_the_templates_note_on_other_data(tmp_path):
    note = read_data_set(bundled_data_sets()["north-sea-1997"]).settings["note"]
    tables = example_rows()
    tables["settings"].append(["note", note])
    warnings = flowed(invoke("check", save_folder(tmp_path, tables)).stderr)
    assert "settings, note: it describes the bundled north-sea-1997" in warnings


def test_check_takes_bundled_names():
    assert (
        "no errors, 1 warning." in invoke("check", "complement", "--data", "north-sea-2019").stdout
    )
    assert "Did you mean 'complement'?" in invoke("check", "compliment", exit_code=2).stderr
    assert "is a data set" in invoke("check", "north-sea-1997", "--set", "a=1", exit_code=2).stderr


def test_import_writes_series_that_read_back(tmp_path):
    download = stock_file(tmp_path, {})
    outs = ["--out", "cod.csv", "--out", "cod.xlsx", "--out", "folder", "--out", "cod.html"]
    assert "3,000" in invoke("import", download, "--stock", "cod.27.4=torsk", *outs).stdout
    for path in ("cod.csv", "cod.xlsx", "folder/observed.csv"):
        assert list(read_observed(Path(path)).iloc[0, :4]) == [2000, "torsk", 3000, 450]
    assert not Path("reports").exists()


def test_import_refuses_outputs_that_would_lose_something(tmp_path):
    stocks, fleets = stock_file(tmp_path, {}), fleet_file(tmp_path, fleet_rows())
    assert "is an input" in invoke("import", stocks, "--out", stocks, exit_code=2).stderr
    both = invoke("import", stocks, fleets, "--out", "both.csv", exit_code=2)
    assert "cannot hold both" in flowed(both.stderr)
    invoke("import", stocks, fleets)
    assert {"observed", "segments"} <= set(openpyxl.load_workbook("reports/import.xlsx").sheetnames)
