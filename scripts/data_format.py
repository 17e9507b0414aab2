"""Brings the tables of docs/data-format.md up to date:  python -m scripts.data_format"""

import re
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

from northsea.inputs import limits
from northsea.inputs.columns import Table
from northsea.inputs.schema import TABLES
from northsea.inputs.series import OBSERVED

PAGE = Path(__file__).resolve().parent.parent / "docs" / "data-format.md"

_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def refreshed(page: str) -> str:
    """The page with each generated part written afresh, and the rest as it is."""
    parts = {
        "tables": "\n".join(f"### {name}\n\n{_described(spec)}" for name, spec in TABLES.items()),
        "observed": _described(OBSERVED),
        "limits": _limits(),
    }
    return _GENERATED.sub(lambda found: f"{found[1]}\n{parts[found[2]]}\n{found[3]}", page)


def _described(spec: Table) -> str:
    if spec.entries:
        shape = "Its columns are `key`, `value` and, optionally, `source`."
    else:
        shape = f"Key: {', '.join(f'`{name}`' for name in spec.key)}."
    opening = textwrap.fill(f"{'Optional. ' * spec.optional}{spec.meaning} {shape}", 100)
    header = ("Key" if spec.entries else "Column", "Unit", "Allowed", "If blank", "Meaning")
    rows = [(f"`{f.name}`", f.unit, f.allowed, f.if_blank, f.meaning) for f in spec.fields]
    return f"{opening}\n\n{_markdown(header, rows)}"


def _limits() -> str:
    own, download = limits.OWN_FILE, limits.DOWNLOAD
    rows = [
        ("Species", f"{limits.MAX_SPECIES:,}", ""),
        ("Segments", f"{limits.MAX_SEGMENTS:,}", ""),
        ("Years in a scenario", f"{limits.MAX_YEARS:,}", ""),
        ("Size of a file", f"{own.megabytes:,} MB", f"{download.megabytes:,} MB"),
        (
            "Size of a workbook, unpacked",
            f"{own.unpacked_megabytes:,} MB",
            f"{download.unpacked_megabytes:,} MB",
        ),
        ("Rows in a table", f"{own.rows:,}", f"{download.rows:,}"),
        ("Cells in a table, empty ones included", f"{own.cells:,}", f"{download.cells:,}"),
        ("Characters in a label", f"{limits.MAX_LABEL_CHARACTERS:,}", "the same"),
        ("Characters in a text", f"{limits.MAX_TEXT_CHARACTERS:,}", "the same"),
        ("Size of a number", f"{limits.MAX_MAGNITUDE:g}", "the same"),
        ("Faults listed for a table; the rest are counted", f"{limits.MAX_FAULTS:,}", "the same"),
    ]
    return _markdown(("Limit", "Your own files", "ICES and STECF downloads"), rows)


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
