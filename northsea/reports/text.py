"""A report's headline as plain text."""

import re
import textwrap
from collections.abc import Iterable

from northsea.reports.document import Bullets, Document, Table

WIDTH = 100


def to_text(document: Document) -> str:
    parts = ["\n".join(filter(None, [document.title, document.subtitle]))]
    for block in document.headline():
        if isinstance(block, str):
            parts.append(paragraph(block))
        elif isinstance(block, Bullets):
            parts.append("\n".join([block.title, *(paragraph(each, "- ") for each in block.items)]))
        elif isinstance(block, Table):
            parts.append(table_text(block))
    return "\n\n".join(parts)


def paragraph(text: str, first: str = "") -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_long_words=False,
        break_on_hyphens=False,
    )


def table_text(table: Table) -> str:
    """Aligned columns under headers that wrap to the width of their figures."""
    columns = []
    for key in table.frame:
        cells = table.texts(key)
        width = max(map(len, [*cells, *table.header(key).split(), " "]))
        columns.append((textwrap.wrap(table.header(key), width), cells, width, key))
    depth = max((len(header) for header, *_ in columns), default=0)
    aligned = [
        [
            cell.rjust(width) if table.is_numeric(key) else cell.ljust(width)
            for cell in [*[""] * (depth - len(header)), *header, "-" * width, *cells]
        ]
        for header, cells, width, key in columns
    ]
    rows = ["  ".join(row).rstrip() for row in zip(*aligned, strict=True)]
    return "\n".join(filter(None, [paragraph(table.title), *rows, paragraph(table.note)]))


def command_line(words: Iterable[str]) -> str:
    """In double quotes where needed, which Windows and POSIX shells both read."""
    return " ".join(
        word if re.fullmatch(r"[\w./:=,+-]+", word) else '"' + word.replace('"', '\\"') + '"'
        for word in words
    )
