"""Options that several commands share."""

from pathlib import Path

import click

data_option = click.option(
    "--data",
    metavar="NAME_OR_PATH",
    help="A bundled data set, a folder of CSV files or a workbook.",
)
set_option = click.option(
    "--set", "settings", multiple=True, metavar="KEY=VALUE", help="Override a key. Repeatable."
)
vary_option = click.option(
    "--vary", multiple=True, metavar="KEY=A,B,C", help="Run every combination. Repeatable."
)
out_option = click.option(
    "--out",
    "outs",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Write .xlsx, .html or .json, or with no ending a folder of CSV files. Repeatable. "
    "Default: a workbook and a page under reports/.",
)
workers_option = click.option(
    "--workers",
    type=click.IntRange(min=1),
    help="Processes to use. Default: one for each core.",
)
