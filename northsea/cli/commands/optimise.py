from pathlib import Path

import click

from northsea.cli.options import data_option, out_option, set_option
from northsea.cli.output import Outputs, echo
from northsea.cli.progress import progress_bar


@click.command("optimise")
@click.argument("scenario")
@data_option
@set_option
@out_option
@click.option(
    "--plan",
    type=click.Path(path_type=Path),
    help="Where to write the plan, as a .toml scenario file. Default: beside the first report.",
)
def command(
    scenario: str,
    data: str | None,
    settings: tuple[str, ...],
    outs: tuple[Path, ...],
    plan: Path | None,
) -> None:
    """Find the best TAC path.

    SCENARIO is a bundled name or a TOML file, and is the baseline. Its [optimise] keys give the
    objective and the limits, such as --set optimise.objective=welfare or
    --set optimise.max_tac_change=0.15.
    """
    from northsea.analyses.comparison import load_scenarios
    from northsea.analyses.optimisation.api import run_optimisation
    from northsea.analyses.optimisation.plan_file import check_plan_file, write_plan
    from northsea.inputs.scenarios.files import parse_settings

    (inputs,) = load_scenarios([scenario], parse_settings(settings), data)
    outputs = Outputs(outs, f"{inputs.scenario.name}-plan", inputs.files)
    first = outputs.paths[0]
    plan = plan or first.with_name(f"{first.stem.removesuffix('-plan')}-plan.toml")
    check_plan_file(plan, inputs)

    with progress_bar(None, " steps") as bar:

        def show(doing: str) -> None:
            bar.set_description_str(doing, refresh=False)
            bar.update()

        results = run_optimisation(inputs, show)
    try:
        outputs.deliver(results)
    finally:
        # A workbook that is open in Excel must not cost the user the plan.
        write_plan(results.inputs[-1], plan)
        echo(f"Wrote {plan}")
