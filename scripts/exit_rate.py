"""Estimate fleet.exit_rate, and try it on 2020-2023:  python -m scripts.exit_rate SOURCE"""

from pathlib import Path

import click
import numpy as np
import pandas as pd

import northsea
from northsea.analyses.estimation.backtest import backtest
from northsea.fishery.accounts import economic_profit
from scripts import record
from scripts.accounts import BOATS, COSTS
from scripts.assembly import OPPORTUNITY_COST, source_argument
from scripts.series import read

YEARS = (2015, 2019)


def fleet_years(source: Path) -> pd.DataFrame:
    """boats, economic profit / revenue, and the next year's growth, where accounts are sound."""
    rows = read(source, "fleets/aer_pooled_accounts_2008_2022")
    rows["boat"] = rows.set_index(["gear_group", "length_class_m"]).index.map(BOATS.get)
    rows = rows[rows["year"].between(*YEARS) & rows["boat"].notna()]
    later = rows[["country", "boat", "year", "vessels"]].assign(year=rows["year"] - 1)
    rows = rows[~rows["imputation_suspected"]].merge(
        later, on=["country", "boat", "year"], suffixes=("", "_next")
    )
    cost = {name: rows[parts].sum(axis=1) for name, parts in COSTS.items()}
    capital = cost.pop("depreciation"), OPPORTUNITY_COST, cost.pop("capital_value")
    profit = economic_profit(rows["landings_income_eur"] - sum(cost.values()), *capital, 1)
    return rows[["country", "boat", "year"]].assign(
        boats=rows["vessels"],
        margin=profit / rows["landings_income_eur"],
        growth=rows["vessels_next"] / rows["vessels"] - 1,
    )


def exit_rate(rows: pd.DataFrame) -> tuple[float, float]:
    """growth = rate x margin in years of loss, weighted by boats. The rate and its error."""
    losing = rows[rows["margin"] < 0]
    boats, margin, growth = (losing[name] for name in ("boats", "margin", "growth"))
    spread = (boats * margin**2).sum()
    rate = (boats * margin * growth).sum() / spread
    variance = (boats * (growth - rate * margin) ** 2).sum() / (len(losing) - 1)
    return float(rate), float(np.sqrt(variance / spread))


def trial(source: Path, rates: list[float]) -> pd.DataFrame:
    """The back-test's MASE, with a row for each exit rate."""
    observed = record.record(source), record.days(source)
    scores = {
        rate: backtest(northsea.run("observed-2019", {"fleet.exit_rate": rate}), *observed)
        .tables["backtest_summary"]
        .set_index("measure")["mase"]
        for rate in rates
    }
    table = pd.DataFrame(scores).T.rename_axis("exit_rate")
    return table.assign(mean=table.mean(axis=1))


@click.command()
@source_argument
def command(source: Path) -> None:
    """Estimate the rate from STECF's accounts, and score observed-2019 without and with it."""
    rows = fleet_years(source)
    rate, error = exit_rate(rows)
    losing, gaining = rows[rows["margin"] < 0], rows[rows["margin"] >= 0]
    click.echo(losing.to_string(index=False, float_format="{:.3f}".format))
    click.echo(
        f"\nexit_rate {rate:.2f} (s.e. {error:.2f}), from {len(losing)} of {len(rows)} years"
    )
    drift = np.average(gaining["growth"], weights=gaining["boats"])
    click.echo(f"Fleets in profit changed by {drift:+.1%} a year.\n")
    click.echo(trial(source, [0.0, round(rate, 2)]).to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    command()
