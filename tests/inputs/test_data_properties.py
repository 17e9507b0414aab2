"""Data sets survive being saved, and damaged files never give a wrong figure or a traceback."""

import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from northsea.errors import InputError
from northsea.inputs.data_sets.reader import make_data_set, read_data_set
from northsea.inputs.data_sets.schema import TABLES
from northsea.reports.data_sets.dataset import write_data_set
from tests.data_files import (
    as_number,
    assert_same,
    example_rows,
    faults_of,
    save_folder,
    saved,
    workbook,
)
from tests.shared_data import THREE_STOCKS

CLEAN = read_data_set(THREE_STOCKS)
AWKWARD = ["NA", "NO", "=1+1", "'=x", "-5", "@a", "1,234", "007", 'a"b', "a;b", "鱈", "<r>x</r>"]
NOTES = st.text("ab é=+-@'\",;\t\n%1.", max_size=12)


@st.composite
def data_sets(draw):
    names = dict(
        zip(
            ["fish_1", "fish_2", "fish_3", "land_1", "land_2", "gear_1", "substitute"],
            draw(st.permutations(AWKWARD)),
            strict=False,
        )
    )
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    tables = {}
    for name, table in CLEAN.tables.items():
        table = table.map(lambda cell: names.get(cell, cell))
        for column in table.select_dtypes(float):
            scaled = table[column] * random.uniform(0.5, 1, len(table))
            table[column] = scaled.round(3) + 0.001 if draw(st.booleans()) else scaled
        tables[name] = table.assign(source=draw(NOTES))
    return make_data_set(tables)


@pytest.mark.parametrize(("name", "examples"), [("data", 25), ("data.xlsx", 8)])
def test_round_trip(name, examples):
    @settings(max_examples=examples, derandomize=True, deadline=None, database=None)
    @given(data_sets())
    def round_trip(data):
        with tempfile.TemporaryDirectory() as folder:
            write_data_set(data, Path(folder) / name)
            assert_same(read_data_set(Path(folder) / name), data)

    round_trip()


def test_saving_over_a_folder_drops_tables_that_are_gone(tmp_path):
    write_data_set(CLEAN, tmp_path)
    write_data_set(make_data_set({**CLEAN.tables, "food_web": pd.DataFrame()}), tmp_path)
    assert read_data_set(tmp_path).tables["food_web"].empty


def test_places_that_are_refused(tmp_path):
    source = save_folder(tmp_path / "mine", example_rows())
    assert "is an input" in faults_of(source, lambda to: write_data_set(CLEAN, to, [source]))[0]
    assert (
        "saved as .xlsx" in faults_of(tmp_path / "a.csv", lambda to: write_data_set(CLEAN, to))[0]
    )


JUNK = ["", "x", "-1", "1e400", "1,5", "1.5.5", "#REF!", "NA", "50%", '"', "\n", "salmon", "key"]


def damage(rows, random):
    """Returns the junk put in, which the reader may take at its word."""
    row, other = random.integers(len(rows), size=2)
    column = random.integers(len(rows[row]))
    junk = JUNK[random.integers(len(JUNK))]
    match random.integers(7):
        case 0:
            del rows[row]
        case 1:
            rows.insert(other, list(rows[row]))
        case 2:
            del rows[row][column:]
        case 3:
            rows[row].insert(column, junk)
        case 4:
            del rows[row][column]
        case _:
            rows[row][column] = junk
    return junk


@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_table_is_read_right_or_refused(tmp_path, seed):
    random, outcomes = np.random.default_rng(seed), set()
    for _ in range(60):
        tables = example_rows()
        name = random.choice(sorted(tables))
        junk = damage(tables[name], random)
        try:
            read = read_data_set(save_folder(tmp_path, tables)).tables[name]
        except InputError:
            outcomes.add("refused")
            continue
        outcomes.add("read")
        literal = {"50%": 0.5, "1,5": 1.5}.get(junk, as_number(junk))
        key = list(TABLES[name].key)
        both = read.merge(CLEAN.tables[name], on=key, suffixes=("", "_clean"))
        for column in CLEAN.tables[name].columns.drop([*key, "base_days"], errors="ignore"):
            for got, clean in zip(both[column], both[f"{column}_clean"], strict=True):
                default = 1 if column == "removal_factor" else None
                same = got == clean or (pd.isna(got) and pd.isna(clean))
                assert same or got in (junk, literal, default), (name, column, junk)
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_damaged_bytes_raise_only_our_own_error(tmp_path, kind):
    random, refusals = np.random.default_rng(1), 0
    book = kind == "xlsx"
    path = (
        saved(workbook(example_rows()), tmp_path) if book else save_folder(tmp_path, example_rows())
    )
    file = path if book else path / "segments.csv"
    original = file.read_bytes()
    for _ in range(60):
        start = random.integers(len(original))
        tail = original[start + 3 :] if random.random() < 0.8 else b""
        file.write_bytes(original[:start] + random.bytes(3) + tail)
        refusals += 1
        with suppress(InputError):
            data = read_data_set(path)
            refusals -= 1
            assert data.tables["segments"]["crew_share"].between(0, 1).all()
    assert refusals > 30
