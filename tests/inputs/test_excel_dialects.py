"""What Excel can write and openpyxl does not undo."""

import zipfile

import pytest
import xlsxwriter

import northsea
from northsea.files import write_file
from northsea.inputs.data_sets.reader import read_data_set
from tests.data_files import as_number, assert_same, example_rows
from tests.shared_data import THREE_STOCKS

STRICT = {
    "schemas.openxmlformats.org/spreadsheetml/2006/main": "purl.oclc.org/ooxml/spreadsheetml/main",
    "schemas.openxmlformats.org/drawingml/2006/main": "purl.oclc.org/ooxml/drawingml/main",
    "schemas.openxmlformats.org/officeDocument/2006/": "purl.oclc.org/ooxml/officeDocument/",
    "<workbook ": '<workbook conformance="strict" ',
    "<workbookPr ": '<workbookPr dateCompatibility="0" ',
}


def as_excel_would(path, tables, replacements):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, [as_number(cell) or cell for cell in row])
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert all(any(old in text for text in parts.values()) for old in replacements)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            for old, new in replacements.items():
                text = text.replace(old, new)
            archive.writestr(name, text)
    return path


def test_a_strict_open_xml_workbook_is_a_data_set(tmp_path):
    path = as_excel_would(tmp_path / "a.xlsx", example_rows(), STRICT)
    assert_same(read_data_set(path), read_data_set(THREE_STOCKS))
    with pytest.raises(northsea.InputError, match="holds a data set"):
        write_file(path, b"report")


def test_a_stored_carriage_return_is_not_part_of_a_name_a_header_or_a_number(tmp_path):
    tables = example_rows()
    tables["species"] = [[f"{cell}<CR>" for cell in row] for row in tables["species"]]
    path = as_excel_would(tmp_path / "a.xlsx", tables, {"&lt;CR&gt;": "_x000D_\n"})
    assert_same(read_data_set(path), read_data_set(THREE_STOCKS))
