"""What a data set may leave out, and where a message points when tables disagree."""

import numpy as np
import pytest

from northsea.inputs.data_sets.reader import make_data_set, read_data_set
from northsea.reports.data_sets.dataset import write_data_set
from tests.data_files import assert_same, changed, example_rows, faults_of, put, save_folder

SMALL_SEA = {
    "settings": "key,value format_version,1 name,small-sea base_year,2020 currency,EUR "
    "opportunity_cost,0.04",
    "species": "species,base_landings_t herring,10000",
    "ages": "species,age,numbers_thousands,fishing_mortality,natural_mortality,maturity,"
    "stock_weight_kg,catch_weight_kg,landed_fraction,landings_weight_kg "
    "herring,1,200000,0.1,0.3,0,0.05,0.06,1,0.06 herring,2+,200000,0.35,0.2,1,0.2,0.2,1,0.2",
    "assessments": "species,fbar_from_age,fbar_to_age,recruits_thousands,blim_t,btrigger_t,fmsy "
    "herring,2,2,150000,20000,30000,0.3",
    "segments": "country,gear,boats,sea_days,crew,crew_share,running_cost,fixed_cost,"
    "depreciation,capital_value,bycatch_value AAA,trawl,10,200,4,0.3,1500,80000,40000,500000,0",
    "catches": "country,gear,species,catch_t AAA,trawl,herring,10000",
    "quotas": "country,species,tac_t,price AAA,herring,10000,800",
}


def small_sea(**tables):
    """The least that the policy model needs: 50,000 t of herring, fished for 2,000 days."""
    texts = {name: text for name, text in (SMALL_SEA | tables).items() if text}
    return {name: [row.split(",") for row in text.split()] for name, text in texts.items()}


def test_what_is_left_out_is_worked_out_or_absent(tmp_path):
    data = read_data_set(save_folder(tmp_path, small_sea()))
    stock, segment = data.tables["species"].iloc[0], data.tables["segments"].iloc[0]
    assert stock["biomass_t"] == 50_000
    assert data.tables["catchability"]["catchability"].item() == pytest.approx(1e-4)
    assert np.isnan(
        [stock["growth_rate"], stock["carrying_capacity_t"], segment["capacity_t"]]
    ).all()
    assert (segment["bycatch_t"], segment["fleet_cut"]) == (0, 0)
    assert (data.salmon, len(data.tables["elasticities"]), data.notes) == ({}, 0, ())


def test_a_catchability_of_all_zeros_is_worked_out_with_a_note(tmp_path):
    tables = small_sea(catchability="country,gear,species,catchability AAA,trawl,herring,0")
    data = read_data_set(save_folder(tmp_path, tables))
    assert data.tables["catchability"]["catchability"].item() == pytest.approx(1e-4)
    assert "catchability.csv: every figure is 0" in data.notes[0]


@pytest.mark.parametrize("name", ["saved", "saved.xlsx"])
def test_saving_keeps_what_was_worked_out_open_to_later_edits(tmp_path, name):
    data = read_data_set(save_folder(tmp_path / "given", small_sea()))
    write_data_set(data, tmp_path / name)
    again = read_data_set(tmp_path / name)
    assert_same(again, data)
    tables = again.as_entered()
    tables["ages"] = tables["ages"].assign(numbers_thousands=400_000.0)
    edited = make_data_set(tables).tables
    assert edited["species"]["biomass_t"].item() == 100_000
    assert edited["catchability"]["catchability"].item() == pytest.approx(5e-5)


def test_deleting_the_salmon_table_is_enough(tmp_path):
    tables = example_rows()
    del tables["salmon"]
    tables["sources"] = [["table", "column", "status"], ["salmon", "cost", "assumed"]]
    data = read_data_set(save_folder(tmp_path, tables))
    assert data.salmon == {}
    assert len(data.tables["elasticities"]) == 9
    assert data.tables["sources"].empty
    assert "rows for salmon are not used" in data.notes[0]


def plus(name, row):
    tables = example_rows()
    tables[name].append(row.split(","))
    return tables


def salmon_share_alone():
    tables = example_rows()
    tables["salmon"].append(["spending_share", "0.25"])
    return tables


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (small_sea(catches=""), "nothing is caught"),
        (put(small_sea(), "catches", 2, "catch_t", "1e7"), "catches.csv, row 2, column catch_t"),
        (put(small_sea(), "segments", 2, "boats", "0"), "segments.csv, row 2, column base_days"),
        (small_sea(ages="", assessments=""), "needs biomass_t, growth_rate, carrying_capacity_t"),
        (salmon_share_alone(), "salmon.csv, row 11, column value: spending_share is given here"),
        (changed(("species", 3, "spending_share", "0.2")), "species.csv, row 3, column spending"),
        (changed(("species", 3, "species", "fihs_2")), "species.csv, row 3, column species: no"),
        (changed(("species", 1, "growth_rate", "growth_rat")), "mean 'growth_rate'?"),
        (plus("species", "Total,9e5,1.5,3e6,1e5,3.1"), "species.csv, row 5: this looks like a row"),
        (plus("species", "Total,9e5,,3e6,1e5,"), "species.csv, row 5: this looks like a row"),
        (plus("segments", "Total," + ",900" * 12), "segments.csv, row 8: this looks like a row"),
        (plus("quotas", "Total,,90000,"), "quotas.csv, row 11: this looks like a row of totals"),
        (plus("quotas", "land_1,Sum,90000,1"), "quotas.csv, row 11: this looks like a row"),
        (plus("catchability", "land_1,total,fish_1,0.1"), "row 18: this looks like a row"),
        (plus("species", "fish_4,9e4,0.5,3e5,1e4,1"), "species.csv, row 5)"),
    ],
)
def test_a_message_names_the_cause(tmp_path, tables, message):
    (fault,) = faults_of(save_folder(tmp_path, tables))
    assert message in fault


def test_a_misspelt_segment_is_named_beside_its_catches(tmp_path):
    faults = faults_of(save_folder(tmp_path, changed(("segments", 4, "gear", "gaer_1"))))
    assert all("Is it 'land_2 gaer_1'" in each and "segments.csv, row 4" in each for each in faults)
