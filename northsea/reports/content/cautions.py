"""What the results cannot support, and their warnings in a few lines."""

import re
from collections.abc import Iterator

import pandas as pd

from northsea.inputs.scenario import Market
from northsea.reports.content.provenance import differing_keys
from northsea.reports.content.study import Study
from northsea.reports.content.words import count, listed, quoted, span

_MOST_WARNINGS = 6


def caveats(study: Study) -> Iterator[str]:
    inputs = study.results.inputs
    notes = {each.data.settings["name"]: each.data.settings.get("note") for each in inputs}
    for name, note in notes.items():
        if isinstance(note, str) and note:
            yield note if len(notes) == 1 else f"{name}: {note}"
    differing = differing_keys(study)
    assumptions = [key for key in differing if key == "data" or key.startswith("market.")]
    if differing == ["market.interaction"]:
        yield (
            "These scenarios differ only in how buyers are assumed to treat salmon and wild fish. "
            "They are not options that a manager can choose between."
        )
    elif assumptions and assumptions != differing:
        yield (
            f"These scenarios also differ in their assumptions ({listed(assumptions, 4)}), so the "
            "gaps between them are not the effect of policy alone."
        )
    elif study.alternatives and not study.has("optimisation"):
        yield (
            "Scenarios are ranked by the present value of the fleets' economic profit. That leaves "
            "out what buyers pay, and the worth of the stocks after the last year."
        )
    markets = [each.scenario.market for each in inputs]
    if weights := sorted({each.balance_weight for each in markets if each.method == "goal"}):
        default = Market().balance_weight
        used = f" This report uses {listed(f'{each:g}' for each in weights)}."
        yield (
            "Prices come from the goal programme of Pascoe et al. (1999). Its default weight of "
            f"{default:g} is calibrated to their Table 4, not estimated, and can decide the "
            f"ranking of scenarios.{used if weights != [default] else ''} For policy advice use "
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
            "Each scenario is one run, so these figures show none of their uncertainty. For "
            "ranges, risks and the chance that one scenario beats another, use northsea ensemble."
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
    # What an analysis says of itself is never crowded out.
    is_own = table["subject"].isin(["optimisation", "uncertainty", "comparison"])
    for message, rows in table[is_own].groupby("message", sort=False):
        is_for_all = study.has("optimisation") or rows["scenario"].nunique() == len(study.names)
        lines.append(message if is_for_all else f"{quoted(rows['scenario'].unique())}: {message}")
    table = table[~is_own]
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
    if set(rows["subject"]) <= {"data", "market"} or not years:
        return f"{subjects.capitalize()}{under}: {rows['message'].iloc[0]}"
    when = span(years)
    if len(rows) < len(years) * rows["subject"].nunique() * rows["scenario"].nunique():
        when = f"{len(rows):,} cases in {when}"
    return f"{subjects} ({when}{',' * bool(under)}{under}): {rows['message'].iloc[0]}"
