from pathlib import Path

import click

from northsea.cli.options import data_option, out_option, set_option
from northsea.cli.output import Outputs


@click.command("run")
@click.argument("scenario")
@data_option
@set_option
@out_option
def command(
    scenario: str, data: str | None, settings: tuple[str, ...], outs: tuple[Path, ...]
) -> None:
    """Run one scenario.

    SCENARIO is a bundled name (see `northsea list`) or a TOML file.
    """
    from northsea.analyses.comparison import load_scenarios, run_scenarios
    from northsea.inputs.scenarios.files import parse_settings

    (inputs,) = load_scenarios([scenario], parse_settings(settings), data)
    outputs = Outputs(outs, inputs.scenario.name, inputs.files)
    outputs.deliver(run_scenarios("run", [inputs]))
