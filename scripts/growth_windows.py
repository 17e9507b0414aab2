"""How Table 4 depends on the years of the growth fit:  python -m scripts.growth_windows SOURCE"""

from pathlib import Path

import click

from northsea.analyses.comparison import PAPER_SCENARIOS, load_scenarios, run_scenarios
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
    """Print each period's present value of economic profit, in million EUR."""
    click.echo(f"years     {' '.join(f'{name:>15}' for name in PAPER_SCENARIOS)}  paper's order")
    for first, last in WINDOWS:
        data = build_1997.build(source, (first, last))
        summary = run_scenarios("compare", load_scenarios(PAPER_SCENARIOS, data=data)).summary
        substitute, none, complement = profits = summary["npv_economic_profit"] / 1e6
        cells = " ".join(f"{profit:15,.0f}" for profit in profits)
        click.echo(f"{first}-{last} {cells}  {'yes' if none > substitute > complement else 'no'}")


if __name__ == "__main__":
    command()
