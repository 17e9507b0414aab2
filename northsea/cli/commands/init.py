"""`northsea init`."""

from pathlib import Path

import click

from northsea.cli.output import echo


@click.command("init")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--data",
    metavar="NAME_OR_PATH",
    default="north-sea-1997",
    show_default=True,
    help="The data set to fill the workbook from.",
)
def command(folder: Path, data: str) -> None:
    """Start a study with a workbook to edit and its scenario.

    Writes data.xlsx and scenario.toml in FOLDER, and never over a file that is there.
    """
    from northsea.reports.starter import DATA_FILE, SCENARIO_FILE, write_starter
    from northsea.simulation.loading import open_data_set

    write_starter(open_data_set(data), folder)
    scenario = str(folder / SCENARIO_FILE)
    typed = f'"{scenario}"' if " " in scenario else scenario
    echo(f"Wrote {folder / DATA_FILE}\nWrote {scenario}\n")
    echo(f"Edit them, then:\n  northsea check {typed}\n  northsea run {typed}")
