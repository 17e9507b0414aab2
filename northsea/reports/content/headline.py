"""What a reader should know within a minute."""

from collections.abc import Iterator

import pandas as pd

from northsea.reports.chart import Chart
from northsea.reports.content import drivers, quotas, stocks, uncertainty
from northsea.reports.content.charts import by_year, ranked
from northsea.reports.content.study import ACCURACY, MEASURES, MILLION, Study
from northsea.reports.content.words import count, listed, percent, span
from northsea.reports.document import Table
from northsea.reports.numbers import fitting_format

_FEW = 3


def table(study: Study) -> Table:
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
    notes = [f"Changes are from the baseline, '{study.baseline}'."] if study.alternatives else []
    if study.unsettled:
        notes.append("* Not every year reached an equilibrium: see the warnings.")
    run = ", central run" if study.central_run else ""
    title = f"Present values at {rate}{run} ({study.millions})"
    return Table("", frame, title, " ".join(notes), formats, headers)


def findings(study: Study) -> list[str]:
    return [
        _ranking(study) if study.alternatives else _earnings(study),
        *_gains_and_losses(study),
        *stocks.findings(study),
        _jobs(study),
        *quotas.findings(study),
    ]


def _ranking(study: Study) -> str:
    profit = study.profit.sort_values(ascending=False, kind="stable")
    top, base = profit.iloc[0], profit[study.baseline]
    noise = ACCURACY * study.summary["npv_gross_margin"].abs().max()
    leaders = [f"'{name}'" for name in profit.index[top - profit <= noise]]
    if len(leaders) == len(profit):
        return f"Economic profit is too close to rank the scenarios: about {study.money(top)}."
    if len(leaders) > 1:
        sentence = f"{listed(leaders, 4)} are too close to separate, and give"
    else:
        sentence = f"{leaders[0]} gives"
    sentence += f" the highest economic profit, {study.money(top)}"
    if top - base > noise:
        sentence += f": {_gap(study, top, base)} more than the baseline."
    else:
        name = profit.index[len(leaders)]
        sentence += f". The next, '{name}', gives {_gap(study, profit[name], top)} less."
    if len(profit) - len(leaders) > 1 and base - profit.iloc[-1] > noise:
        lowest = f"'{profit.index[-1]}', gives {_gap(study, profit.iloc[-1], base)}"
        sentence += f" The lowest, {lowest} less than the baseline."
    return sentence


def _gap(study: Study, value: float, reference: float) -> str:
    gap = abs(value - reference)
    return study.money(gap) + (f" ({percent(gap / reference)})" if reference > 0 else "")


def _earnings(study: Study) -> str:
    profit, revenue = study.summary.iloc[0][["npv_economic_profit", "npv_revenue"]]
    result = f"an economic {'profit' if profit >= 0 else 'loss'} of {study.money(abs(profit))}"
    sentence = f"The fleets make {result} on revenue of {study.money(revenue)}."
    years = study.tables["years"]
    if losing := years["year"][years["economic_profit"] < 0].tolist():
        sentence += f" Together they make an economic loss in {span(losing)}."
    return sentence


def _gains_and_losses(study: Study) -> Iterator[str]:
    if not study.alternatives:
        profit = study.by_country["economic_profit"].loc[study.baseline]
        if profit.max() > 0 and len(profit) > 1:
            losers = profit.index[profit < 0]
            losing = f"there is a loss for {listed(losers)}" if len(losers) else "none makes a loss"
            most = f"{profit.idxmax()} earns most ({study.money(profit.max())})"
            yield f"Of the {len(profit)} countries, {most}, and {losing}."
        return
    for name in _leading(study):
        rows = study.by_country.loc[name].dropna()
        change = rows["change"][rows["change"].abs() > ACCURACY * rows["gross_margin"].abs()]
        if len(rows):
            sides = [
                _side(study, change[change > 0], "gain"),
                _side(study, -change[change < 0], "lose"),
            ]
            yield f"Under '{name}', against the baseline, {sides[0]} and {sides[1]}."


def _side(study: Study, amounts: pd.Series, verb: str) -> str:
    if amounts.empty:
        return f"no country {verb}s"
    if len(amounts) == 1:
        return f"{amounts.index[0]} {verb}s {study.money(amounts.iloc[0])}"
    most = f"{amounts.idxmax()} most, by {study.money(amounts.max())}"
    return f"{count(len(amounts), 'country', 'countries')} {verb} ({most})"


def _leading(study: Study) -> list[str]:
    return study.alternatives if len(study.alternatives) <= _FEW else [study.focus]


def _jobs(study: Study) -> str:
    first = study.first("years")["employment"].round()
    last = study.last("years").set_index("scenario")["employment"].round()
    start = ""
    if first.nunique() == 1 and len(study.years) > 1:
        start = f", against {first.iloc[0]:,.0f} in {study.first_year}"
    if last.nunique() == 1:
        jobs = f"{last.iloc[0]:,.0f} jobs in {study.last_year}{study.under(study.names)}"
        return f"The fleets have {jobs}{start}."
    fewest, most = (
        f"{jobs:,.0f}{study.under(last.index[last == jobs])}" for jobs in (last.min(), last.max())
    )
    return f"Jobs in {study.last_year} range from {fewest} to {most}{start}."


def charts(study: Study) -> list[Chart]:
    unit = f"Present value ({study.millions})"
    if study.has("sensitivity"):
        return list(drivers.charts(study))
    if not study.alternatives:
        profit = study.by_country["economic_profit"].loc[study.baseline] / MILLION
        yearly = study.lines("years", "economic_profit", unit=MILLION)
        return [
            by_year(study, "Economic profit by year", yearly, f"Million {study.currency}"),
            ranked("Economic profit by country", profit, "Country", unit),
        ]
    if study.has("draws"):
        return [uncertainty.profit_chart(study), _gains_chart(study, unit)]
    profit = ranked("Economic profit", study.profit / MILLION, "Scenario", unit, study)
    return [profit, _gains_chart(study, unit)]


def _gains_chart(study: Study, unit: str) -> Chart:
    change, names = study.by_country["change"] / MILLION, _leading(study)
    if len(names) == 1 or len(study.countries) > 12:
        title = f"Change in profit under '{study.focus}'"
        return ranked(title, change.loc[study.focus], "Country", unit, caption=study.central_run)
    series = study.bars(change, study.countries, names)
    title, specification = "Change in profit from the baseline", fitting_format(change)
    return Chart(
        title,
        study.countries,
        series,
        "Country",
        unit,
        specification,
        study.central_run,
        horizontal=True,
    )
