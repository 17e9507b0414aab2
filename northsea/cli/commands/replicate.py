from pathlib import Path

import click

from northsea.cli.options import data_option, out_option, set_option
from northsea.cli.output import Outputs


@click.command("replicate")
@data_option
@set_option
@out_option
def command(data: str | None, settings: tuple[str, ...], outs: tuple[Path, ...]) -> None:
    """Score the model against the 1999 paper's findings."""
    from northsea.analyses.replication import load_replication, replicate
    from northsea.inputs.scenarios.files import parse_settings
    from northsea.reports.replication import replication_document

    inputs = load_replication(parse_settings(settings), data)
    outputs = Outputs(outs, "replicate", [path for each in inputs for path in each.files])
    outputs.deliver(replication_document(replicate(inputs)))
