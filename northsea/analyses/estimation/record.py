"""A whole run of the model beside what happened."""

import pandas as pd

from northsea.analyses.estimation.hindcast import mase
from northsea.analyses.estimation.revision import Findings, other_biomass, spelt_as
from northsea.inputs.data_sets.schema import SALMON_GOOD
from northsea.results import Results

SUBJECT = ["measure", "species"]
_LANDINGS_TOLERANCE = 0.05


def against_record(
    run: Results, series: pd.DataFrame, salmon: pd.DataFrame | None = None
) -> Findings:
    """Biomass, landings and salmon output, scored against staying at the base year's."""
    series = series.assign(species=spelt_as(series["species"], run.species["species"]))
    farmed = run.years[["year"]].assign(production_t=run.years["salmon_production_t"])
    modelled = _long(run.species, farmed, "modelled_t")
    record = modelled.merge(_long(series, salmon, "observed_t"), how="left")
    record = record[record.groupby(SUBJECT)["observed_t"].transform("count") > 0]

    base_year = run.years["year"].min()
    base = record[record["year"] == base_year].set_index(SUBJECT)
    # Where the base year was not observed, the data set's own figure is the start.
    start_t = base["observed_t"].fillna(base["modelled_t"]).rename("no_change_t")
    later = record[record["year"] > base_year].dropna().join(start_t, on=SUBJECT)
    unsettled = run.years.loc[~run.years["converged"], "year"]
    warnings = [f"The run's harvest and prices did not settle in {year}." for year in unsettled]
    advice = "The run starts from the data set's, so part of its error is that gap."
    warnings += other_biomass(run.inputs[0].data, series, advice)
    landed = base.reset_index().query("measure == 'landings_t'")
    gap = (landed["observed_t"] - landed["modelled_t"]).abs()
    if apart := list(landed.loc[gap > _LANDINGS_TOLERANCE * landed["observed_t"], "species"]):
        warnings.append(
            f"The series and the run already differ in their {base_year} landings of "
            f"{', '.join(apart)}. Does the series cover just the modelled fleets?"
        )
    if later.empty:
        return Findings(
            warnings=[
                f"The series has none of the data set's species after {base_year} in the years "
                "run, so the run is not set against the record."
            ]
        )
    scores = mase(later.rename(columns={"modelled_t": "forecast_t"}), SUBJECT)
    final = later.groupby(SUBJECT, sort=False)[["year", "observed_t", "modelled_t"]].last()
    scores = scores.rename(columns={"forecasts": "years"}).join(final, on=SUBJECT)
    return Findings({"record_scores": scores, "record": record.reset_index(drop=True)}, warnings)


def _long(stocks: pd.DataFrame, salmon: pd.DataFrame | None, name: str) -> pd.DataFrame:
    parts = [stocks.melt(["year", "species"], ["biomass_t", "landings_t"], "measure", name)]
    if salmon is not None:
        farmed = salmon.assign(species=SALMON_GOOD)
        parts.append(farmed.melt(["year", "species"], ["production_t"], "measure", name))
    return pd.concat(parts, ignore_index=True)
