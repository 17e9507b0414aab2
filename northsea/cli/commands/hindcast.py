from dataclasses import replace
from pathlib import Path

import click
from click.core import ParameterSource

from northsea.cli.options import data_option, out_option, set_option
from northsea.cli.output import Outputs
from northsea.cli.progress import progress_bar
from northsea.cli.saving import file_option


@click.command("hindcast")
@click.argument("scenario", default="substitute")
@file_option("--observed", "Stock series: year, species, biomass_t, catch_t, landings_t.")
@file_option("--predation", "Also try a food web, from: year, predator, prey, eaten_t.")
@file_option("--salmon", "Salmon series to set the run against: year, production_t.")
@file_option("--at-age", "Series at age, to project SSB from: year, species, age and more.")
@file_option("--record", "To score the run on: year, species, ssb_t, fbar, landings_t, price.")
@file_option("--days", "To score the run's effort on: year, country, gear, days.")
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
    observed: Path | None,
    predation: Path | None,
    salmon: Path | None,
    at_age: Path | None,
    record: Path | None,
    days: Path | None,
    horizon: int,
    score_from: int | None,
    data: str | None,
    settings: tuple[str, ...],
    outs: tuple[Path, ...],
) -> None:
    """Test the model against the record.

    With --observed: fits stock growth to the years up to each origin, projects with the observed
    catches, and scores the biomass against a forecast of no change. Then runs SCENARIO (default:
    substitute) and sets it beside the observed biomass, landings and salmon output.

    With --at-age: projects SSB from each origin, with F held and with the observed catches.

    With --record or --days: scores the SSB, F, landings, days and prices of SCENARIO, such as
    observed-2019, against no change and against the paper's model given the same TACs.
    """
    from northsea.analyses.comparison import load_scenarios, run_scenarios
    from northsea.analyses.estimation.backtest import backtest
    from northsea.analyses.estimation.forecasts_at_age import hindcast_at_age
    from northsea.analyses.estimation.hindcast import hindcast
    from northsea.analyses.estimation.record import against_record
    from northsea.analyses.estimation.revision import Findings
    from northsea.inputs.observed.observations import read_observations
    from northsea.inputs.scenarios.files import parse_settings
    from northsea.reports.estimation.hindcast import hindcast_document

    paths = {"observed": observed, "predation": predation, "salmon": salmon}
    paths |= {"at_age": at_age, "record": record, "days": days}
    _check_options({name for name, path in paths.items() if path})
    (inputs,) = load_scenarios([scenario], parse_settings(settings), data)
    files = [*inputs.files, *filter(None, paths.values())]
    outputs = Outputs(outs, "hindcast", files)
    given, notes = read_observations(**paths)
    findings = Findings(warnings=[*inputs.data.notes, *notes])
    if observed or record or days:
        run = run_scenarios("run", [inputs])
    if record or days:
        findings |= backtest(run, given.get("record"), given.get("days"))
    if at_age:
        with progress_bar(given["at_age"]["species"].nunique(), "stock") as bar:
            findings |= hindcast_at_age(
                given["at_age"], inputs.data, horizon, score_from, bar.update
            )
    if observed:
        series = given["observed"]
        with progress_bar(series["year"].nunique(), "origin") as bar:
            findings |= hindcast(series, given.get("predation"), horizon, score_from, bar.update)
        findings |= against_record(run, series, given.get("salmon"))
    name = inputs.scenario.name
    report = hindcast_document(inputs.data, name, findings.tables, findings.warnings)
    outputs.deliver(replace(report, inputs=files))


def _check_options(files: set[str]) -> None:
    """Refuses an option that the given files leave with nothing to act on."""
    if not files & {"observed", "at_age", "record", "days"}:
        raise click.UsageError("Missing option '--observed', '--at-age', '--record' or '--days'.")
    rolling, running = ("observed", "at_age"), ("observed", "record", "days")
    needs: dict[str, tuple[str, ...]] = {
        "predation": ("observed",),
        "salmon": ("observed",),
        "settings": running,
    }
    needs |= {"horizon": rolling, "score_from": rolling}
    context = click.get_current_context()
    flags = {each.name: each.opts[0] for each in context.command.params}
    for name, wanted in needs.items():
        typed = context.get_parameter_source(name) == ParameterSource.COMMANDLINE
        if typed and files.isdisjoint(wanted):
            others = " or ".join(flags[each] for each in wanted)
            raise click.UsageError(f"{flags[name]} has no effect without {others}.")
