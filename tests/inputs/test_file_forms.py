"""Files as people save them give the clean result."""

import csv
import math
import unicodedata
from decimal import Decimal

import pytest

from northsea.inputs.data_sets.reader import read_data_set
from northsea.inputs.tables.numbers import Notation
from northsea.inputs.tables.text import read_text
from tests.data_files import (
    as_number,
    assert_same,
    changed,
    example_rows,
    faults_of,
    map_cells,
    put,
    read_observed,
    save_folder,
    saved,
    workbook,
)
from tests.shared_data import THREE_STOCKS


@pytest.fixture(scope="module")
def clean():
    return read_data_set(THREE_STOCKS)


def renamed(**names):
    return map_cells(example_rows(), lambda cell: names.get(cell, cell))


def in_notation(thousands, mark):
    def write(cell):
        if as_number(cell) is None:
            return cell
        return f"{Decimal(cell):,f}".translate({ord(","): thousands, ord("."): mark})

    return map_cells(example_rows(), write)


def test_values_types_and_defaults(clean):
    segment = clean.tables["segments"].iloc[0]
    assert (segment["country"], segment["boats"], segment["source"]) == ("land_1", 162.46, "")
    assert segment["base_days"] == 162.46 * 227.09
    assert math.isnan(segment["fuel_share"])
    assert clean.tables["quotas"]["tac_t"].dtype == float
    assert clean.tables["sources"].empty
    assert clean.settings["base_year"] == 2000
    assert type(clean.settings["base_year"]) is int
    assert clean.salmon["base_production_t"] == 300_000
    assert clean.notes == ()


def test_a_blank_removal_factor_is_one(tmp_path):
    data = read_data_set(save_folder(tmp_path, changed(("species", 3, "removal_factor", ""))))
    assert list(data.tables["species"]["removal_factor"]) == [1.0491, 1, 1.0423]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_accented_names_in_every_encoding(tmp_path, encoding):
    data = read_data_set(save_folder(tmp_path, renamed(fish_2="rødspætte"), encoding))
    assert list(data.tables["food_web"]["prey"]) == ["rødspætte"]
    assert any("cp1252" in note for note in data.notes) == (encoding == "cp1252")


def test_text_from_notepad(tmp_path):
    path = tmp_path / "scenario.toml"
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        path.write_bytes('name = "Færøerne"\r\nyears = 3\r\n'.encode(encoding))
        assert read_text(path) == 'name = "Færøerne"\nyears = 3\n'


def test_a_windows_line_added_to_a_utf8_file(tmp_path):
    (tmp_path / "a.txt").write_bytes("Sète\n".encode() + "Tórshavn\n".encode("cp1252"))
    assert read_text(tmp_path / "a.txt") == "Sète\nTórshavn\n"


@pytest.mark.parametrize(
    "dialect",
    [
        {"delimiter": ";"},
        {"delimiter": "\t"},
        {"delimiter": ";", "first_line": "sep=;\n"},
        {"lineterminator": "\r"},
        {"quoting": csv.QUOTE_ALL},
    ],
)
def test_dialects(tmp_path, clean, dialect):
    assert_same(read_data_set(save_folder(tmp_path, example_rows(), **dialect)), clean)


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    ("thousands", "mark"),
    [("", ","), (".", ","), (",", "."), (" ", ","), ("\u202f", ","), ("'", ".")],
)
def test_number_notations(tmp_path, clean, delimiter, thousands, mark):
    folder = save_folder(tmp_path, in_notation(thousands, mark), delimiter=delimiter)
    assert_same(read_data_set(folder), clean)


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("31%", ".", 0.31),
        ("35,731 %", ",", 0.35731),
        ("\u22121.25", ".", -1.25),
        ("1,4123E-06", ",", 1.4123e-06),
        (".5", ".", 0.5),
        ("1.234", ",", 1234),
        ("1.234", ".", 1.234),
        ("0,015", None, 0.015),
        ("-€ 1,234.50", ".", -1234.5),
    ],
)
def test_single_numbers(text, mark, value):
    assert (Notation(mark) if mark else Notation.of([text], False)).read(text) == value


@pytest.mark.parametrize("text", ["1,23,456", "12 34", "1.2.3", "1_000", "inf", "0x10", "-", "5kt"])
def test_near_numbers_are_not_read(text):
    for mark in ".,":
        with pytest.raises(ValueError, match="not a number"):
            Notation(mark).read(text)


def test_percentages_and_currency_signs(tmp_path, clean):
    tables = changed(
        ("segments", 2, "crew_share", "35.731%"),
        ("settings", 6, "value", "5%"),
        ("quotas", 2, "price", "€2,702.50"),
    )
    assert_same(read_data_set(save_folder(tmp_path, tables)), clean)


def untidy():
    """Titles, empty rows, a margin, units, a column of notes, and other case and spacing."""
    tables = {}
    for name, (header, *rows) in example_rows().items():
        if name in ("catchability", "food_web", "salmon"):
            rows = [[f" {cell.upper().replace('_', ' ')} " for cell in row] for row in rows]
        header = [cell.replace("_t", " (t)").replace("_", " ").title() for cell in header]
        units = [["", "", "t", "a year", "t", "t"]] if name == "species" else []
        tables[name.replace("_", " ").title()] = [
            [f"Table of {name}, revised; 2000"],
            [],
            ["", *header, "Checked by"],
            *units,
            *(["", *row, "me, 1,5"] for row in rows),
            ["", "", ""],
        ]
    return tables


def test_untidy_folder(tmp_path, clean):
    data = read_data_set(save_folder(tmp_path, untidy()))
    assert_same(data, clean)
    assert any("Checked by" in note for note in data.notes)


@pytest.mark.parametrize("numbers_as_text", [False, True])
def test_untidy_workbook(tmp_path, clean, numbers_as_text):
    book = workbook({"My sums": [["#REF!", "=1+1"]]} | untidy(), numbers_as_text)
    assert_same(read_data_set(saved(book, tmp_path)), clean)


def test_headers_may_carry_their_unit(tmp_path, clean):
    tables = changed(
        ("species", 1, "biomass_t", "Biomass (tonnes)"),
        ("quotas", 1, "price", "Price (€)"),
        ("segments", 1, "crew_share", "Crew share (%)"),
    )
    for row in tables["segments"][1:]:
        row[6] = f"{Decimal(row[6]) * 100}%"
    tables["quotas"].insert(1, ["", "", "tonnes", "EUR of 2000 a tonne"])
    assert_same(read_data_set(save_folder(tmp_path, tables)), clean)


def test_countries_coded_no_and_na(tmp_path):
    tables = renamed(land_1="NO", land_2="NA", land_3="null")
    for path in (save_folder(tmp_path, tables), saved(workbook(tables), tmp_path)):
        assert set(read_data_set(path).tables["quotas"]["country"]) == {"NO", "NA", "null"}


def test_split_accents_are_the_same_label(tmp_path):
    tables = renamed(fish_1="églefin")
    put(tables, "quotas", 2, "species", unicodedata.normalize("NFD", "Églefin"))
    assert read_data_set(save_folder(tmp_path, tables)).tables["quotas"]["species"][0] == "églefin"


def test_a_number_that_could_be_either_is_refused(tmp_path):
    tables = example_rows() | {"food_web": [example_rows()["food_web"][0]]}
    tables["food_web"].append(["fish_1", "fish_2", "1.234", "0"])
    (fault,) = faults_of(save_folder(tmp_path, tables, delimiter=";"))
    assert "food_web.csv, row 2, column capacity_gain: '1.234' could be 1.234 or 1234" in fault
    # In plain CSV it is what any program would take it for.
    assert read_data_set(save_folder(tmp_path, tables)).tables["food_web"].iloc[0, 2] == 1.234


def test_one_file_cannot_have_two_decimal_marks(tmp_path):
    (fault,) = faults_of(save_folder(tmp_path, changed(("species", 3, "growth_rate", "0,68"))))
    assert "species.csv, row 3, column growth_rate: '0,68' does not fit the decimal point" in fault


def test_a_table_on_its_own(tmp_path):
    rows = [["Year", "Species", "Biomass (t)"], ["1997", "cod", "305 346"], ["1998", "cod", "NA"]]
    save_folder(tmp_path, {"series": rows}, delimiter=";")
    book = saved(workbook({"About": [["Cod"]], "Sheet2": rows}), tmp_path)
    for path in (tmp_path / "series.csv", book):
        table = read_observed(path)
        assert list(table["year"]) == [1997, 1998]
        assert table["biomass_t"][0] == 305_346
        assert table[["biomass_t", "catch_t"]].iloc[1].isna().all()
    twice = saved(workbook({"Old": rows, "New": rows}), tmp_path)
    assert "'Old', 'New' could each be the table" in faults_of(twice, read_observed)[0]


def test_a_column_that_has_lost_its_header_is_remarked_on(tmp_path):
    tables = changed(("species", 1, "removal_factor", ""))
    (note,) = read_data_set(save_folder(tmp_path, tables)).notes
    assert "species.csv, row 2: a column with no header was not read" in note


def test_a_row_may_stop_short_of_text_but_not_of_a_number(tmp_path, clean):
    tables = example_rows()
    tables["species"][0].append("source")
    assert_same(read_data_set(save_folder(tmp_path, tables)), clean)
    for ending in ([], [""]):
        tables["species"][2] = ["fish_2", "0.5", "900000", "50000", "1.1", *ending]
        (fault,) = faults_of(save_folder(tmp_path, tables))
        assert f"species.csv, row 3: the row has {5 + len(ending)} cells and the header 7" in fault
