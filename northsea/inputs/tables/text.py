"""Text files, in whichever encoding Notepad or a spreadsheet saved them."""

import codecs
import locale
import re
from pathlib import Path

from northsea.errors import InputError
from northsea.inputs.limits import OWN_FILE, FileLimits

# UTF-32's little-endian mark begins with UTF-16's, so it has to be tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_UTF8 = re.compile(r"[\udc80-\udcff]+")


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
    """The text, and the code page that had to be assumed, or "" if the file is Unicode."""
    encoding, assumed = _marked_encoding(content), ""
    try:
        text = content.decode(encoding, "surrogateescape" if "utf-8" in encoding else "strict")
        # Byte by byte, since a UTF-8 file can have had a line added in a Windows code page.
        if _NOT_UTF8.search(text):
            assumed = _code_page()
            text = _NOT_UTF8.sub(
                lambda run: run[0].encode("utf-8", "surrogateescape").decode(assumed), text
            )
    except UnicodeDecodeError:
        raise InputError(f"{path}: the text is in an unknown encoding. Save it as UTF-8.") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}: a NUL character. This is not text, or is damaged.")
    # DOS programs end a file with Ctrl-Z; saving twice can leave a second mark.
    return text.lstrip("\ufeff").removesuffix("\x1a"), assumed


def _code_page() -> str:
    """A file does not say which it is in. This machine's own is the likeliest."""
    own = locale.getencoding().lower()
    return own if own.startswith("cp125") else "cp1252"


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    return "utf-8"
