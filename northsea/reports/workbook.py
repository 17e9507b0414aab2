"""A report as an Excel workbook: sheets to read, then the data as Excel tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from northsea.reports import tables
from northsea.reports.book import Book
from northsea.reports.document import Block, Document, Figure, Heading, Table
from northsea.reports.sheet import Layout
from northsea.reports.sheet_charts import ChartMaker

_LONG_TABLE = 40


@dataclass
class _Sheet:
    name: str
    title: str
    subtitle: str = ""
    blocks: list[Block] = field(default_factory=list)


def to_workbook(document: Document) -> bytes:
    book = Book(document.title)
    charts = ChartMaker(book)
    overview, *others = _sheets(document)
    for sheet in (overview, *(each for each in others if each.blocks)):
        layout = Layout(book, charts, sheet.name, sheet.blocks)
        layout.title(sheet.title, sheet.subtitle)
        if sheet is overview:
            layout.fill([*document.warnings, *_split_tables(document)], one_page=True)
        else:
            layout.fill()
    charts.add_data_sheet()
    for name, table in document.data().items():
        tables.add_data_sheets(book, name, table.frame, table.formats)
    return book.to_bytes()


def _sheets(document: Document) -> list[_Sheet]:
    sheets = [current := _Sheet("Overview", document.title, document.subtitle)]
    for block in document.shown():
        if isinstance(block, Heading) and block.sheet:
            sheets.append(current := _Sheet(block.sheet, block.title))
        elif isinstance(block, Table) and block.sheet:
            sheets.append(_Sheet(block.sheet, block.title, block.note, [block]))
        elif isinstance(block, Table) and block.name and len(block.frame) > _LONG_TABLE:
            current.blocks.append(f"{block.title or 'Table'}: see the sheet '{block.name}'.")
        elif not isinstance(block, Figure) and getattr(block, "in_workbook", True):
            current.blocks.append(block)
    for sheet in sheets:
        sheet.blocks = _without_empty_sections(sheet.blocks)
    if any(isinstance(block, Figure) for block in document.blocks):
        sheets[0].blocks.append("The figures are on the page: write one with --out NAME.html.")
    return sheets


def _without_empty_sections(blocks: list[Block]) -> list[Block]:
    return [
        block
        for block, following in zip(blocks, [*blocks[1:], Heading("")], strict=False)
        if not (isinstance(block, Heading) and isinstance(following, Heading))
    ]


def _split_tables(document: Document) -> Iterator[str]:
    for name, table in document.data().items():
        if (parts := tables.sheets_needed(table.frame)) > 1:
            yield (
                f"The table '{name}' has {len(table.frame):,} rows, more than a sheet holds, "
                f"so it is spread over {parts} sheets."
            )
