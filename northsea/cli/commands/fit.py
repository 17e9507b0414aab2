import math
import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from northsea.cli.options import data_option, out_option
from northsea.cli.output import Outputs
from northsea.cli.saving import Saving, file_option, save_option, starting_data
from northsea.errors import InputError, suggest

if TYPE_CHECKING:
    from northsea.analyses.estimation.revision import Findings


@click.command("fit")
@data_option
@file_option("--observed", "Stock series: year, species, biomass_t, catch_t.")
@file_option("--predation", "Renew the food web from: year, predator, prey, eaten_t.")
@file_option("--salmon", "Salmon series: year, production_t, price and, if known, cost.")
@file_option("--prices", "Price series: year, species, price, supply_t and, if several, place.")
@click.option("--years", metavar="FIRST-LAST", help="Fit to these years only. Default: all.")
@click.option(
    "--hold",
    "holds",
    multiple=True,
    metavar="COEFFICIENT=VALUE",
    help="Hold a salmon coefficient fixed, such as price_coefficient=0.1. Repeatable.",
)
@click.option(
    "--growth-prior",
    "priors",
    multiple=True,
    metavar="SPECIES=RATE",
    help="Centre a stock's prior for growth_rate here, such as redfish=0.06. Repeatable. "
    "Default: 0.6.",
)
@save_option("fitted-data.xlsx")
@out_option
def command(
    data: str | None,
    observed: Path | None,
    predation: Path | None,
    salmon: Path | None,
    prices: Path | None,
    years: str | None,
    holds: tuple[str, ...],
    priors: tuple[str, ...],
    save: Path,
    outs: tuple[Path, ...],
) -> None:
    """Fit stock growth, salmon supply and price flexibilities to observed series.

    Writes a new data set with the estimates and their uncertainty, and a report. The data set
    given with --data (default: north-sea-1997) is left as it is. Flexibilities are keys of a
    scenario, so --prices alone writes only the report, which has the lines to copy.
    """
    from northsea.analyses.estimation.refit import refit_stocks
    from northsea.analyses.estimation.revision import Findings
    from northsea.analyses.estimation.supply import refit_salmon
    from northsea.inputs.observed.observations import read_observations
    from northsea.reports.estimation.fit import fit_document
    from northsea.reports.estimation.flexibility import flexibility_blocks

    if not (observed or salmon or prices):
        raise InputError(
            "There is nothing to fit. Give a file to --observed, --salmon or --prices."
        )
    if predation and not observed:
        raise InputError("--predation needs --observed, for the predators' biomass.")
    if holds and not salmon:
        raise InputError("--hold fixes a salmon coefficient, so it needs --salmon.")
    if priors and not observed:
        raise InputError("--growth-prior is for a stock's growth, so it needs --observed.")
    period, held, rates = _period(years), _held(holds), _prior_rates(priors)
    if prices and not (observed or salmon):
        _fit_prices_alone(prices, period, outs)
        return
    old = new = starting_data(data)
    saving = Saving(save, outs, "fit", [old.path, observed, predation, salmon, prices])
    given, notes = read_observations(observed=observed, predation=predation, salmon=salmon)

    findings = Findings(warnings=[*old.notes, *notes])
    if observed:
        new, found = refit_stocks(new, given["observed"], given.get("predation"), period, rates)
        findings |= found
    if salmon:
        new, found = refit_salmon(new, given["salmon"], held, period)
        findings |= found
    if prices:
        findings |= _flexibilities(prices, period)
    report = fit_document(old, findings.tables, findings.warnings)
    if prices:
        report = replace(report, blocks=[*flexibility_blocks(findings.tables), *report.blocks])
    saving.deliver(new, report)


def _flexibilities(prices: Path, period: range | None) -> "Findings":
    from northsea.analyses.estimation.flexibility import fit_flexibilities
    from northsea.analyses.estimation.revision import Findings
    from northsea.inputs.observed.prices import read_prices

    series, notes = read_prices(prices)
    return Findings(warnings=notes) | fit_flexibilities(series, period)


def _fit_prices_alone(prices: Path, period: range | None, outs: tuple[Path, ...]) -> None:
    from northsea.reports.estimation.flexibility import flexibility_document

    for name in ("data", "save"):
        if click.get_current_context().get_parameter_source(name) != ParameterSource.DEFAULT:
            raise InputError(f"--prices alone reads and writes no data set, so leave out --{name}.")
    outputs = Outputs(outs, "flexibilities", [prices])
    findings = _flexibilities(prices, period)
    report = flexibility_document(findings.tables, findings.warnings)
    outputs.deliver(replace(report, inputs=[prices]))


def _period(years: str | None) -> range | None:
    if years is None:
        return None
    match = re.fullmatch(r"\s*(\d{4})\s*[-:\u2013]\s*(\d{4})\s*", years)
    if not match or int(match[1]) >= int(match[2]):
        raise InputError(f"--years {years}: give a first and a later last year, as in 1990-2007.")
    return range(int(match[1]), int(match[2]) + 1)


def _prior_rates(priors: tuple[str, ...]) -> dict[str, float]:
    rates = {}
    for prior in priors:
        match = re.fullmatch(r"\s*(.+?)\s*=\s*(\d*\.?\d+)\s*", prior)
        if not match or match[1] in rates:
            raise InputError(f"--growth-prior {prior}: give a stock one rate, as in redfish=0.06.")
        rates[match[1]] = float(match[2])
    return rates


def _held(holds: tuple[str, ...]) -> dict[str, float]:
    from salmon.estimation import COEFFICIENTS

    held = {}
    for hold in holds:
        name, _, text = (part.strip() for part in hold.partition("="))
        if name not in COEFFICIENTS:
            raise InputError(f"--hold {hold}: no such coefficient. {suggest(name, COEFFICIENTS)}")
        if name in held:
            raise InputError(f"--hold gives {name} twice.")
        try:
            held[name] = float(text)
        except ValueError:
            held[name] = math.nan
        if not math.isfinite(held[name]):
            raise InputError(f"--hold {hold}: give a number, as in {name}=0.1.")
    return held
