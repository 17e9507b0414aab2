from typing import Any

import click

from northsea.cli.draws import draw_options, run_and_report


@click.command("ensemble")
@click.argument("scenarios", nargs=-1, required=True, metavar="SCENARIO...")
@click.option(
    "--draws",
    type=click.IntRange(min=1),
    default=200,
    show_default=True,
    help="Runs of each scenario. Use 1,000 or more to judge a 5% risk.",
)
@draw_options
def command(draws: int, seed: int, **options: Any) -> None:
    """Put ranges, risks and chances on scenarios.

    Each SCENARIO is a bundled name or a TOML file, and the first is the baseline. All meet the
    same luck in each draw. An interrupted run resumes when the same command is given again.
    """
    from northsea.analyses.uncertainty.ensemble import run_ensemble

    run_and_report(
        "ensemble", lambda inputs, how: run_ensemble(inputs, draws, seed, how), **options
    )
