"""A report as an Excel workbook."""

from northsea.reports.book import Book
from northsea.reports.document import Document, Heading
from northsea.reports.tables import add_data_sheets


def to_workbook(document: Document) -> bytes:
    book = Book(document.title)
    sheet = book.add_sheet("Overview")
    sheet.set_column(0, 0, 120)
    book.write(sheet, 0, 0, document.title, book.style(bold=True, font_size=16))
    texts = [each for each in document.blocks if isinstance(each, str | Heading)]
    for row, block in enumerate([*document.warnings, *texts], 2):
        text = block.title if isinstance(block, Heading) else block
        book.write(sheet, row, 0, text, book.style(text_wrap=True, bold=isinstance(block, Heading)))
    for name, table in document.data().items():
        add_data_sheets(book, name, table.frame, table.formats)
    return book.to_bytes()
