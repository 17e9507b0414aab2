"""Give a data set growth parameters fitted to a user's series."""

from collections.abc import Iterator, Mapping

import pandas as pd

from northsea.analyses.estimation.food_web import COLUMNS, food_web_from_predation
from northsea.analyses.estimation.growth import (
    FEWEST_STEPS,
    SPECIES_COLUMNS,
    USABLE,
    GrowthFit,
    check_units,
    fit_growth,
    observed_steps,
)
from northsea.analyses.estimation.posterior import GROWTH_RATE_BOUNDS, PRIOR_GROWTH_RATE
from northsea.analyses.estimation.revision import Findings, Revision, other_biomass, spelt_as
from northsea.errors import InputError, suggest
from northsea.inputs.data_sets.dataset import DataSet
from northsea.inputs.observed.series import ASSUMED
from northsea.inputs.observed.series_checks import series_doubts, spans

_BIOMASS_ADVICE = (
    "The fit is on the series' scale: change biomass_t to match, then run `northsea calibrate`."
)
# A harvest rate this far above the curve's best loses a tenth of the yield.
_MSY_RATE_TOLERANCE = 1.3


def refit_stocks(
    data: DataSet,
    series: pd.DataFrame,
    predation: pd.DataFrame | None = None,
    years: range | None = None,
    prior_rates: Mapping[str, float] | None = None,
) -> tuple[DataSet, Findings]:
    """Fits the stocks that `series` covers. `predation` renews the food web's pairs first."""
    stocks = list(data.tables["species"]["species"])
    everything = series = series.assign(species=spelt_as(series["species"], stocks))
    if years is not None:
        series = series[series["year"].isin(years)]
    given = series[series["species"].isin(stocks)]
    ways_on = list(ways_to_fill(given))
    series = series.dropna(subset="biomass_t")
    observed = list(series["species"].unique())
    if not (species := [name for name in stocks if name in observed]):
        raise InputError(
            f"The observed series has no biomass_t for any of the data set's species: "
            f"{', '.join(stocks)}. It has: {', '.join(observed[:20]) or 'none in these years'}.",
            *ways_on,
        )
    warnings = []
    if others := [name for name in observed if name not in stocks]:
        warnings.append(f"Not in the data set, so not fitted: {', '.join(others)}.")
    if kept := [name for name in stocks if name not in species]:
        warnings.append(f"No observed biomass, so left as they were: {', '.join(kept)}.")
    series = series[series["species"].isin(species)]
    warnings += [*check_units(series), *series_doubts(given), *ways_on]

    revision = Revision(data, "-fitted")
    if predation is not None:
        warnings += _renew_food_web(revision, predation, series)
    food_web = revision.tables["food_web"][COLUMNS]
    # ICES publishes no total biomass for some stocks, North Sea whiting among them.
    if len(held := _unobserved_neighbours(data, food_web, species)):
        series = pd.concat([series, held.merge(series[["year"]].drop_duplicates(), how="cross")])
        warnings.append(
            "The food web needs these as predators or prey, so the fit holds them at the data "
            f"set's biomass in every year: {', '.join(held['species'])}."
        )
    steps = observed_steps(series, food_web, species)
    # A short series still serves its predators and prey. If all are short, the fit refuses them.
    if long_enough := [name for name in species if len(steps[name].year) >= FEWEST_STEPS]:
        if short := [name for name in species if name not in long_enough]:
            warnings.append(
                f"Under {FEWEST_STEPS} usable years, so left as they were: {', '.join(short)}. "
                + USABLE
            )
        species = long_enough
    try:
        fit = fit_growth(series, food_web, species, _by_stock(prior_rates or {}, species))
    except InputError as error:
        raise InputError(*error.faults, *ways_on) from None
    warnings += _record(revision, fit, given)
    tables = {
        "growth": fit.parameters,
        "growth_fitted": fit.fitted,
        "shock_correlations": fit.shock_correlations(),
    }
    revised = revision.data_set()
    if len(food_web):
        tables["food_web"] = revised.tables["food_web"][COLUMNS]
    warnings += [*fit.warnings, *_stale_msy_rates(revised, species)]
    warnings += other_biomass(
        data, everything[everything["species"].isin(species)], _BIOMASS_ADVICE
    )
    return revised, Findings(tables, warnings)


def _by_stock(prior_rates: Mapping[str, float], species: list[str]) -> dict[str, float]:
    lowest, highest = GROWTH_RATE_BOUNDS
    names = spelt_as(pd.Series(list(prior_rates), dtype=object), species)
    rates = dict(zip(names, prior_rates.values(), strict=True))
    for name, rate in rates.items():
        if name not in species:
            raise InputError(
                f"--growth-prior {name}: no such stock is fitted. {suggest(name, species)}"
            )
        if not lowest <= rate <= highest:
            raise InputError(f"--growth-prior {name}: give a rate from {lowest} to {highest}.")
    return rates


def _renew_food_web(revision: Revision, predation: pd.DataFrame, series: pd.DataFrame) -> list[str]:
    species = series["species"].unique()
    named = {role: spelt_as(predation[role], species) for role in ("predator", "prey")}
    food_web = food_web_from_predation(predation.assign(**named), series)
    if food_web.empty:
        raise InputError(
            "The predation table has no pair of different species with biomass in the observed "
            "series for the same year."
        )
    revision.put("food_web", food_web)
    for column, status, method in (
        ("predation_rate", "estimated", "lowest ration"),
        ("capacity_gain", "assumed", "10% efficiency"),
    ):
        source = f"northsea fit, from tonnes eaten: {method}"
        revision.mark_rows("food_web", column, status, source, food_web)
    unknown = sorted({*named["predator"], *named["prey"]} - set(species))
    return [f"Predation that involves these is left out: {', '.join(unknown)}."] if unknown else []


def _unobserved_neighbours(
    data: DataSet, food_web: pd.DataFrame, species: list[str]
) -> pd.DataFrame:
    """The base biomass of each predator or prey that a stock in `species` needs, and is not one."""
    prey = food_web[food_web["predator"].isin(species) & (food_web["capacity_gain"] != 0)]
    predators = food_web[food_web["prey"].isin(species) & (food_web["predation_rate"] != 0)]
    needed = {*prey["prey"], *predators["predator"]} - set(species)
    stocks = data.tables["species"]
    return stocks.loc[stocks["species"].isin(needed), ["species", "biomass_t"]]


def ways_to_fill(series: pd.DataFrame) -> Iterator[str]:
    """How to import what a stock lacks for a fit, where its series has something to go on."""
    columns = ["biomass_t", "catch_t", "landings_t", "ssb_t"]
    for species, rows in series.groupby("species", sort=False):
        has = rows.set_index("year").reindex(columns=columns).notna()
        if len(years := has.index[has["landings_t"] & ~has["catch_t"]]):
            yield (
                f"{species} has landings_t and no catch_t in {spans(years)}. If little was "
                "discarded, import it again with --landings-as-catch."
            )
        if has["ssb_t"].any() and not has["biomass_t"].any():
            yield (
                f"{species} has ssb_t and no biomass_t. Import its assessment at age, which needs "
                f"no fit, or import it again with --total-to-ssb {species}=RATIO."
            )


def fit_source(fit: GrowthFit, species: str, series: pd.DataFrame) -> tuple[str, str]:
    """The status and source of a stock's fit, which is no firmer than the series that it used."""
    row = fit.parameters.set_index("species").loc[species]
    first, last = int(row["first_year"]), int(row["last_year"])
    source = f"northsea fit: equation (15), {first}-{last}"
    if row["prior_growth_rate"] != PRIOR_GROWTH_RATE:
        source += f", with the prior for r at {row['prior_growth_rate']:g}"
    used = series[(series["species"] == species) & series["year"].between(first, last)]
    remarks = (each.partition(ASSUMED)[2] for each in used.get("source", []))
    if assumed := dict.fromkeys(each for remark in remarks for each in remark.split("; ") if each):
        return "assumed", f"{source}, assuming that {' and that '.join(assumed)}"
    return "estimated", source


def _record(revision: Revision, fit: GrowthFit, series: pd.DataFrame) -> list[str]:
    revision.put("species", fit.parameters[["species", *SPECIES_COLUMNS]])
    warnings = []
    for species in fit.parameters["species"]:
        status, source = fit_source(fit, species, series)
        revision.mark("species", SPECIES_COLUMNS, status, source, [species])
        if status == "assumed":
            warnings.append(f"{species}: growth is marked assumed ({source}).")
    # An old correlation with a refitted stock need not fit into one matrix with the new ones.
    old = revision.tables["shock_correlations"]
    refitted = old[["species", "other_species"]].isin(list(fit.parameters["species"]))
    revision.tables["shock_correlations"] = old[~refitted.any(axis=1)]
    if len(correlations := fit.shock_correlations()):
        rows = fit.parameters["species"] if len(revision.tables["shock_correlations"]) else [""]
        revision.put("shock_correlations", correlations)
        source = "northsea fit: residuals of equation (15)"
        revision.mark("shock_correlations", ["correlation"], "estimated", source, rows)
    return warnings


def _stale_msy_rates(data: DataSet, species: list[str]) -> Iterator[str]:
    stocks = data.tables["species"]
    for row in stocks[stocks["species"].isin(species)].itertuples():
        if row.msy_harvest_rate > _MSY_RATE_TOLERANCE * row.growth_rate / 2:
            yield (
                f"{row.species}: msy_harvest_rate, {row.msy_harvest_rate:.2f}, is well above the "
                f"new curve's {row.growth_rate / 2:.2f}. Revise it, or blank it to use the curve's."
            )
