"""Imports that once misled, or left no way on."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from northsea.inputs.data_sets.reader import read_data_set
from northsea.inputs.downloads.choices import Choices
from northsea.inputs.downloads.reading import read_downloads
from northsea.inputs.observed.series_checks import series_doubts, spans
from tests.data_files import saved, workbook
from tests.imports.running import CASES, edit, imported, invoke, refused, write

HERRING = "sag.csv --stock her.27.x=herring --out observed.csv"
FIT = "fit --data d --observed observed.csv --save fitted --out fit.json"


def case(name, file="sag.csv", data="herring"):
    shutil.copy(CASES / f"{name}.csv", file)
    shutil.copytree(CASES / data, "d")


def fitted():
    """The growth rate and carrying capacity, and the mark of the first."""
    tables = read_data_set("fitted").tables
    mark = tables["sources"].set_index("column").loc["growth_rate"]
    return list(tables["species"].loc[0, ["growth_rate", "carrying_capacity_t"]]), mark


def test_catch_below_landings():
    case("catch-below-landings")
    for line in (f"import {HERRING}", FIT):
        assert "herring: landings_t exceeds catch_t, of which it is a part, in 2005-2014" in invoke(
            line
        )


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"biomass_t": [201, 9e4, 9e4], "ssb_t": None},
            "catch_t is out of scale with biomass_t in 2000 (57,318 t against 201 t)",
        ),
        ({"biomass_t": 9e7}, "biomass_t is out of scale with ssb_t in 2000-2002"),
        ({"biomass_t": 9e7, "ssb_t": None}, "biomass_t is out of scale with catch_t in 2000-2002"),
        ({"biomass_t": [9e4, 9e4, 9e7], "ssb_t": None}, "biomass_t changes over 100-fold in 2002"),
        (
            {"biomass_t": None, "ssb_t": 60, "catch_t": None},
            "landings_t is out of scale with ssb_t",
        ),
        ({"landings_t": [5e4, 50, 5e4]}, "catch_t is out of scale with landings_t in 2001"),
        ({"ssb_t": [6e4, 1e5, 6e4]}, "ssb_t exceeds biomass_t, of which it is a part, in 2001"),
        ({}, ""),
        ({"catch_t": [57_318, 57_318, 0], "landings_t": [5e4, 5e4, 0]}, ""),  # a closure
    ],
)
def test_series_that_contradict_one_another_or_are_out_of_scale(changes, expected):
    sound = {"biomass_t": 9e4, "ssb_t": 6e4, "catch_t": 57_318, "landings_t": 5e4}
    series = pd.DataFrame({"year": [2000, 2001, 2002]} | sound | changes, dtype=float)
    doubts = series_doubts(series.astype({"year": int}).assign(species="cod"))
    assert any(each.startswith(f"cod: {expected}") for each in doubts) == bool(expected)


def test_years_are_listed_as_runs():
    assert spans([1997, 1990, 1992, 1991, 1999, 2000]) == "1990-1992, 1997, 1999-2000"


@pytest.mark.parametrize("label", ["Combined-sex SSB", "Female SSB", "Spawning-stock biomass"])
def test_ssb_label_drops_reference_points(label):
    case("ssb-label-drops-reference-points")
    edit("sag.csv", "Combined-sex SSB", label)
    tables, printed = imported("sag.csv")
    assert tables["observed"]["ssb_t"][0] == 20_000
    points = ["blim_ssb_t", "msy_btrigger_ssb_t", "limit_biomass_t", "trigger_biomass_t"]
    assert list(tables["stocks"].loc[0, points]) == pytest.approx([9e3, 13e3, 18e3, 26e3], 1e-4)
    assert "Warning" not in printed


@pytest.mark.parametrize("label", ["SSB/Bmsy", "Relative SSB", "SSB index", "Vulnerable stock"])
def test_a_stock_size_of_another_kind_is_dropped_with_a_warning(label):
    case("ssb-label-drops-reference-points")
    edit("sag.csv", "Combined-sex SSB", label)
    tables, printed = imported("sag.csv")
    assert tables["observed"]["ssb_t"].isna().all()
    assert f"mon.27.x: its stock size ({label}, unit tonnes) in 2005-2020 is left out" in printed
    assert "Blim (9,000) and MSYBtrigger (13,000)" in printed


def test_reference_points_of_total_biomass_are_not_scaled():
    case("ssb-label-drops-reference-points")
    edit("sag.csv", "Combined-sex SSB", "Total biomass")
    assert imported("sag.csv")[0]["stocks"]["limit_biomass_t"][0] == 9000


def test_reference_points_in_another_unit():
    case("ssb-label-drops-reference-points")
    edit("sag.csv", ",9000,13000", ",9,13000")
    assert "Blim (9 t) is out of scale with spawning biomass in 2005-2020" in imported("sag.csv")[1]


def test_trigger_status_flips():
    case("trigger-status-flips")
    tables, printed = imported("sag.csv")
    stock = tables["stocks"].iloc[0]
    status = stock["biomass_t"] / stock["trigger_biomass_t"]
    assert status == pytest.approx(stock["ssb_t"] / 65_969) == pytest.approx(1.06, abs=0.005)
    assert "sol.27.x: spawning biomass is above MSYBtrigger in 2020" in printed
    assert "reverse" not in imported("sag.csv --year 2005")[1]


def test_cluster_hides_gear():
    case("cluster-hides-gear", "aer.csv")
    inside = "AAA NAO TM2440 (8 boats) is reported inside the cluster AAA NAO DTS2440 NGI *"
    assert inside in refused('import aer.csv --segment "AAA TM"')
    tables, printed = imported('aer.csv --segment "AAA DTS"')
    assert "in 2021: AAA NAO DTS2440 (10 boats), AAA NAO TM2440 (8 boats)" in printed
    assert list(tables["clusters"]["boats"]) == [10, 8]
    # Where the gear has a segment of its own as well, its other boats are not passed over.
    small = "AAA,2021,NAO,TM,VL1218,NA,AAA NAO TM1218 NGI"
    with Path("aer.csv").open("a", encoding="utf-8") as file:
        file.writelines(f"{small},{code},5\n" for code in ("totves", "totseadays", "totlandginc"))
    assert inside in imported('aer.csv --segment "AAA TM"')[1]


def test_icessag_summary_layout():
    case("icessag-summary-layout", "summary.csv")
    tables, printed = imported("summary.csv")
    assert list(tables["observed"].loc[0, ["ssb_t", "catch_t"]]) == [20_000, 9600]
    assert "no unit" not in printed


def test_icessag_reference_points_join_their_own_assessment():
    case("icessag-summary-layout", "summary.csv")
    header = (
        '"","AssessmentKey","StockKeyLabel","AssessmentYear","FLim","Blim","FMSY","MSYBtrigger"'
    )
    write("refpts.csv", header, '"1",1,"sol.27.x",2021,NA,9000,0.2,13000')
    for files in ("summary.csv refpts.csv", "refpts.csv"):
        stock = imported(files)[0]["stocks"].iloc[0]
        assert list(stock[["blim_ssb_t", "msy_btrigger_ssb_t", "fmsy"]]) == [9000, 13_000, 0.2]
    edit("refpts.csv", '1,"sol.27.x",2021', '7,"sol.27.x",2019')
    tables, printed = imported("summary.csv refpts.csv")
    assert tables["stocks"]["blim_ssb_t"].isna().all()
    assert "the reference points of assessment 7 (2019) are left out" in printed


def test_landings_only_years():
    case("landings-only-years")
    assert "in 2005-2020 there are landings but no catch" in invoke(f"import {HERRING}")
    assert "--landings-as-catch" in refused(FIT)
    assert "2005-2020 is assumed to be the landings" in invoke(
        f"import {HERRING} --landings-as-catch"
    )
    invoke(FIT)
    growth, mark = fitted()
    assert growth == pytest.approx([0.5, 120_000], rel=0.05)
    assert mark["status"] == "assumed"
    assert mark["source"].endswith("assuming that the catch is the landings")


def test_ssb_only_stock():
    case("ssb-only-stock")
    assert "--total-to-ssb herring=RATIO" in invoke(f"import {HERRING}")
    assert "--total-to-ssb herring=RATIO" in refused(FIT)
    tables, _ = imported(f"{HERRING} --total-to-ssb herring=2")
    assert list(tables["stocks"].loc[0, ["limit_biomass_t", "trigger_biomass_t"]]) == [18e3, 26e3]
    invoke(FIT)
    growth, mark = fitted()
    assert growth == pytest.approx([0.5, 120_000], rel=0.05)
    assert mark["status"] == "assumed"
    assert "2 times spawning biomass" in mark["source"]


def test_a_growth_prior_is_used_and_recorded():
    case("landings-only-years")
    invoke(f"import {HERRING} --landings-as-catch")
    invoke(f"{FIT} --growth-prior Herring=0.05")
    assert "with the prior for r at 0.05" in fitted()[1]["source"]
    assert "Did you mean 'herring'?" in refused(f"{FIT} --growth-prior hering=0.05")
    assert "a rate from 0.02 to 2" in refused(f"{FIT} --growth-prior herring=5")


def test_an_assumption_that_is_wrong_or_unused_is_named():
    case("trigger-status-flips")
    assert "Did you mean 'sole'?" in refused("import sag.csv --total-to-ssb sol=2")
    assert "a number from 1" in refused("import sag.csv --total-to-ssb sole=0.5")
    printed = imported("sag.csv --total-to-ssb 2 --landings-as-catch")[1]
    assert "--total-to-ssb was not used" in printed
    assert "--landings-as-catch was not used" in printed
    assert "--fbar is for an assessment at age" in refused("import sag.csv --fbar 2-4")


def test_hindcast_one_forecast():
    case("hindcast-one-forecast", "observed.csv", "herring-and-sprat")
    series = pd.read_csv("observed.csv").query("year >= 2000")
    series.to_csv("observed.csv", index=False)
    printed = invoke("hindcast --data d --observed observed.csv --set years=1 --out h.json")
    assert "Left out of the headline, for forecasts from fewer than 5 origins" in printed
    assert "sprat (1)" in printed
    assert "of 1 stocks" in printed


@pytest.mark.parametrize("command", ["fit", "hindcast"])
def test_raw_download_to_fit(command):
    case("raw-download-to-fit")
    printed = refused(f"{command} --observed sag.csv")
    assert printed.count("Error") == 1
    assert "download of ICES Stock Assessment Graphs" in printed
    assert "northsea import sag.csv --out observed.csv" in printed


def test_a_raw_download_in_a_workbook_or_for_another_option(tmp_path):
    rows = [line.split(",") for line in (CASES / "cluster-hides-gear.csv").read_text().splitlines()]
    saved(workbook({"Notes": [["x"]], "FS data": rows}), tmp_path)
    assert "download of STECF fleet segments" in refused("calibrate --catches data.xlsx")


def test_progress_is_told_of_every_row_read_and_parsed():
    ticks = []
    read_downloads([CASES / "ssb-only-stock.csv"], Choices(), lambda: ticks.append(1))
    assert len(ticks) == 17 + 16
