import zipfile

import pytest

from northsea.inputs.data_sets.reader import read_data_set
from northsea.inputs.limits import MAX_FAULTS, MAX_SEGMENTS, MAX_SPECIES, OWN_FILE
from northsea.simulation.loading import load_inputs
from tests.data_files import changed, example_rows, faults_of, save_folder, saved, workbook


def with_segments(count):
    tables = example_rows()
    rows = tables["segments"]
    rows += [["land_1", f"extra_{n}", *rows[1][2:]] for n in range(count + 1 - len(rows))]
    return tables


def test_the_most_segments_are_read(tmp_path):
    data = read_data_set(save_folder(tmp_path, with_segments(MAX_SEGMENTS)))
    assert len(data.tables["segments"]) == 2_000


@pytest.mark.parametrize("count", [MAX_SEGMENTS + 1, 10 * MAX_SEGMENTS])
def test_too_many_segments(tmp_path, count):
    (fault,) = faults_of(save_folder(tmp_path, with_segments(count)))
    assert "segments.csv" in fault
    assert "over the limit of 2,000" in fault


def test_too_many_species(tmp_path):
    tables = example_rows()
    tables["species"] += [[f"more_{n}", *tables["species"][1][1:]] for n in range(MAX_SPECIES - 2)]
    (fault,) = faults_of(save_folder(tmp_path, tables))
    assert "101 rows are over the limit of 100" in fault


def test_too_many_years():
    assert load_inputs("substitute", {"years": 500}).scenario.years == 500
    (fault,) = faults_of({"years": 501}, lambda keys: load_inputs("substitute", keys))
    assert "years" in fault
    assert "500" in fault


def test_scenarios_that_extend_each_other(tmp_path):
    for name, parent in ("ab", "ba"):
        (tmp_path / f"{name}.toml").write_text(f'extends = "{parent}.toml"', encoding="utf-8")
    assert "in a loop" in faults_of(tmp_path / "a.toml", load_inputs)[0]


def test_too_large_a_file(tmp_path):
    with (save_folder(tmp_path, example_rows()) / "quotas.csv").open("r+b") as file:
        file.truncate(OWN_FILE.megabytes * 1_000_000 + 1)
    (fault,) = faults_of(tmp_path)
    assert "quotas.csv: the file is over the limit of 50 MB" in fault


def test_too_large_a_workbook_once_unpacked(tmp_path):
    path = saved(workbook(example_rows()), tmp_path)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/media/padding.bin", "w") as part,
    ):
        for _ in range(OWN_FILE.unpacked_megabytes):
            part.write(bytes(1_000_000))
    assert "unpacked, the workbook is over the limit of 150 MB" in faults_of(path)[0]


def test_too_many_cells(tmp_path):
    book = workbook(example_rows())
    for row in range(20, 220):
        book["quotas"].cell(row, 16_384, "far")
    assert "over the limit of 3,000,000 cells" in faults_of(saved(book, tmp_path))[0]


def test_too_long_a_label(tmp_path):
    (fault,) = faults_of(save_folder(tmp_path, changed(("species", 2, "species", "x" * 5_000))))
    assert "over the limit of 100 characters" in fault
    assert len(fault) < 400


def test_a_flood_of_faults_is_counted(tmp_path):
    tables = with_segments(MAX_FAULTS + 50)
    for row in tables["segments"][1:]:
        row[2] = "-1"
    faults = faults_of(save_folder(tmp_path, tables))
    assert len(faults) == MAX_FAULTS + 1
    assert faults[-1].endswith("and 50 more faults.")
