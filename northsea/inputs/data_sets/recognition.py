"""Telling a data set by its tables' names, so that even one with faults is not written over."""

import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from northsea.inputs.data_sets.schema import TABLES
from northsea.inputs.names import fold_name

_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
# Reports share names such as `species` with a data set, but none has two of these.
_MARKS = {"settings", "catchability", "elasticities"}
_MOST_INDEX_BYTES = 10_000_000


def table_of(file_name: str) -> str | None:
    """The table that the reader would take this file of a folder for."""
    file = Path(file_name.lower())
    if file.suffix not in _TABLE_ENDINGS or file_name.startswith((".", "~")):
        return None
    stem = fold_name(file.stem.removesuffix(".csv"))
    return next((name for name in TABLES if fold_name(name) == stem), None)


def table_files(folder: Path) -> list[Path]:
    try:
        return sorted(each for each in folder.iterdir() if table_of(each.name))
    except OSError:  # no such folder, or one that cannot be listed
        return []


def are_data_set(file_names: Iterable[str]) -> bool:
    return len(_MARKS.intersection(map(table_of, file_names))) > 1


def holds_data_set(path: Path) -> bool:
    """A folder, or a workbook whatever its ending."""
    if path.is_dir():
        return are_data_set(each.name for each in table_files(path))
    return path.is_file() and is_data_workbook(path)


def is_data_workbook(file: Path | IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(file) as archive, archive.open("xl/workbook.xml") as index:
            root = ElementTree.fromstring(index.read(_MOST_INDEX_BYTES))
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError, zlib.error, RuntimeError):
        return False
    sheets = {fold_name(each.get("name", "")) for each in root.iterfind(".//{*}sheet")}
    return len(_MARKS & sheets) > 1
