import datetime
import zipfile

import pytest
import xlsxwriter

from northsea.inputs.data_sets.reader import read_data_set
from tests.data_files import changed, example_rows, faults_of, save_folder, saved, workbook


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("#DIV/0!", "the cell holds the error #DIV/0!"),
        ("=1+0.05", "the formula has no stored value"),
        (datetime.date(2024, 5, 1), "the cell holds a date"),
        (True, "'True' is not a number"),
        ("1,154", "could be 1.154 or 1154"),
    ],
)
def test_a_cell_that_cannot_be_trusted_is_named(tmp_path, value, message):
    book = workbook(example_rows())
    book["species"]["F3"] = value  # optional, so passing over it would go unnoticed
    (fault,) = faults_of(saved(book, tmp_path))
    assert "data.xlsx, sheet species, row 3, column removal_factor (cell F3): " in fault
    assert message in fault


def with_formula(path, stored):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in example_rows().items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        book.get_worksheet_by_name("quotas").write_formula("C4", "=2*5000", None, stored)
    return path


def test_a_formula_gives_its_stored_value(tmp_path):
    quotas = read_data_set(with_formula(tmp_path / "data.xlsx", 10_000)).tables["quotas"]
    assert list(quotas["tac_t"][:4]) == [17951, 46469, 10000, 8172.8]


def test_the_zero_that_stands_in_for_an_uncalculated_formula_is_refused(tmp_path):
    (fault,) = faults_of(with_formula(tmp_path / "data.xlsx", 0))
    assert "(cell C4): the formula has no stored value" in fault


def test_other_sheets_show_the_decimal_mark(tmp_path):
    book = workbook(example_rows())
    book["species"]["B2"], book["quotas"]["D2"] = "229,140", "2,702.5"
    assert read_data_set(saved(book, tmp_path)).tables["species"]["biomass_t"][0] == 229_140


def test_merged_labels_hold_for_each_row_and_merged_numbers_are_refused(tmp_path):
    book = workbook(example_rows())
    book["quotas"].merge_cells("A2:A4")
    assert list(read_data_set(saved(book, tmp_path)).tables["quotas"]["country"][:4]) == [
        *["land_1"] * 3,
        "land_2",
    ]
    book["species"].merge_cells("F2:F3")
    (fault,) = faults_of(saved(book, tmp_path))
    assert "(cell F3): the cell is merged" in fault


def test_labels_that_the_spreadsheet_made_numbers(tmp_path):
    tables = example_rows()
    for name in ("segments", "catchability"):
        tables[name] = [[cell.removeprefix("gear_") for cell in row] for row in tables[name]]
    data = read_data_set(saved(workbook(tables), tmp_path))
    assert set(data.tables["catchability"]["gear"]) == {"1", "2"}


def test_a_wrong_stored_size_loses_no_row(tmp_path):
    whole = saved(workbook(example_rows()), tmp_path)
    with zipfile.ZipFile(whole) as old, zipfile.ZipFile(tmp_path / "wrong.xlsx", "w") as new:
        assert b'ref="A1:D17"' in old.read("xl/worksheets/sheet1.xml")
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'ref="A1:D17"', b'ref="A1:D3"'))
    assert len(read_data_set(tmp_path / "wrong.xlsx").tables["catchability"]) == 16


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("data.xlsx", b"species,biomass_t\n", "not an .xlsx workbook"),
        ("data.xlsx", b"", "not an .xlsx workbook"),
        ("data.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx with no password"),
        ("data.ods", b"PK\x03\x04", "Save it as .xlsx"),
    ],
)
def test_files_that_are_no_workbook(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    assert message in faults_of(tmp_path / name)[0]


def test_one_table_saved_as_a_workbook_is_not_left_out(tmp_path):
    tables = changed()
    workbook({"food_web": tables.pop("food_web")}).save(tmp_path / "food_web.xlsx")
    (fault,) = faults_of(save_folder(tmp_path, tables))
    assert "food_web.xlsx: this is a workbook" in fault
