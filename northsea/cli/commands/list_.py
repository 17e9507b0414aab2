import textwrap

import click

from northsea.cli.output import echo
from northsea.inputs.bundled import bundled_data_sets, bundled_scenarios


@click.command("list")
def command() -> None:
    """List the bundled scenarios and data sets."""
    from northsea.inputs.reader import read_data_set
    from northsea.inputs.scenario_file import merge_layers, read_layers

    echo("Scenarios")
    for name in bundled_scenarios():
        scenario = merge_layers(read_layers(name, {}))
        _entry(name, f"{scenario.description} [{scenario.data}]")
    echo("\nData sets")
    for name, path in bundled_data_sets().items():
        data = read_data_set(path)
        size = f"{len(data.tables['species'])} species, {len(data.tables['segments'])} segments."
        _entry(name, f"{size} {data.settings['note']}")


def _entry(name: str, text: str) -> None:
    wrapper = textwrap.TextWrapper(100, f"  {name:<20} ", " " * 23, break_on_hyphens=False)
    echo(wrapper.fill(text))
