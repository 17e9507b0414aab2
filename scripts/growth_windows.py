"""How Table 4 depends on the years of the growth fit:  python -m scripts.growth_windows SOURCE"""

from pathlib import Path

import click

from northsea.analyses.comparison import PAPER_SCENARIOS, load_scenarios, run_scenarios
from northsea.inputs.data_sets.dataset import DataSet
from scripts import build_1997
from scripts.assembly import source_argument

# Every period that was tried before build_1997.GROWTH_YEARS was chosen.
WINDOWS = sorted(
    {
        *((first, first + 20) for first in (*range(1985, 1996), 1997)),
        *((first, 2007) for first in (1988, 1990, 1992, 1997)),
        *((1957, 2021), (1978, 1997), (1997, 2019)),
    }
)


@click.command()
@source_argument
def command(source: Path) -> None:
    """Print the present value of economic profit, in million EUR, for each period.

    The last row has the bundled period, and crew shares left as the accounts have them.
    """
    click.echo(f"{'years':16}{''.join(f'{name:>16}' for name in PAPER_SCENARIOS)}  paper's order")
    for first, last in WINDOWS:
        _print_row(f"{first}-{last}", build_1997.build(source, (first, last)))
    _print_row("crew unadjusted", build_1997.build(source, crews_paid_after_costs=()))


def _print_row(label: str, data: DataSet) -> None:
    summary = run_scenarios("compare", load_scenarios(PAPER_SCENARIOS, data=data)).summary
    substitute, none, complement = profits = summary["npv_economic_profit"] / 1e6
    cells = "".join(f"{profit:16,.0f}" for profit in profits)
    click.echo(f"{label:16}{cells}  {'yes' if none > substitute > complement else 'no'}")


if __name__ == "__main__":
    command()
