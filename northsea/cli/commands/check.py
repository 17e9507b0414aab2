"""`northsea check`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from northsea.cli.options import data_option, set_option
from northsea.cli.output import echo
from northsea.errors import InputError, suggest
from northsea.inputs.bundled import bundled_data_sets, bundled_scenarios

if TYPE_CHECKING:
    from northsea.inputs.dataset import DataSet


@click.command("check")
@click.argument("path")
@data_option
@set_option
def command(path: str, data: str | None, settings: tuple[str, ...]) -> None:
    """Find errors and likely mistakes in a data set or scenario.

    PATH is a workbook, a folder of CSV files, a scenario file, a folder made by init, or a
    bundled name. Errors exit with 2; warnings alone exit with 0.
    """
    from northsea.analyses.plausibility import likely_mistakes
    from northsea.inputs.scenario_file import parse_settings
    from northsea.reports.text import paragraph
    from northsea.simulation.loading import load_inputs, open_data_set

    interaction = None
    if scenario := _scenario_at(path):
        inputs = load_inputs(scenario, parse_settings(settings), data)
        data_set, interaction = inputs.data, inputs.scenario.market.interaction
    elif data or settings:
        raise InputError(f"--data and --set change a scenario, and {path} is a data set.")
    else:
        data_set = open_data_set(path)

    warnings = likely_mistakes(data_set, interaction)
    for note in data_set.notes:
        echo(paragraph(note, "Note: "), err=True)
    for warning in warnings:
        echo(paragraph(warning, "Warning: "), err=True)
    echo(paragraph(_contents(data_set)))
    echo(f"{scenario or path}: no errors, {_counted(len(warnings), 'warning')}.")


def _scenario_at(path: str) -> str | None:
    """None if `path` is to be read as a data set."""
    from northsea.reports.starter import SCENARIO_FILE

    if path in bundled_data_sets():
        return None
    place = Path(path)
    if place.is_dir():
        made_by_init = (place / SCENARIO_FILE).is_file() and not any(place.glob("[sS]ettings.*"))
        return str(place / SCENARIO_FILE) if made_by_init else None
    # Notepad adds .txt unless it is told not to.
    if path in bundled_scenarios() or path.lower().endswith((".toml", ".toml.txt")):
        return path
    if not place.exists():
        hint = "" if place.suffix else suggest(path, [*bundled_data_sets(), *bundled_scenarios()])
        raise InputError(f"{path}: there is no such file, folder or bundled name. {hint}".strip())
    return None


def _contents(data: "DataSet") -> str:
    tables, settings = data.tables, data.settings
    countries = tables["segments"]["country"].nunique()
    return (
        f"Data set {settings['name']}, base year {settings['base_year']}, in "
        f"{settings['currency']}: {len(tables['species'])} species, "
        f"{_counted(len(tables['segments']), 'segment')} in "
        f"{_counted(countries, 'country', 'countries')}, "
        f"{_counted(len(tables['food_web']), 'food-web link')}. "
        f"Elasticities: {', '.join(tables['elasticities']['interaction'].unique())}."
    )


def _counted(count: int, one: str, many: str = "") -> str:
    return f"{count or 'no'} {one if count == 1 else many or one + 's'}"
