"""The tables and the charts that open a report."""

from collections.abc import Iterator

import pandas as pd

from northsea.reports.chart import Chart
from northsea.reports.content.analyses import drivers, plan, uncertainty
from northsea.reports.content.charts import by_year, ranked
from northsea.reports.content.sections import catch, checks, gains
from northsea.reports.content.study import BELOW_LIMIT, MEASURES, MILLION, Study, real_changes
from northsea.reports.document import Table
from northsea.reports.numbers import fitting_format


def tables(study: Study) -> Iterator[Table]:
    yield from uncertainty.headline(study)
    yield _present_values(study)
    yield from checks.tables(study)
    if not study.central_run:
        yield from scorecard(study)


def _present_values(study: Study) -> Table:
    """The layout of the paper's Table 4."""
    values = study.summary[list(MEASURES)] / MILLION
    changes = values - values.iloc[0]
    specification = fitting_format(values)
    if specification == ",.0f" and 0 < changes.abs().max(axis=None) < 10:
        specification = ",.1f"
    frame = pd.DataFrame({"scenario": map(study.flagged, values.index)}, index=values.index)
    headers, formats = dict(MEASURES), dict.fromkeys(MEASURES, specification)
    for measure in MEASURES:
        frame[measure] = values[measure]
        if study.alternatives:
            key = f"{measure}_change"
            frame[key] = changes[measure].iloc[1:]
            headers[key], formats[key] = "Change", f"+{specification}"
    rates = {each.scenario.discount_rate for each in study.results.inputs}
    rate = f"{100 * rates.pop():g}%" if len(rates) == 1 else "each scenario's rate"
    changes_note = f"Changes are from the baseline, '{study.baseline}', and are before rounding."
    note = f"{changes_note * bool(study.alternatives)} {study.unsettled_note}".strip()
    run = ", central run" if study.central_run else ""
    title = f"Present values at {rate}{run} ({study.millions})"
    return Table("", frame, title, note, formats, headers)


def scorecard(study: Study) -> Iterator[Table]:
    """The findings speak only of the leading scenario. This holds all to the same tests."""
    if not (study.alternatives and study.is_like_for_like):
        return
    stocks = study.last("species")
    losing = {name: (real_changes(study.by_country.loc[name]) < 0).sum() for name in study.names}
    columns = {
        "losing": pd.Series(losing),
        "jobs": study.last("years").set_index("scenario")["employment"],
        "low": stocks["status"].isin(BELOW_LIMIT).groupby(stocks["scenario"]).sum(),
    }
    frame = pd.DataFrame(columns).join(catch.totals(study)).reindex(study.names)
    if not study.has_ages:
        frame = frame.drop(columns="undersized")
    formats = dict.fromkeys(frame, ",.0f") | dict.fromkeys(["landings", "prices"], "+,.0%")
    formats |= dict.fromkeys(["discarded", "undersized"], ".0%")
    headers = {
        "losing": "Countries that lose",
        "jobs": f"Jobs in {study.last_year}",
        "low": f"Stocks below limit in {study.last_year}",
        "landings": "Change in landings",
        "prices": "Change in prices",
        "discarded": "Catch discarded" + " over quota" * study.has_ages,
        "undersized": "Catch discarded as undersized",
    }
    note = "Landings, prices and discards are over all years and stocks."
    frame = frame.rename(study.flagged).rename_axis("scenario").reset_index()
    title = "Beyond total profit"
    yield Table("", frame, title, f"{note} {study.central_run}".strip(), formats, headers)


def charts(study: Study) -> list[Chart]:
    unit = f"Present value ({study.millions})"
    if study.has("sensitivity"):
        return list(drivers.charts(study))
    if not study.alternatives:
        profit = study.by_country["economic_profit"].loc[study.baseline] / MILLION
        yearly = study.lines("years", "economic_profit", unit=MILLION)
        return [
            by_year(study, "Economic profit by year", yearly, f"Million {study.currency}"),
            ranked(
                "Economic profit by country", profit, "Country", unit, caption=study.central_run
            ),
        ]
    if study.has("draws"):
        first = uncertainty.profit_chart(study)
    elif study.has("optimisation"):
        first = plan.chart(study)
    else:
        first = ranked("Economic profit", study.profit / MILLION, "Scenario", unit, study)
    return [first, gains.chart(study, unit)]
