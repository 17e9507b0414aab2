"""Writing a file or a folder whole or not at all, and never over an input or a data set.

Every output goes through here. Only a whole data set may take the place of one.
"""

import errno
import io
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from northsea.errors import InputError
from northsea.inputs.data_sets.recognition import (
    are_data_set,
    holds_data_set,
    is_data_workbook,
    table_files,
    table_of,
)

Content = bytes | str


def check_file(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a file that must not or cannot be written."""
    with _explained(path):
        target = real_path(path)
        if not target.exists():
            _check_parent(path)
        elif _is_input(target, inputs):
            raise InputError(f"{path} is an input of this command. Choose another output.")
        elif not target.is_file():
            raise InputError(f"{path} exists and is not a file. Choose another name.")
        else:
            target.open("r+b").close()  # Windows refuses this while Excel has the file open


def check_folder(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a folder that must not or cannot be written."""
    with _explained(path):
        target = real_path(path)
        if not target.exists():
            _check_parent(path)
        elif not target.is_dir():
            raise InputError(f"{path} exists and is not a folder. Choose another name.")
        elif _is_input(target, inputs):
            raise InputError(f"{path} is an input of this command. Choose another output.")


def spare_data_sets(path: Path) -> None:
    """Refuse a place that holds a data set, or that is or would become one of its tables."""
    with _explained(path):
        target = real_path(path)
        if holds_data_set(target):
            kind = "folder" if target.is_dir() else "name"
            raise InputError(
                f"{path} holds a data set, whose tables this would replace. Choose another {kind}."
            )
    _spare_tables(path)


def real_path(path: Path) -> Path:
    """Where a write would land. `new/../data.xlsx` does not exist, yet it names data.xlsx."""
    return Path(os.path.realpath(path))


@contextmanager
def old_data_set_kept(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path | None]:
    """Moves a workbook, or a folder's tables, to a new name beside it, and back on a failure."""
    target = real_path(path)
    is_folder = target.is_dir()
    old = table_files(target) if is_folder else [target] * target.is_file()
    if not old:
        yield None
        return
    inputs = tuple(inputs)
    for file in old:
        check_file(file, inputs)
    stem, ending = (target.name, "") if is_folder else (target.stem, target.suffix)
    names = (f"{stem}-old{f'-{n}' * (n > 1)}{ending}" for n in count(1))
    kept = next(each for name in names if not os.path.lexists(each := target.parent / name))
    moved: dict[Path, Path] = {}
    try:
        with _explained(path):
            if is_folder:
                kept.mkdir()
            for file in old:
                moved[file] = file.rename(kept / file.name if is_folder else kept)
        yield path.parent / kept.name if real_path(path.parent) == kept.parent else kept
    except BaseException:
        for file, place in moved.items():
            place.replace(file)
        if is_folder:
            with suppress(OSError):
                kept.rmdir()
        raise


def write_file(path: Path, content: Content, inputs: Iterable[Path] = ()) -> None:
    """Replace `path` in one step. Text is written as UTF-8, with its line ends as they are."""
    check_file(path, inputs)
    if isinstance(content, bytes) and is_data_workbook(io.BytesIO(content)):
        _spare_tables(path)
    else:
        spare_data_sets(path)
    target = real_path(path)
    draft = _scratch_name(target.parent)
    with _explained(path):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            _save(draft, content, like=target)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


def write_folder(path: Path, files: Mapping[str, Content], inputs: Iterable[Path] = ()) -> None:
    """Put all of `files`, by name, in a folder, or none of them. Its other files are kept."""
    inputs = tuple(inputs)
    check_folder(path, inputs)
    for name in files:
        check_file(path / name, inputs)
        if not are_data_set(files):
            spare_data_sets(path / name)
    target = real_path(path)
    with _explained(path):
        exists = target.exists()
        drafts = _scratch_name(target if exists else target.parent)
        try:
            drafts.mkdir(parents=True)
            for name, content in files.items():
                _save(drafts / name, content, like=target / name)
            if exists:
                _swap_in(drafts, target, files)
            else:
                drafts.rename(target)
        finally:
            shutil.rmtree(drafts, ignore_errors=True)


def _swap_in(drafts: Path, folder: Path, names: Iterable[str]) -> None:
    """Move the drafts into the folder; if one fails, put every earlier file back."""
    earlier = _scratch_name(folder)
    earlier.mkdir()
    placed = []
    try:
        for name in names:
            if (folder / name).exists():
                (folder / name).replace(earlier / name)
            (drafts / name).replace(folder / name)
            placed.append(name)
    except BaseException:
        for name in placed:
            (folder / name).unlink()
        for file in list(earlier.iterdir()):
            file.replace(folder / file.name)
        earlier.rmdir()
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _save(path: Path, content: Content, like: Path) -> None:
    with path.open("xb") as file:
        file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())  # some disks say that they are full only here
    with suppress(OSError):  # a new file, or a disk without permissions
        shutil.copymode(like, path)


def _scratch_name(folder: Path) -> Path:
    return folder / f".northsea-{uuid.uuid4().hex[:12]}.tmp"


def _is_input(target: Path, inputs: Iterable[Path]) -> bool:
    read = (file for each in set(inputs) for file in (each, *table_files(each)))
    return any(file.exists() and target.samefile(file) for file in read)


def _spare_tables(path: Path) -> None:
    """A link may lead into a data set's folder, or out of it."""
    for place in (real_path(path), real_path(path.parent) / path.name):
        if (table := table_of(place.name)) and holds_data_set(place.parent):
            raise InputError(
                f"{path} would take the place of the {table} table of the data set in its folder. "
                "Choose another name."
            )


def _check_parent(path: Path) -> None:
    parent = next((each for each in real_path(path).parents if each.exists()), None)
    if parent is None:
        raise InputError(f"Cannot write {path}: there is no such drive.")
    if not parent.is_dir():
        raise InputError(f"Cannot write {path}: {parent} is a file, not a folder.")
    if not os.access(parent, os.W_OK):
        raise InputError(f"Cannot write {path}: you may not write in {parent}.")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            reason = "the disk is full. Free some space or choose another place"
        elif isinstance(error, PermissionError):
            reason = (
                "it is open in Excel or another program, or is read-only. "
                "Close it or choose another name"
            )
        else:
            reason = error.strerror or str(error)
        raise InputError(f"Cannot write {path}: {reason}. Nothing there was changed.") from error
