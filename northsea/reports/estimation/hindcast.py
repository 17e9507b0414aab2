"""The report of `northsea hindcast`."""

from collections.abc import Iterator, Sequence

import pandas as pd

from northsea.analyses.estimation.forecasts_at_age import F_HELD, OBSERVED_CATCH
from northsea.inputs.data_sets.dataset import DataSet
from northsea.reports import theme
from northsea.reports.document import Block, Bullets, Document, Figure, Heading, Table
from northsea.reports.estimation import Tables, closing, observed_and_modelled
from northsea.reports.estimation.backtest import backtest_headline, backtest_sections
from northsea.reports.figures import line

_MEASURES = {"biomass_t": "biomass", "landings_t": "landings", "production_t": "production"}
_MASE = "MASE is the mean absolute error over that of no change: below 1 is better."
_PLAIN = "all-years"
_FISHING = {F_HELD: "with F held", OBSERVED_CATCH: "with the observed catches"}
_VARIANTS = [
    "all-years, last-20, last-10: logistic growth fitted to those years, as a run uses it. "
    "With food-web, predation is in it too.",
    "recent-productivity: the all-years curve, shifted to match the last five years.",
    "recent-surplus: the mean production of the last five years, whatever the biomass.",
    "anchored: each year, biomass moves half way to the one that the observed catch implies at the "
    "recent harvest rate. A run has no observed catches, so it cannot do this.",
    "catch-only: the biomass that the catch implies, with no model of growth. It is a control.",
    "damped: the mean of the variant and no change.",
]


def hindcast_document(
    data: DataSet, scenario: str, tables: Tables, warnings: Sequence[str]
) -> Document:
    """Each test whose tables are there has its part."""
    blocks: list[Block] = []
    sections: list[Block] = []
    if "backtest" in tables:
        blocks += backtest_headline(tables, scenario)
        sections += backtest_sections(tables)
    if "ssb_scores" in tables:
        blocks += _at_age(tables)
        for variant, words in _FISHING.items():
            heading = f"SSB from each origin, {words}"
            sections += _projections(tables["ssb_forecasts"], variant, heading, "SSB (t)")
    if "variants" in tables:
        chosen = tables["variants"].query("chosen").iloc[0]
        blocks += [_verdict(tables["variants"], chosen), _by_horizon(tables, chosen)]
        heading = "Projections from each origin"
        sections += [
            *_projections(tables["forecasts"], chosen.variant, heading, "Biomass (t)"),
            Heading("Every variant", sheet="By variant"),
            Bullets("What the names mean", _VARIANTS),
            _variants(tables["variants"], chosen.score_from),
            _by_variant(tables["scores"]),
        ]
    if "record" in tables:
        blocks.append(_record_scores(tables["record_scores"], data, scenario))
        sections += _record_charts(tables["record"])
    return Document("Hindcast", [*blocks, *closing(data, tables), *sections], warnings=warnings)


def _at_age(tables: Tables) -> Iterator[Block]:
    scores, origins = tables["ssb_scores"], tables["ssb_forecasts"]["origin"]
    verdicts = [
        f"{_FISHING[str(variant)]} it beats no change for {(rows['mase'] < 1).sum()} of "
        f"{len(rows)} stocks (mean MASE {rows['mase'].mean():.2f})"
        for variant, rows in scores.groupby("variant")
    ]
    yield (
        f"SSB was projected at age from each year of {origins.min()}-{origins.max()}: "
        f"{', and '.join(verdicts)}. An assessment's figures for any year use later data, which a "
        "forecast made at the time would not have had."
    )
    key = ["variant", "species"]
    each = tables["ssb_scores_by_horizon"].pivot(index=key, columns="horizon", values="mase")
    wide, overall = each.add_prefix("year_"), scores.set_index(key)
    yield Table(
        "",
        overall[["forecasts"]].join(wide).assign(all=overall["mase"]).sort_index().reset_index(),
        "MASE of SSB by years ahead",
        note=f"{_MASE} Forecasts overlap, so there are far fewer independent ones than counted.",
        formats=dict.fromkeys([*wide.columns, "all"], ".2f"),
    )


def _verdict(variants: pd.DataFrame, chosen: pd.Series) -> str:
    def score(row: pd.Series) -> str:
        return (
            f"beats no change for {row.stocks_better} of {row.stocks} stocks "
            f"(mean MASE {row.late_mase:.2f})"
        )

    verdict = (
        f"Of {len(variants)} ways to project biomass, {chosen.variant} did best on the years to "
        f"{chosen.score_from}. From then on it {score(chosen)}."
    )
    if chosen.late_mase >= 1:
        verdict += " On average it is no better than assuming that nothing changes."
    if chosen.variant != _PLAIN:
        plain = variants.set_index("variant").loc[_PLAIN]
        verdict += f" Logistic growth alone ({_PLAIN}), which is what a run uses, {score(plain)}."
    return verdict


def _late(scores: pd.DataFrame) -> pd.DataFrame:
    return scores[scores["period"] == "late"]


def _by_horizon(tables: Tables, chosen: pd.Series) -> Table:
    overall, each = (
        _late(tables[name][tables[name]["variant"] == chosen.variant]).set_index("species")
        for name in ("scores", "scores_by_horizon")
    )
    wide = each.pivot(columns="horizon", values="mase").add_prefix("year_")
    few = ", ".join(overall.index[~overall["in_headline"]])
    return Table(
        "",
        overall[["forecasts"]].join(wide).assign(all=overall["mase"]).sort_index().reset_index(),
        f"MASE of {chosen.variant} by years ahead, origins from {chosen.score_from}",
        note=f"{_MASE} Forecasts overlap, so there are far fewer independent ones than counted."
        + (f" Too few to count in the headline: {few}." if few else ""),
        formats=dict.fromkeys([*wide.columns, "all"], ".2f"),
    )


def _variants(variants: pd.DataFrame, split: int) -> Table:
    return Table(
        "",
        variants[["variant", "early_mase", "late_mase", "stocks_better"]],
        "Variants, with the mean MASE of the stocks",
        note=f"Only the years to {split} may be used to choose. The best of the later scores is "
        "partly luck.",
        formats={"early_mase": ".2f", "late_mase": ".2f"},
        headers={
            "early_mase": f"To {split}",
            "late_mase": f"From {split}",
            "stocks_better": "Stocks below 1",
        },
    )


def _by_variant(scores: pd.DataFrame) -> Table:
    late = _late(scores)
    wide = late.pivot(index="species", columns="variant", values="mase")[late["variant"].unique()]
    frame = wide.T.add_suffix(" ").rename_axis(index="variant", columns=None).reset_index()
    stocks = list(frame.columns[1:])
    return Table(
        "",
        frame,
        "MASE on the scored origins",
        formats=dict.fromkeys(stocks, ".2f"),
        headers={name: name.strip() for name in stocks},
    )


def _record_scores(scores: pd.DataFrame, data: DataSet, scenario: str) -> Table:
    shown = scores.assign(measure=scores["measure"].map(_MEASURES))
    return Table(
        "",
        shown[["measure", "species", "mase", "year", "observed_t", "modelled_t"]],
        f"The run of {scenario} on {data.settings['name']} against the record",
        note="MASE here is against staying at the base year's figure. The run sets its own TACs "
        "and effort. Where the data set was fitted to these years, as north-sea-1997 was to "
        "1997-2007, this is not an independent test.",
        formats={"mase": ".2f", "year": ".0f", "observed_t": ",.0f", "modelled_t": ",.0f"},
        headers={
            "mase": "MASE",
            "year": "Last year",
            "observed_t": "Observed (t)",
            "modelled_t": "Modelled (t)",
        },
    )


def _projections(forecasts: pd.DataFrame, variant: str, heading: str, y: str) -> Iterator[Block]:
    forecasts = forecasts[forecasts["variant"] == variant]
    if len(forecasts):
        yield Heading(heading)
    for species, rows in forecasts.groupby("species"):
        # One trace with gaps draws faster than a trace for each origin.
        years: list[float | None] = []
        biomass_t: list[float | None] = []
        for origin, path in rows.groupby("origin"):
            years += [origin, *path["year"], None]
            biomass_t += [path["no_change_t"].iloc[0], *path["forecast_t"], None]
        observed = rows.groupby("year")["observed_t"].first()
        observed = observed.combine_first(rows.groupby("origin")["no_change_t"].first())
        traces = [
            line(years, biomass_t, variant, theme.SKY, width=1.2),
            line(observed.index.tolist(), observed, "Observed", theme.INK),
        ]
        layout = {"yaxis": {"rangemode": "tozero", "tickformat": ",.0f"}}
        yield Figure(species, traces, "Year", y, layout=layout)


def _record_charts(record: pd.DataFrame) -> Iterator[Block]:
    yield Heading("The run against the record", sheet="Run")
    for (measure, species), rows in record.groupby(["measure", "species"], sort=False):
        title = f"{species}: {_MEASURES[measure]}"
        yield observed_and_modelled(title, rows, "observed_t", "modelled_t", "Modelled", "Tonnes")
