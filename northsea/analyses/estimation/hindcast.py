"""Project from each past year with the observed catches, and score against no change."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from northsea.analyses.estimation.forecasts import SHORTEST_WINDOW, History, projections
from northsea.analyses.estimation.growth import FEWEST_STEPS, check_units
from northsea.analyses.estimation.revision import Findings, spelt_as
from northsea.errors import InputError
from northsea.inputs.observed.series_checks import series_doubts

CASE = ["species", "origin", "horizon"]
# A score from fewer origins than this in a period is mostly luck, and would weigh as much as any.
FEWEST_ORIGINS = 5


def hindcast(
    series: pd.DataFrame,
    predation: pd.DataFrame | None = None,
    horizon: int = 5,
    score_from: int | None = None,
    on_origin: Callable[[], object] | None = None,
) -> Findings:
    """Chooses a variant on forecasts of years up to `score_from`, and scores origins from then.

    `score_from` defaults to the median origin.
    """
    series = series.assign(species=spelt_as(series["species"]))
    warnings = check_units(series) + series_doubts(series)
    if predation is not None:
        named = {
            role: spelt_as(predation[role], series["species"]) for role in ("predator", "prey")
        }
        predation = predation.assign(**named)
        if unknown := sorted({*named["predator"], *named["prey"]} - set(series["species"])):
            warnings.append(f"Predation that involves these is left out: {', '.join(unknown)}.")
    forecasts = rolling_forecasts(series, predation, horizon, on_origin)
    first, last = forecasts["origin"].agg(["min", "max"])
    split = int(forecasts["origin"].median()) if score_from is None else score_from
    if not first < split <= last:
        raise InputError(
            f"Origins run from {first} to {last}. Scoring from {split} leaves none to choose a "
            "variant on, or none to score it on."
        )
    # A forecast that straddles the split would let the choice see scored years.
    forecasts["period"] = np.select(
        [forecasts["year"] <= split, forecasts["origin"] >= split], ["early", "late"], "neither"
    )
    used = forecasts[forecasts["period"] != "neither"]
    scores = mase(used, ["period", "variant", "species"])
    scores["in_headline"] = _well_tried(used, scores, split, warnings)
    variants = _variants(scores[scores["in_headline"]])
    tables = {
        "variants": variants.assign(score_from=split),
        "scores": scores,
        "scores_by_horizon": mase(used, ["period", "variant", "species", "horizon"]),
        "forecasts": forecasts,
    }
    late = set(used.loc[used["period"] == "late", "species"])
    if unscored := [name for name in series["species"].unique() if name not in late]:
        warnings.append(
            f"Not scored, for too few years with biomass_t and catch_t: {', '.join(unscored)}."
        )
    return Findings(tables, warnings)


def rolling_forecasts(
    series: pd.DataFrame,
    predation: pd.DataFrame | None,
    horizon: int,
    on_origin: Callable[[], object] | None = None,
) -> pd.DataFrame:
    """Every variant's forecasts, for the cases that were observed and that all can forecast."""
    parts: list[pd.DataFrame] = []
    for origin in np.unique(series["year"]):
        parts += _from_origin(History.at(int(origin), series, predation), series, horizon)
        if on_origin:
            on_origin()
    if parts:
        rows = pd.concat(parts, ignore_index=True)
        rows = rows[rows.notna().all(axis=1).groupby([rows[key] for key in CASE]).transform("all")]
    if not parts or rows.empty:
        raise InputError(
            f"The observed series is too short. A forecast needs biomass_t and catch_t for "
            f"{FEWEST_STEPS} of the {SHORTEST_WINDOW} years before its origin, and a later "
            "biomass_t to be scored on."
        )
    return rows.reset_index(drop=True)


def mase(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Mean absolute error over that of no change, on the same cases. Below 1 is better."""
    errors = rows.assign(
        error_t=(rows["forecast_t"] - rows["observed_t"]).abs(),
        no_change_error_t=(rows["no_change_t"] - rows["observed_t"]).abs(),
    ).groupby(by, sort=False)
    table = errors[["error_t", "no_change_error_t"]].mean()
    table.insert(0, "forecasts", errors.size())
    table["mase"] = table["error_t"] / table["no_change_error_t"].where(lambda error: error > 0)
    return table.reset_index()


def _from_origin(history: History, series: pd.DataFrame, horizon: int) -> Iterator[pd.DataFrame]:
    if not (species := history.species):
        return
    years = history.origin + np.arange(horizon + 1)
    biomass_t, catch_t = (
        series.pivot(index="year", columns="species", values=column)
        .reindex(index=years, columns=species)
        .to_numpy(float)
        for column in ("biomass_t", "catch_t")
    )
    for name, path_t in projections(history, biomass_t[0], catch_t[:-1]).items():
        yield pd.DataFrame(
            {
                "variant": name,
                "species": np.tile(species, horizon),
                "origin": history.origin,
                "horizon": np.repeat(years[1:] - history.origin, len(species)),
                "year": np.repeat(years[1:], len(species)),
                "observed_t": biomass_t[1:].ravel(),
                "forecast_t": path_t.ravel(),
                "no_change_t": np.tile(biomass_t[0], horizon),
            }
        )


def _well_tried(
    used: pd.DataFrame, scores: pd.DataFrame, split: int, warnings: list[str]
) -> pd.Series:
    """Which scores have enough origins to count. If none in a period has, all of them do."""
    counts = pd.Series(True, scores.index)
    for period, when, use in (
        ("early", f"to {split}", "the choice of variant"),
        ("late", f"from {split}", "the headline"),
    ):
        origins = used[used["period"] == period].groupby("species")["origin"].nunique()
        few = origins[origins < FEWEST_ORIGINS]
        listed = ", ".join(f"{name} ({count})" for name, count in few.items())
        if len(few) == len(origins):
            warnings.append(
                f"No stock has forecasts from {FEWEST_ORIGINS} origins {when}, so {use} is mostly "
                f"luck: {listed}."
            )
        elif len(few):
            counts &= ~((scores["period"] == period) & scores["species"].isin(few.index))
            warnings.append(
                f"Left out of {use}, for forecasts from fewer than {FEWEST_ORIGINS} origins "
                f"{when}: {listed}."
            )
    return counts


def _variants(scores: pd.DataFrame) -> pd.DataFrame:
    """One variant is chosen for all stocks: a choice for each would fit the early noise."""
    early, late = (
        scores[scores["period"] == period].dropna().groupby("variant", sort=False)["mase"]
        for period in ("early", "late")
    )
    if not early.ngroups or not late.ngroups:
        raise InputError("The observed biomass never changes, so nothing can beat no change.")
    table = pd.DataFrame(
        {
            "early_mase": early.mean(),
            "late_mase": late.mean(),
            "stocks_better": late.agg(lambda values: (values < 1).sum()).astype(int),
            "stocks": late.size(),
        }
    )
    return table.assign(chosen=table.index == table["early_mase"].idxmin()).reset_index()
