from pathlib import Path

import click

from northsea.cli.options import data_option, out_option
from northsea.cli.saving import Saving, file_option, save_option, starting_data
from northsea.errors import InputError


@click.command("calibrate")
@data_option
@file_option(
    "--catches",
    "Catches: country, gear, species, catch_t and, optionally, year and days. "
    "Default: the data set's own catches table.",
)
@file_option("--observed", "Stock series with biomass_t, for catches outside the base year.")
@save_option("calibrated-data.xlsx")
@out_option
def command(
    data: str | None,
    catches: Path | None,
    observed: Path | None,
    save: Path,
    outs: tuple[Path, ...],
) -> None:
    """Set catchability from observed catches and days.

    Writes a new data set, and a report that checks it by running the base year. The data set
    given with --data (default: north-sea-1997) is left as it is.
    """
    from northsea.analyses.estimation.calibration import calibrate
    from northsea.inputs.observed.observations import read_observations
    from northsea.reports.estimation.calibration import calibration_document

    if observed and not catches:
        raise InputError("--observed gives the biomass for other years' catches: add --catches.")
    old = starting_data(data)
    saving = Saving(save, outs, "calibrate", [old.path, catches, observed])
    given, notes = read_observations(catches=catches, observed=observed)
    new, findings = calibrate(old, given.get("catches"), given.get("observed"))
    warnings = [*old.notes, *notes, *findings.warnings]
    saving.deliver(new, calibration_document(old, findings.tables, warnings))
