"""What the results cannot support, and their warnings in a few lines."""

import re
from collections.abc import Iterator

import pandas as pd

from northsea.inputs.scenario import Market
from northsea.reports.content.provenance import differing_keys
from northsea.reports.content.study import Study
from northsea.reports.content.words import count, listed, span

_MOST_WARNINGS = 6


def caveats(study: Study) -> Iterator[str]:
    inputs = study.results.inputs
    notes = {each.data.settings["name"]: each.data.settings.get("note") for each in inputs}
    for name, note in notes.items():
        if isinstance(note, str) and note:
            yield note if len(notes) == 1 else f"{name}: {note}"
    if differing_keys(study) == ["market.interaction"]:
        yield (
            "These scenarios differ only in how buyers are assumed to treat salmon and wild fish. "
            "They are not options that a manager can choose between."
        )
    markets = [each.scenario.market for each in inputs]
    if weights := sorted({each.balance_weight for each in markets if each.method == "goal"}):
        default = Market().balance_weight
        used = f" This report uses {listed(f'{each:g}' for each in weights)}."
        yield (
            f"Prices come from the paper's goal programme. Its default weight of {default:g} is "
            "calibrated to the paper's Table 4, not estimated, and decides the ranking of "
            f"scenarios.{used if weights != [default] else ''} For policy advice use "
            "--set market.method=demand-system."
        )
    if any(each.method == "demand-system" and not each.supply_share for each in markets):
        yield (
            "The modelled landings are taken to be the market's whole supply. Where they are only "
            "part of it, prices respond less than shown (market.supply_share)."
        )
    if study.has("draws"):
        yield (
            "Chances and bands cover the uncertainty that the scenario and the data state. They do "
            "not cover a model that is wrong. The central run has no uncertainty."
        )
    else:
        yield (
            "These figures carry no uncertainty: each scenario is one run. For ranges, risks and "
            "the chance that one scenario beats another, use northsea ensemble."
        )


def warnings(study: Study) -> list[str]:
    """One line for each kind of warning, the gravest first."""
    lines = []
    if study.unsettled:
        where = listed((f"{span(years)} of '{name}'" for name, years in study.unsettled.items()), 9)
        lines.append(
            f"Harvest and prices did not settle in {where}. Those years are not equilibria, and "
            "later years build on them."
        )
    if study.has("failures"):
        failures = study.tables["failures"]
        lines.append(
            f"{count(len(failures), 'draw')} failed{study.under(failures['scenario'])}, and "
            f"chances and bands leave them out. The first: {failures['message'].iloc[0]}"
        )
    table = study.tables["warnings"]
    if study.unsettled:
        table = table[table["subject"] != "equilibrium"]
    # Messages that differ only in their figures are of one kind.
    kinds = [re.sub(r"\d[\d,.]*", "#", message) for message in table["message"].tolist()]
    groups = [rows for _, rows in table.groupby(pd.Series(kinds, table.index, str), sort=False)]
    groups.sort(key=lambda rows: "collapse" not in rows["message"].iloc[0])
    shown = groups if len(groups) <= _MOST_WARNINGS else groups[: _MOST_WARNINGS - 1]
    lines += [_condensed(study, rows) for rows in shown]
    if len(shown) < len(groups):
        lines.append(f"{len(groups) - len(shown)} more kinds of warning are in the warnings table.")
    return lines


def _condensed(study: Study, rows: pd.DataFrame) -> str:
    if rows["message"].nunique() > 1:
        like = count(len(rows) - 1, "more warning")
        return f"{_condensed(study, rows.iloc[:1])} The warnings table has {like} like it."
    subjects = listed(rows["subject"].dropna().unique())
    years = [int(year) for year in rows["year"].dropna().unique()]
    under = study.under(rows["scenario"].dropna())
    if set(rows["subject"]) <= {"data", "market", "comparison"} or not years:
        return f"{subjects}{under}: {rows['message'].iloc[0]}"
    when = span(years)
    if len(rows) < len(years) * rows["subject"].nunique() * rows["scenario"].nunique():
        when = f"{len(rows):,} cases in {when}"
    return f"{subjects} ({when}{',' * bool(under)}{under}): {rows['message'].iloc[0]}"
