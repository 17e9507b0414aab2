from pathlib import Path

import click

from northsea.cli.options import data_option, set_option
from northsea.cli.output import DEFAULT_FOLDER, echo
from northsea.errors import InputError


@click.command("export")
@click.argument("scenario", default="substitute")
@click.option("--year", type=int, help="Default: the base year.")
@click.option(
    "--problem", type=click.Choice(["harvest", "price"]), default="harvest", show_default=True
)
@data_option
@set_option
@click.option(
    "--out",
    "outs",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Write .lp, .mps, .gms or .nl. Repeatable. Default: one file under reports/.",
)
def command(
    scenario: str,
    year: int | None,
    problem: str,
    data: str | None,
    settings: tuple[str, ...],
    outs: tuple[Path, ...],
) -> None:
    """Write one year's problem for GAMS or another solver.

    The harvest problem is at that year's final prices, and the price problem at its final landings.
    """
    from northsea.analyses.export import (
        export_faults,
        is_nonlinear,
        objective_notes,
        problem_text,
        year_problem,
    )
    from northsea.files import check_file, write_file
    from northsea.inputs.scenarios.files import parse_settings
    from northsea.reports.text import paragraph
    from northsea.simulation.loading import load_inputs

    inputs = load_inputs(scenario, parse_settings(settings), data)
    year = inputs.data.settings["base_year"] if year is None else year
    ending = "gms" if is_nonlinear(inputs.scenario, problem) else "lp"
    paths = outs or (DEFAULT_FOLDER / f"{problem}-{year}.{ending}",)
    if faults := export_faults(inputs, problem, year, paths):
        raise InputError(*faults)
    for path in paths:
        check_file(path, inputs.files)

    model, objective, simulated = year_problem(inputs, problem, year)
    if not simulated.converged:
        echo(f"Warning: harvest and prices did not settle in {year}.", err=True)
    echo(f"Optimal objective of the {year} {problem} problem: {objective:.10g}")
    for note in objective_notes(inputs.scenario, problem, objective, simulated, paths):
        echo(paragraph(note))
    for path in paths:
        write_file(path, problem_text(model, path.suffix), inputs.files)
        echo(f"Wrote {path}")
