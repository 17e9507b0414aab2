from dataclasses import replace
from pathlib import Path

import click

from northsea.cli.options import data_option, out_option, set_option
from northsea.cli.output import Outputs
from northsea.cli.progress import progress_bar
from northsea.cli.saving import file_option


@click.command("hindcast")
@click.argument("scenario", default="substitute")
@file_option("--observed", "Stock series: year, species, biomass_t, catch_t, landings_t.", True)
@file_option("--predation", "Also try a food web, from: year, predator, prey, eaten_t.")
@file_option("--salmon", "Salmon series to set the run against: year, production_t.")
@click.option(
    "--horizon",
    type=click.IntRange(1, 20),
    default=5,
    show_default=True,
    help="Project up to this many years.",
)
@click.option(
    "--score-from",
    type=int,
    metavar="YEAR",
    help="Choose the variant on years up to this one, and score it from here on. "
    "Default: the middle origin.",
)
@data_option
@set_option
@out_option
def command(
    scenario: str,
    observed: Path,
    predation: Path | None,
    salmon: Path | None,
    horizon: int,
    score_from: int | None,
    data: str | None,
    settings: tuple[str, ...],
    outs: tuple[Path, ...],
) -> None:
    """Test the model against the record.

    Fits stock growth to the years up to each origin, projects with the observed catches, and
    scores the biomass against a forecast of no change. Then runs SCENARIO (default: substitute)
    and sets it beside the observed biomass, landings and salmon output.
    """
    from northsea.analyses.comparison import load_scenarios, run_scenarios
    from northsea.analyses.estimation.hindcast import hindcast
    from northsea.analyses.estimation.record import against_record
    from northsea.inputs.observations import read_observations
    from northsea.inputs.scenario_file import parse_settings
    from northsea.reports.estimation.hindcast import hindcast_document

    (inputs,) = load_scenarios([scenario], parse_settings(settings), data)
    files = [*inputs.files, *filter(None, [observed, predation, salmon])]
    outputs = Outputs(outs, "hindcast", files)
    given, notes = read_observations(observed=observed, predation=predation, salmon=salmon)
    series = given["observed"]
    with progress_bar(series["year"].nunique(), "origin") as bar:
        findings = hindcast(series, given.get("predation"), horizon, score_from, bar.update)
    findings |= against_record(run_scenarios("run", [inputs]), series, given.get("salmon"))
    warnings = [*inputs.data.notes, *notes, *findings.warnings]
    report = hindcast_document(inputs.data, inputs.scenario.name, findings.tables, warnings)
    outputs.deliver(replace(report, inputs=files))
