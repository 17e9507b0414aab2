from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from northsea.cli.options import out_option, set_option, vary_option
from northsea.cli.output import Outputs, echo
from northsea.cli.progress import progress_bar


@click.command("theory")
@click.argument("model")
@click.option(
    "--params",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Parameters in a .json or .toml file. --set wins over it.",
)
@set_option
@vary_option
@out_option
@click.option("--list", "listing", is_flag=True, help="List the model's parameters and stop.")
def command(
    model: str,
    params: Path | None,
    settings: tuple[str, ...],
    vary: tuple[str, ...],
    outs: tuple[Path, ...],
    listing: bool,
) -> None:
    """Solve a small aquaculture-fishery model.

    \b
    MODEL is one of:
      feed-fishery    farms feed their fish on the prey of a wild food fish
      ranching        boats catch released and wild salmon together
      labour-area     farms and boats compete for labour and sea area
      externalities   farms lower a fishery's capacity, growth or catchability

    --vary also takes a range: price=2..10 for 21 values, or price=2..10:0.5 for a step.
    """
    from northsea.inputs.scenarios.files import parse_settings
    from northsea.inputs.scenarios.variations import parse_variations
    from northsea.theory.api import run_sweep, solve
    from northsea.theory.catalogue import find_model

    name = find_model(model).name
    if listing:
        _list(name)
        return
    overrides, varied = parse_settings(settings), parse_variations(vary)
    outputs = Outputs(outs, f"{name}-sweep" if vary else name, [params] if params else [])
    if varied:
        result = run_sweep(name, varied, overrides, params, _with_progress)
    else:
        result = solve(name, overrides, params=params)
    figures = any(path.suffix.lower() in (".html", ".xlsx") for path in outputs.paths)
    outputs.deliver(result._as_document(figures))


def _with_progress(points: list[Any]) -> Iterator[Any]:
    with progress_bar(len(points), "point") as bar:
        for point in points:
            yield point
            bar.update()


def _list(model: str) -> None:
    from northsea.reports.document import Table
    from northsea.reports.text import table_text
    from northsea.theory import parameters

    table = parameters(model)
    defaults = ["" if each is None else str(each).removesuffix(".0") for each in table["default"]]
    columns = ["parameter", "symbol", "default", "source", "range"]
    echo(table_text(Table("", table.assign(default=defaults)[columns])))
