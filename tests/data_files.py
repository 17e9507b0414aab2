"""The three-stocks data set as rows of text, to change and save in many forms."""

import csv
import io

import openpyxl
import pandas as pd
import pytest

from northsea.errors import InputError
from northsea.inputs.data_sets.reader import read_data_set
from northsea.inputs.observed.observations import read_observations
from tests.shared_data import THREE_STOCKS


def example_rows(folder=THREE_STOCKS):
    return {
        path.stem: list(csv.reader(io.StringIO(path.read_text(encoding="utf-8"))))
        for path in sorted(folder.glob("*.csv"))
    }


def put(tables, table, row, column, value):
    """Sets a cell, adding the column if need be. The header is row 1, as in a spreadsheet."""
    rows = tables[table]
    if column not in rows[0]:
        for each in rows:
            each.append(column if each is rows[0] else "")
    rows[row - 1][rows[0].index(column)] = value
    return tables


def changed(*edits):
    tables = example_rows()
    for edit in edits:
        put(tables, *edit)
    return tables


def as_number(cell):
    try:
        return float(cell)
    except (TypeError, ValueError):
        return None


def map_cells(tables, change):
    return {name: [list(map(change, row)) for row in rows] for name, rows in tables.items()}


def save_folder(folder, tables, encoding="utf-8", first_line="", **dialect):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, **dialect).writerows(rows)
        (folder / f"{name}.csv").write_bytes((first_line + text.getvalue()).encode(encoding))
    return folder


def workbook(tables, numbers_as_text=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([c if numbers_as_text or as_number(c) is None else float(c) for c in row])
    return book


def saved(book, folder):
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def read_observed(path):
    tables, _ = read_observations(observed=path)
    return tables["observed"]


def faults_of(path, read=read_data_set):
    with pytest.raises(InputError) as caught:
        read(path)
    return caught.value.faults


def assert_same(one, other):
    assert list(one.tables) == list(other.tables)
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(table, other.tables[name], check_exact=True, obj=name)
