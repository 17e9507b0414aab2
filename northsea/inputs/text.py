"""Text files, in whichever encoding Notepad or a spreadsheet saved them."""

import codecs
from pathlib import Path

from northsea.errors import InputError
from northsea.inputs.limits import OWN_FILE, FileLimits

WINDOWS_ENCODING = "cp1252"

# UTF-32's little-endian mark begins with UTF-16's, so it has to be tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: Path) -> str:
    """The file's text, with no byte-order mark and with every line ending as a newline."""
    return decode(read_bytes(path), path)[0]


def read_bytes(path: Path, limits: FileLimits = OWN_FILE) -> bytes:
    most = limits.megabytes * 1_000_000
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, where a file is needed.")
        with path.open("rb") as file:
            content = file.read(most + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}).") from None
    if len(content) > most:
        raise InputError(f"{path}: the file is over the limit of {limits.megabytes} MB.")
    return content


def decode(content: bytes, path: Path) -> tuple[str, str]:
    """The text, and the encoding it turned out to have."""
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
            # DOS programs end a file with Ctrl-Z; saving twice can leave a second mark.
            return text.lstrip("\ufeff").removesuffix("\x1a"), encoding
    raise InputError(f"{path}: this is not text in a known encoding. Save it as UTF-8.")


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return [encoding]
    start = content[:400]
    if start[1::2].count(0) > len(start) / 4:
        return ["utf-16-le"]
    if start[0::2].count(0) > len(start) / 4:
        return ["utf-16-be"]
    return ["utf-8", WINDOWS_ENCODING]
