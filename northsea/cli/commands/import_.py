"""`northsea import`."""

from pathlib import Path

import click

from northsea.cli.output import Outputs, echo
from northsea.errors import InputError
from northsea.files import check_file, write_file


@click.command("import")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--stock",
    "stocks",
    multiple=True,
    metavar="CODE[=NAME]",
    help="Keep this ICES stock or assessment key, and call it NAME. * matches anything. Stocks "
    "given one name are added up. Repeatable. Default: every stock.",
)
@click.option(
    "--segment",
    "segments",
    multiple=True,
    metavar="WORDS",
    help='Keep the STECF segments whose names have these words, such as "NLD TBB". Repeatable. '
    "Default: every segment.",
)
@click.option(
    "--year",
    type=int,
    help="The year of the fleet accounts and of the stock summary. Default: the last one.",
)
@click.option(
    "--out",
    "outs",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Write .xlsx, .html or .json, one table as .csv, or with no ending a folder of CSV "
    "files. Repeatable. Default: a workbook and a page under reports/.",
)
def command(
    files: tuple[Path, ...],
    stocks: tuple[str, ...],
    segments: tuple[str, ...],
    year: int | None,
    outs: tuple[Path, ...],
) -> None:
    """Turn ICES and STECF downloads into our tables.

    ICES Stock Assessment Graphs give `observed`, the series that fit and hindcast read. STECF's
    fleet-segment table gives rows for a data set's `segments`. FILES are CSV files or workbooks.
    """
    from northsea.inputs.downloads import read_downloads
    from northsea.reports.imported import import_document
    from northsea.reports.tables import to_csv

    single_tables = [path for path in outs if path.suffix.lower() == ".csv"]
    outputs = Outputs([path for path in outs if path not in single_tables], "import", files)
    outputs.paths = [path for path in outputs.paths if path in outs or not outs]
    for path in single_tables:
        check_file(path, files)
    names = {code.strip(): name.strip() for code, _, name in (s.partition("=") for s in stocks)}
    imported = read_downloads(files, names, segments, year)
    tables = [frame for name, frame in imported.tables.items() if name != "stocks"]
    if single_tables and len(tables) > 1:
        raise InputError(
            f"{single_tables[0]}: one CSV file cannot hold both stocks and fleets. "
            "Give --out a folder or a workbook."
        )
    outputs.deliver(import_document(imported))
    for path in single_tables:
        write_file(path, to_csv(tables[0]), files)
        echo(f"Wrote {path}")
