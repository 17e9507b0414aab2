"""When an option costs, and when it pays."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from northsea.fishery.arrays import Array
from northsea.reports.content.study import MILLION, Study
from northsea.reports.document import Table
from northsea.reports.numbers import fitting_format
from northsea.simulation.fleets import ACCURACY


@dataclass(frozen=True)
class _Timing:
    """Of an alternative against the baseline. A year that never comes is None."""

    worst_year: int | None
    profit_then: float
    shortfall_then: float
    pays_from: int | None
    made_up_by: int | None
    ever_ahead: bool


def _timing(study: Study, name: str) -> _Timing:
    own, base = (
        np.array(study.path("years", "economic_profit", each)) for each in (name, study.baseline)
    )
    noise = ACCURACY * np.abs(study.path("years", "gross_margin", study.baseline))
    gap = np.where(np.abs(own - base) > noise, own - base, 0.0)
    discount = (1 + study.inputs[name].scenario.discount_rate) ** -np.arange(len(gap), dtype=float)
    worst, is_behind = int(gap.argmin()), gap.min() < 0
    return _Timing(
        study.years[worst] if is_behind else None,
        own[worst] if is_behind else np.nan,
        -gap[worst] if is_behind else np.nan,
        _for_good(study, gap),
        _for_good(study, np.cumsum(gap * discount)) if is_behind else None,
        bool(gap.max() > 0),
    )


def _for_good(study: Study, gaps: Array) -> int | None:
    """The year from which the gap is above zero to the end."""
    ahead = np.logical_and.accumulate(gaps[::-1] > 0).sum()
    return study.years[-ahead] if ahead else None


def _applies(study: Study) -> bool:
    return study.compares_policies and len(study.years) > 1


def findings(study: Study) -> Iterator[str]:
    for name in study.leading if _applies(study) else ():
        timing = _timing(study, name)
        if timing.worst_year is None:
            if timing.ever_ahead:
                more = f", and earns more from {timing.pays_from}" * bool(timing.pays_from)
                yield f"'{name}' never earns less than the baseline{more}."
            continue
        yield (
            f"{study.named(name)} the worst year against the baseline is {timing.worst_year}: "
            f"{study.money(timing.shortfall_then)} less, and {study.result(timing.profit_then)}."
        )
        if timing.pays_from is None:
            yield (
                f"It earns more in some years, but not in {study.last_year}."
                if timing.ever_ahead
                else "In no year does it earn more."
            )
        elif timing.made_up_by is None:
            yield (
                f"It earns more from {timing.pays_from}, but has not made up the shortfall by "
                f"{study.last_year}."
            )
        elif timing.made_up_by < timing.worst_year:
            yield f"It earns more again from {timing.pays_from}, and its earlier gains cover that."
        else:
            yield (
                f"It earns more from {timing.pays_from}, and has made up the shortfall by "
                f"{timing.made_up_by}."
            )


def tables(study: Study) -> Iterator[Table]:
    if not _applies(study):
        return
    rows = {study.flagged(name): vars(_timing(study, name)) for name in study.alternatives}
    frame = pd.DataFrame(rows).T.drop(columns="ever_ahead").astype(float)
    money = ["profit_then", "shortfall_then"]
    frame[money] /= MILLION
    headers = {
        "profit_then": "Economic profit in it",
        "shortfall_then": "Shortfall in it",
        "pays_from": "Earns more from",
        "made_up_by": "Shortfall made up by",
    }
    yield Table(
        "",
        frame.rename_axis("scenario").reset_index(),
        f"When each scenario costs and pays, against the baseline ({study.millions})",
        "The worst year has the largest shortfall. The last column adds up the discounted gaps. A "
        f"blank means that there is no such year by {study.last_year}. {study.central_run}".strip(),
        dict.fromkeys(frame, ".0f") | dict.fromkeys(money, fitting_format(frame[money])),
        headers,
    )
