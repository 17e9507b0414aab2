import errno
import os
from pathlib import Path

import pytest

from northsea import files
from northsea.errors import InputError


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


def fill_disk(monkeypatch, after=0):
    calls = []

    def fsync(descriptor):
        calls.append(descriptor)
        if len(calls) > after:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)


def hold_open(monkeypatch, path):
    """As Windows treats a file that Excel has open: it can be neither moved nor replaced."""
    replace = Path.replace

    def refusing(self, target):
        if path in (self, target):
            raise PermissionError(errno.EACCES, "in use")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)


def test_a_file_is_written_as_utf_8_in_a_new_folder(tmp_path):
    files.write_file(tmp_path / "a" / "b.txt", "Køge\n")
    assert contents(tmp_path / "a") == {"b.txt": b"K\xc3\xb8ge\n"}


def test_a_full_disk_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    files.write_file(tmp_path / "a.xlsx", b"earlier")
    fill_disk(monkeypatch)
    with pytest.raises(InputError, match=r"a\.xlsx: the disk is full"):
        files.write_file(tmp_path / "a.xlsx", b"later")
    assert contents(tmp_path) == {"a.xlsx": b"earlier"}


def test_a_workbook_open_in_excel_is_left_whole(tmp_path, monkeypatch):
    files.write_file(tmp_path / "a.xlsx", b"earlier")
    hold_open(monkeypatch, tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="open in Excel"):
        files.write_file(tmp_path / "a.xlsx", b"later")
    assert contents(tmp_path) == {"a.xlsx": b"earlier"}


def test_an_input_is_refused_under_any_spelling(tmp_path):
    (tmp_path / "sub").mkdir()
    data = tmp_path / "data.xlsx"
    data.write_bytes(b"data")
    with pytest.raises(InputError, match="is an input"):
        files.write_file(tmp_path / "sub" / ".." / "data.xlsx", b"report", [data])
    with pytest.raises(InputError, match="is an input"):
        files.write_folder(tmp_path, {"new.csv": b"", "data.xlsx": b""}, [data])
    with pytest.raises(InputError, match="is an input"):
        files.write_folder(tmp_path / "sub", {"new.csv": b""}, [tmp_path / "sub"])
    assert data.read_bytes() == b"data"
    assert not list(tmp_path.rglob("new.csv"))


def test_a_folder_keeps_its_other_files(tmp_path):
    files.write_folder(tmp_path / "out", {"a.csv": "1", "notes.txt": "mine"})
    files.write_folder(tmp_path / "out", {"a.csv": "2", "b.csv": "3"})
    assert contents(tmp_path / "out") == {"a.csv": b"2", "b.csv": b"3", "notes.txt": b"mine"}


def test_a_folder_is_put_back_when_one_of_its_files_is_in_use(tmp_path, monkeypatch):
    files.write_folder(tmp_path, {"a.csv": "1", "c.csv": "1"})
    hold_open(monkeypatch, tmp_path / "c.csv")
    with pytest.raises(InputError, match="open in Excel"):
        files.write_folder(tmp_path, {"a.csv": "2", "b.csv": "2", "c.csv": "2"})
    assert contents(tmp_path) == {"a.csv": b"1", "c.csv": b"1"}


def test_no_half_folder_is_left_on_a_full_disk(tmp_path, monkeypatch):
    fill_disk(monkeypatch, after=1)
    with pytest.raises(InputError, match="disk is full"):
        files.write_folder(tmp_path / "out", {"a.csv": "1", "b.csv": "2"})
    assert contents(tmp_path) == {}


def test_files_and_folders_are_not_taken_for_each_other(tmp_path):
    (tmp_path / "file").write_bytes(b"")
    with pytest.raises(InputError, match="is not a file"):
        files.check_file(tmp_path)
    with pytest.raises(InputError, match="is not a folder"):
        files.check_folder(tmp_path / "file")
    with pytest.raises(InputError, match="is a file, not a folder"):
        files.check_file(tmp_path / "file" / "a" / "b.xlsx")
