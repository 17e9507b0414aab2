"""Tables whose headers are numbers: a column for each year, or for each age."""

import re
from dataclasses import replace

from northsea.inputs.tables.grids import Grid, is_blank

# R puts an X before a header that starts with a digit, and turns a plus group's + into a point.
_NUMBER = re.compile(r"(?:x|age ?|a)?(\d{1,4})(?:\.0|[.+]|\+?gp)?", re.IGNORECASE)


def numbered(grid: Grid, header_index: int) -> tuple[Grid, list[int]]:
    """The grid from its header down, with those headers as plain text, and their numbers."""
    row, cells = grid.rows[header_index]
    found = [None if is_blank(cell) else _NUMBER.fullmatch(str(cell).strip()) for cell in cells]
    header = [
        str(int(match[1])) if match else cell for match, cell in zip(found, cells, strict=True)
    ]
    rows = [(row, header), *grid.rows[header_index + 1 :]]
    return replace(grid, rows=rows), [int(match[1]) for match in found if match]
