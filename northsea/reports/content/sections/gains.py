"""Who gains and who loses: countries, fleets and crews."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from northsea.reports.chart import Chart
from northsea.reports.content.charts import ranked
from northsea.reports.content.study import MILLION, Study, real_changes
from northsea.reports.content.words import NOTABLE, count, every, listed, percent
from northsea.reports.numbers import fitting_format

_FEW = 3
_MOST_COUNTRIES = 12
_DIP = 0.95


def findings(study: Study) -> Iterator[str]:
    if not study.alternatives:
        yield from _earners(study)
    for name in study.leading:
        change, total = real_changes(study.by_country.loc[name]), len(study.by_country.loc[name])
        gains, losses = change[change > 0], -change[change < 0]
        sides = [_side(study, gains, "gain", total)] * (len(losses) < total)
        sides += [_side(study, losses, "lose", total)] * (len(gains) < total)
        yield f"{study.named(name)}, {', while '.join(sides)}{_losing_fleets(study, name)}."
        yield from _leases(study, name)
    if study.is_like_for_like and (alike := study.like_baseline):
        yield f"No country's profit differs from the baseline's{study.under(alike)}."


def _leases(study: Study, name: str) -> Iterator[str]:
    """A country may gain by leasing its quota out, and not by fishing."""
    received = -study.by_country["quota_payments"].loc[name]
    if received.max() > study.noise:
        yield (
            f"That counts leases of quota, from which {received.idxmax()} receives most "
            f"({study.money(received.max())})."
        )


def _earners(study: Study) -> Iterator[str]:
    profit = study.by_country["economic_profit"].loc[study.baseline]
    if len(profit) < 2:
        return
    if profit.max() <= 0:
        yield f"None of the {len(profit)} countries makes an economic profit."
        return
    losers = profit.index[profit < 0]
    losing = f"there is a loss for {listed(losers)}" if len(losers) else "none makes a loss"
    most = f"{profit.idxmax()} earns most ({study.money(profit.max())})"
    yield f"Of the {len(profit)} countries, {most}, and {losing}."


def _side(study: Study, amounts: pd.Series, verb: str, total: int) -> str:
    if amounts.empty:
        return f"no country {verb}s"
    if len(amounts) == 1:
        return f"{amounts.index[0]} {verb}s {study.money(amounts.iloc[0])}"
    who = every(total, "countries") if len(amounts) == total else listed(amounts.index, _FEW)
    if _FEW < len(amounts) < total:
        who = count(len(amounts), "country", "countries")
    return f"{who} {verb} ({amounts.idxmax()} most, by {study.money(amounts.max())})"


def _losing_fleets(study: Study, name: str) -> str:
    """A country's gain can hide a fleet's loss. Lease payments are not known by fleet."""
    fleets = study.by_fleet.loc[name]
    change = real_changes(fleets)
    losses = -change[change < 0]
    is_news = 0 < len(losses) < len(fleets) and len(fleets) > len(study.countries)
    is_arbitrary = {name, study.baseline} & set(study.fleets_share_by_margin)
    is_traded = any(
        study.inputs[each].scenario.fleet.quota_trade for each in (name, study.baseline)
    )
    if not is_news or is_arbitrary or is_traded:
        return ""
    fleet, amount = " ".join(losses.idxmax()), study.money(losses.max())
    if len(losses) == 1:
        return f"; of the fleets, only {fleet} loses ({amount})"
    return f"; {len(losses)} of the {len(fleets)} fleets lose ({fleet} most, by {amount})"


def jobs(study: Study) -> Iterator[str]:
    first = study.first("years")["employment"].round()
    last = study.last("years").set_index("scenario")["employment"].round()
    start = ""
    if first.nunique() == 1 and len(study.years) > 1:
        same = first.iloc[0] == last[study.baseline]
        start = f", {'as' if same else f'against {first.iloc[0]:,.0f}'} in {study.first_year}"
    base, noise = last[study.baseline], NOTABLE * last.max()
    is_alike = bool(last.max() - last.min() <= noise)
    about = "about " * (is_alike and last.nunique() > 1)
    under = study.under(study.names if is_alike else [study.baseline])
    yield f"The fleets have {about}{base:,.0f} jobs in {study.last_year}{under}{start}."
    yield from (dip := list(_dip(study, study.baseline)))
    if is_alike:
        return
    for name in study.leading[:1]:
        gap = last[name] - base
        words = f"{abs(gap):,.0f} {'more' if gap > 0 else 'fewer'}"
        when = f" in {study.last_year}" * bool(dip)
        words = words if abs(gap) > noise else "about as many"
        yield f"{study.named(name)} they have {words}{when}."
        yield from _dip(study, name)
    if ((last.drop(study.leading[:1]) - base).abs() > noise).any():
        yield f"Over all the scenarios, jobs range from {last.min():,.0f} to {last.max():,.0f}."


def boats(study: Study) -> Iterator[str]:
    """Calibrated fleets keep their boats until these leave for good, which sheds their costs."""
    names = [name for name in [study.baseline, *study.leading[:1]] if name in study.calibrated]
    first, last = (
        rows.set_index("scenario")["boats"] for rows in (study.first("years"), study.last("years"))
    )
    change = (last - first)[names]
    parts = [
        f"{abs(each):,.0f} {'fewer' if each < 0 else 'more'} ({percent(abs(each) / first[name])})"
        + study.under([name])
        for name, each in change[change.abs() > np.maximum(NOTABLE * first[names], 0.5)].items()
    ]
    if parts:
        yield f"Boats in {study.last_year}, against {study.first_year}: {listed(parts)}."


def _dip(study: Study, name: str) -> Iterator[str]:
    """The last year alone would hide jobs that are lost and come back."""
    path = pd.Series(study.path("years", "employment", name), study.years).dropna()
    if path.min() < _DIP * min(path.iloc[0], path.iloc[-1]):
        yield f"On the way, jobs fall to {path.min():,.0f} in {path.idxmin()}."


def chart(study: Study, unit: str) -> Chart:
    change, names = study.by_country["change"] / MILLION, study.leading
    if len(names) <= 1 or len(study.countries) > _MOST_COUNTRIES:
        name = names[0] if names else study.focus
        title = f"Change in profit under '{study.flagged(name)}'"
        return ranked(title, change.loc[name], "Country", unit, caption=study.central_run)
    return Chart(
        "Change in profit from the baseline",
        study.countries,
        study.bars(change, study.countries, names),
        "Country",
        unit,
        fitting_format(change),
        study.central_run,
        horizontal=True,
    )
