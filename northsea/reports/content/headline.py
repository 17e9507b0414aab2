"""What a reader should know within a minute."""

from collections.abc import Iterator

import pandas as pd

from northsea.reports.chart import Chart
from northsea.reports.content import drivers, plan, quotas, stocks, uncertainty
from northsea.reports.content.charts import by_year, ranked
from northsea.reports.content.study import ACCURACY, MEASURES, MILLION, Study
from northsea.reports.content.words import count, listed, quoted, share_of, span
from northsea.reports.document import Table
from northsea.reports.numbers import fitting_format

_FEW = 3
_JOBS_ACCURACY = 0.005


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
    changes_note = f"Changes are from the baseline, '{study.baseline}', and are before rounding."
    note = f"{changes_note * bool(study.alternatives)} {study.unsettled_note}".strip()
    run = ", central run" if study.central_run else ""
    title = f"Present values at {rate}{run} ({study.millions})"
    return Table("", frame, title, note, formats, headers)


def findings(study: Study) -> Iterator[str]:
    """Where there are draws, they speak for profit and for the risks to the stocks."""
    if not study.central_run and not plan.is_for_profit(study):
        yield _ranking(study) + _doubts(study) if study.alternatives else _earnings(study)
    yield from _gains_and_losses(study)
    if alike := _like_baseline(study):
        yield f"No country's profit differs from the baseline's under {quoted(alike)}."
    if not study.central_run:
        yield stocks.status(study)
    yield from stocks.trends(study, _leading(study))
    yield _jobs(study)
    yield from quotas.findings(study)


def _ranking(study: Study) -> str:
    if not study.is_like_for_like:
        return "The scenarios differ in their years or discount rates, so they are not ranked."
    profit = study.profit.sort_values(ascending=False, kind="stable")
    top, base = profit.iloc[0], profit[study.baseline]
    leaders = _leaders(study)
    if len(leaders) == len(profit):
        return f"Economic profit is too close to rank the scenarios: about {study.money(top)}."
    verb = "are too close to separate, and give" if len(leaders) > 1 else "gives"
    sentence = f"{quoted(leaders)} {verb} the highest economic profit, {study.money(top)}"
    if study.baseline in leaders:
        name = profit.index[len(leaders)]
        sentence += f". '{name}' gives {_gap(study, profit[name], top)} less."
    else:
        sentence += f": {_gap(study, top, base)} more than the baseline."
    named = len(leaders) + (study.baseline in leaders)
    if len(profit) > named and base - profit.iloc[-1] > study.noise:
        lowest = f"'{profit.index[-1]}' gives {_gap(study, profit.iloc[-1], base)}"
        sentence += f" {lowest} less than the baseline."
    return sentence


def _leaders(study: Study) -> list[str]:
    return study.profit.index[study.profit.max() - study.profit <= study.noise].tolist()


def _doubts(study: Study) -> str:
    """What undermines a ranking belongs beside it."""
    if not study.is_like_for_like:
        return ""
    if study.unsettled:
        return f" Do not rely on this: not every year settled{study.under(study.unsettled)}."
    if bounded := [name for name in _leaders(study) if name in _at_price_bounds(study)]:
        return f" This rests partly on an assumed price ceiling or floor{study.under(bounded)}."
    return ""


def _at_price_bounds(study: Study) -> set[str]:
    """The scenarios in which a wild fish's price stands on its floor or its ceiling."""
    prices = study.tables["species"].groupby("scenario")["price_scale"].agg(["min", "max"])
    found = set()
    for name, (lowest, highest) in prices.iterrows():
        market = study.inputs[name].scenario.market
        on_ceiling = market.method == "demand-system" and highest >= market.price_ceiling - 1e-6
        if on_ceiling or (market.method != "fixed" and lowest <= market.price_floor + 1e-6):
            found.add(name)
    return found


def _gap(study: Study, value: float, reference: float) -> str:
    gap = abs(value - reference)
    return study.money(gap) + share_of(gap, reference)


def _earnings(study: Study) -> str:
    profit, revenue = study.summary.iloc[0][["npv_economic_profit", "npv_revenue"]]
    result = f"an economic {'profit' if profit >= 0 else 'loss'} of {study.money(abs(profit))}"
    sentence = f"The fleets make {result} on revenue of {study.money(revenue)}, as present values."
    if study.unsettled:
        sentence += " Do not rely on this: not every year settled."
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
    for name in _leading(study) if study.is_like_for_like else ():
        change, total = _changes(study, name), len(study.by_country.loc[name])
        gains, losses = change[change > 0], -change[change < 0]
        sides = f"{_side(study, gains, 'gain', total)} and {_side(study, losses, 'lose', total)}"
        yield f"Under '{study.flagged(name)}', against the baseline, {sides}."


def _changes(study: Study, name: str) -> pd.Series:
    """In each country's profit, where it is more than the model's noise."""
    rows = study.by_country.loc[name]
    return rows["change"][rows["change"].abs() > ACCURACY * rows["gross_margin"].abs()]


def _like_baseline(study: Study) -> list[str]:
    return [
        name
        for name in study.alternatives
        if _changes(study, name).empty and study.by_country["change"].loc[name].notna().all()
    ]


def _side(study: Study, amounts: pd.Series, verb: str, total: int) -> str:
    if amounts.empty:
        return f"no country {verb}s"
    if len(amounts) == 1:
        return f"{amounts.index[0]} {verb}s {study.money(amounts.iloc[0])}"
    who = f"all {total} countries" if len(amounts) == total else listed(amounts.index, _FEW)
    if _FEW < len(amounts) < total:
        who = count(len(amounts), "country", "countries")
    return f"{who} {verb} ({amounts.idxmax()} most, by {study.money(amounts.max())})"


def _leading(study: Study) -> list[str]:
    """The alternatives that get sentences of their own: all of a few, or else the best."""
    alike = _like_baseline(study)
    differing = [name for name in study.alternatives if name not in alike]
    return differing if len(differing) <= _FEW else [study.profit[differing].idxmax()]


def _jobs(study: Study) -> str:
    first = study.first("years")["employment"].round()
    last = study.last("years").set_index("scenario")["employment"].round()
    start = ""
    if first.nunique() == 1 and len(study.years) > 1:
        start = f", against {first.iloc[0]:,.0f} in {study.first_year}"
    noise = _JOBS_ACCURACY * last.max()
    if last.max() - last.min() <= noise:
        jobs = f"{'about ' * (last.nunique() > 1)}{last.iloc[0]:,.0f} jobs in {study.last_year}"
        return f"The fleets have {jobs}{study.under(study.names)}{start}."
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
    return [first, _gains_chart(study, unit)]


def _gains_chart(study: Study, unit: str) -> Chart:
    change, names = study.by_country["change"] / MILLION, _leading(study)
    if len(names) <= 1 or len(study.countries) > 12:
        name = names[0] if len(names) == 1 else study.focus
        title = f"Change in profit under '{study.flagged(name)}'"
        return ranked(title, change.loc[name], "Country", unit, caption=study.central_run)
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
