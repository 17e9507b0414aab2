"""`northsea init`."""

from pathlib import Path

import click
from click.core import ParameterSource

from northsea.cli.output import echo
from northsea.errors import InputError


@click.command("init")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--data",
    metavar="NAME_OR_PATH",
    default="north-sea-1997",
    show_default=True,
    help="The data set to fill the workbook from.",
)
@click.option(
    "--blank",
    is_flag=True,
    help="For your own fishery: an empty workbook of just the tables that the policy model needs.",
)
@click.pass_context
def command(context: click.Context, folder: Path, data: str, blank: bool) -> None:
    """Start a study with a workbook to edit and its scenario.

    Writes data.xlsx and scenario.toml in FOLDER, and never over a file that is there.
    """
    from northsea.reports.data_sets.starter import (
        DATA_FILE,
        SCENARIO_FILE,
        write_blank,
        write_starter,
    )
    from northsea.simulation.loading import open_data_set

    if not blank:
        write_starter(open_data_set(data), folder)
    elif context.get_parameter_source("data") == ParameterSource.DEFAULT:
        write_blank(folder)
    else:
        raise InputError(
            "--blank leaves the workbook empty, and --data fills it. Give one of them."
        )
    scenario = str(folder / SCENARIO_FILE)
    typed = f'"{scenario}"' if " " in scenario else scenario
    echo(f"Wrote {folder / DATA_FILE}\nWrote {scenario}\n")
    first = "Fill in the workbook; check says what is left" if blank else "Edit them, then"
    echo(f"{first}:\n  northsea check {typed}\n  northsea run {typed}")
