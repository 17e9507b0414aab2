"""Write the series that `fit` and `hindcast` read:  python -m scripts.write_observed SOURCE OUT"""

from pathlib import Path

import click

from northsea.files import write_folder
from northsea.reports.tables import to_csv
from scripts import record
from scripts.assembly import source_argument
from scripts.series import predation_series, price_series, salmon_series, stock_series

PROJECT = Path(__file__).resolve().parent.parent


@click.command()
@source_argument
@click.argument("out", type=click.Path(file_okay=False, path_type=Path))
@click.option("--money-of", default=1997, show_default=True, help="The year of the salmon prices.")
def command(source: Path, out: Path, money_of: int) -> None:
    """Write each series as a CSV file to the folder OUT."""
    if out.resolve().is_relative_to(PROJECT):
        raise click.UsageError("The series are not ours to ship: put OUT outside the project.")
    tables = {
        "stocks.csv": stock_series(source),
        "predation.csv": predation_series(source),
        "salmon.csv": salmon_series(source, money_of),
        "prices.csv": price_series(source),
        "at_age.csv": record.at_age(source),
        "record.csv": record.record(source),
        "days.csv": record.days(source),
    }
    write_folder(out, {name: to_csv(table) for name, table in tables.items()}, ())
    click.echo(f"Wrote {out}")


if __name__ == "__main__":
    command()
