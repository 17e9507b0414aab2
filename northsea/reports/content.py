"""The managers' report on a set of results."""

from northsea.reports.document import Document, Table
from northsea.results import Results


def describe(results: Results) -> Document:
    return Document(
        f"northsea {results.kind}",
        [Table(name, frame, shown=name == "summary") for name, frame in results.tables.items()],
        inputs=[file for each in results.inputs for file in each.files],
    )
