"""Writing a file or a folder whole or not at all, and never over an input."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from northsea.errors import InputError

Content = bytes | str


def check_file(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a file that must not or cannot be written."""
    with _explained(path):
        if not path.exists():
            _check_parent(path)
        elif any(_same(path, each) for each in inputs):
            raise InputError(f"{path} is an input of this command. Choose another output.")
        elif not path.is_file():
            raise InputError(f"{path} exists and is not a file. Choose another name.")
        else:
            path.open("r+b").close()  # Windows refuses this while Excel has the file open


def check_folder(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a folder that must not or cannot be written."""
    with _explained(path):
        if not path.exists():
            _check_parent(path)
        elif not path.is_dir():
            raise InputError(f"{path} exists and is not a folder. Choose another name.")
        elif any(_same(path, each) for each in inputs):
            raise InputError(f"{path} is an input of this command. Choose another output.")


def write_file(path: Path, content: Content, inputs: Iterable[Path] = ()) -> None:
    """Replace `path` in one step. Text is written as UTF-8, with its line ends as they are."""
    check_file(path, inputs)
    target = path.resolve()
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
    target = path.resolve()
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


def _same(first: Path, second: Path) -> bool:
    return second.exists() and first.samefile(second)


def _check_parent(path: Path) -> None:
    parent = next((each for each in path.absolute().parents if each.exists()), None)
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
