"""Each mistake gets one message that says where it is."""

import pandas as pd
import pytest

from northsea.inputs.data_sets.reader import make_data_set, read_data_set
from tests.data_files import changed, example_rows, faults_of, save_folder
from tests.shared_data import THREE_STOCKS


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("quotas", 3, "tac_t", "-5"), "-5 is out of range: it must be at least 0"),
        (("segments", 2, "crew_share", "35"), "For 35 per cent, write 0.35 or 35%"),
        (("segments", 4, "sea_days", "400"), "at most 366"),
        (("segments", 4, "boats", ""), "the cell is empty"),
        (("species", 2, "biomass_t", "lots"), "'lots' is not a number"),
        (("species", 2, "base_landings_t", "NaN"), "'NaN' is not a number"),
        (("species", 2, "biomass_t", "1e999"), "over the limit"),
        (("species", 2, "biomass_t", "31%"), "is a percentage"),
        (("species", 2, "biomass_t", "€5"), "is money"),
        (("species", 2, "removal_factor", "#N/A"), "holds the error #N/A"),
        (("quotas", 2, "price", "£2702"), "is in £, but the currency is 'EUR'"),
        (("quotas", 2, "species", "fsh_1"), "'fsh_1' is not in the species table. Did you mean"),
        (("quotas", 2, "country", "Atlantis"), "'Atlantis' is not in the segments table"),
        (("elasticities", 3, "price_of", "tuna"), "'tuna' is not in the species table"),
        (("elasticities", 2, "elasticity", "0"), "own-price elasticity of 0"),
        (("species", 2, "species", "Salmon"), "'salmon' is the farmed good"),
        (("catchability", 3, "species", "FISH 1"), "repeats row 2"),
        (("settings", 4, "value", "1997.5"), "for base_year, '1997.5' is not a whole number"),
        (("settings", 2, "value", "2"), "format_version is 2"),
        (("segments", 2, "gear", "a\x07"), "control character U+0007"),
    ],
)
def test_a_bad_cell(tmp_path, edit, message):
    table, row, column, _ = edit
    (fault,) = faults_of(save_folder(tmp_path, changed(edit)))
    assert f"{table}.csv, row {row}, column {column}: " in fault
    assert message in fault


def test_all_faults_come_at_once(tmp_path):
    tables = changed(
        ("quotas", 3, "tac_t", "-5"),
        ("segments", 2, "crew_share", "35"),
        ("catchability", 5, "species", "tuna"),
        ("salmon", 2, "key", "intercpt"),
    )
    del tables["settings"]
    faults = faults_of(save_folder(tmp_path, tables))
    expected = ["settings table is missing", "crew_share", "'tuna'", "tac_t"]
    expected += ["Did you mean 'intercept'?", "the key intercept is missing"]
    assert all(part in fault for part, fault in zip(expected, faults, strict=True))


def with_table(name, text):
    return example_rows() | {name: [line.split(",") for line in text.split()]}


def without_rows(name, *numbers):
    tables = example_rows()
    tables[name] = [row for number, row in enumerate(tables[name], 1) if number not in numbers]
    return tables


def with_row(name, number, text):
    tables = example_rows()
    tables[name].insert(number - 1, text.split(","))
    return tables


CORRELATIONS = "species,other_species,correlation "
COVARIANCES = "coefficient,other_coefficient,covariance "
SOURCES = "table,column,rows,status "


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (without_rows("quotas", 2), "'land_1' catches 'fish_1', but the quotas table has no row"),
        (without_rows("elasticities", 17), "no own-price elasticity for 'salmon'"),
        (without_rows("species", 2, 3, 4), "no rows under its header"),
        (without_rows("food_web", 1, 2), "food_web.csv: the file is empty"),
        (without_rows("quotas", 1), "no header row was found"),
        (changed(("quotas", 1, "tac_t", "tac (kt)")), "column tac_t is missing. Is it 'tac (kt)'?"),
        (changed(("segments", 1, "fleet_cut", "Fleet cut (%)")), "but this says 'Fleet cut (%)'"),
        (changed(("quotas", 1, "price", "price (£)")), "row 1, column price: the figure is in £"),
        (with_row("quotas", 2, ",,kt,"), "row 2, column tac_t: the unit is tonnes, but this says"),
        (with_row("quotas", 2, ",,t,EUR/kg"), "the unit is money a tonne, but this says 'EUR/kg'"),
        (with_row("quotas", 2, ",,'000 t,"), "the unit is tonnes"),
        (with_row("quotas", 11, "Source: ICES,,,"), "row 11: the row holds only 'Source: ICES'"),
        (
            with_row("segments", 8, "Total,all" + ",0.5" * 12),
            "row 8: this looks like a row of total",
        ),
        (changed(("species", 1, "removal_factor", "removal_factr")), "mean 'removal_factor'?"),
        (changed(("species", 1, "removal_factor", "Biomass T")), "2 columns have this name"),
        (
            changed(*(("species", row, "spending_share", "0.2") for row in (2, 3, 4))),
            "salmon.csv: spending_share is given for other goods",
        ),
        (with_table("shock_correlation", CORRELATIONS), "Is it 'shock_correlation.csv'?"),
        (with_table("Food Web", "predator,prey"), "are both the food_web table"),
        (
            with_table("shock_correlations", CORRELATIONS + "fish_1,fish_2,.5 fish_2,fish_1,.5"),
            "row 3, column other_species: this pair repeats row 2",
        ),
        (
            with_table(
                "shock_correlations",
                CORRELATIONS + "fish_1,fish_2,.9 fish_2,fish_3,.9 fish_1,fish_3,-.9",
            ),
            "not positive semi-definite",
        ),
        (with_table("salmon_covariance", COVARIANCES + "intercept,intercept,-1"), "variance"),
        (
            with_table("salmon_covariance", COVARIANCES + "intercept,lag_coefficient,0.1"),
            "not positive semi-definite",
        ),
        (with_table("sources", SOURCES + "species,weight,,observed"), "species has no 'weight'"),
        (with_table("sources", SOURCES + "quotas,price,NOR,assumed"), "no row of quotas has 'NOR'"),
        (with_table("sources", SOURCES + "salmon,cost,,guessed"), "'guessed' is not known"),
    ],
)
def test_a_bad_table(tmp_path, tables, message):
    (fault,) = faults_of(save_folder(tmp_path, tables))
    assert message in fault


def test_a_gear_must_be_that_countrys(tmp_path):
    faults = faults_of(save_folder(tmp_path, without_rows("segments", 4)))
    assert len(faults) == 2
    assert "row 8, column gear: the segments table has no gear 'gear_1' for 'land_2'" in faults[0]


def test_what_is_allowed(tmp_path):
    tables = changed(("food_web", 2, "prey", "fish_1"), ("elasticities", 2, "elasticity", "0.2"))
    data = read_data_set(save_folder(tmp_path, tables))
    assert list(data.tables["food_web"].iloc[0, :2]) == ["fish_1", "fish_1"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("fish_1,fish_2,0,3,0,", "row 2: the row has 6 cells and the header 5"),
        ('fish_1,fish_2,0.3,0.015,"a note', "row 2: a quotation mark is unclosed"),
    ],
)
def test_rows_that_would_shift_or_swallow_values(tmp_path, row, message):
    save_folder(tmp_path, example_rows())
    text = f"predator,prey,capacity_gain,predation_rate,source\n{row}\nfish_1,fish_3,0.1,0.1,\n"
    (tmp_path / "food_web.csv").write_text(text, encoding="utf-8")
    (fault,) = faults_of(tmp_path)
    assert message in fault


def test_paths_that_are_no_data_set(tmp_path):
    assert "no such folder or workbook" in faults_of(tmp_path / "absent")[0]
    assert "this is not a data set" in faults_of(tmp_path)[0]
    assert "Give this file's folder" in faults_of(THREE_STOCKS / "species.csv")[0]


def test_tables_in_memory_get_the_same_checks():
    tables = {path.stem: pd.read_csv(path) for path in THREE_STOCKS.glob("*.csv")}
    assert make_data_set(tables).settings["opportunity_cost"] == 0.05
    tables["quotas"].loc[1, "tac_t"] = -1
    (fault,) = faults_of(tables, make_data_set)
    assert fault.startswith("table quotas, row 3, column tac_t: -1 is out of range")
    assert "Did you mean 'quotas'?" in faults_of({"quota": tables["quotas"]}, make_data_set)[0]
