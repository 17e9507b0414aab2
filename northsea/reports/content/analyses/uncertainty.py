"""Chances, risks and ranges from an ensemble."""

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from northsea.reports.chart import Chart, Look, Series
from northsea.reports.content.charts import ranked, side_by_side
from northsea.reports.content.sections.ranking import UNRANKED
from northsea.reports.content.sections.stocks import limit_of
from northsea.reports.content.study import MEASURES, MILLION, Study
from northsea.reports.content.words import count, listed, percent, quoted
from northsea.reports.document import Block, Heading, Table
from northsea.reports.numbers import fitting_format

_PROFIT = "npv_economic_profit"
_PRECAUTIONARY = 0.05
_FEW = 2
_SHARE = "Share of draws"
_CHANCES = {
    "chance_beats_baseline": "Chance of beating the baseline",
    "chance_beats_baseline_se": "Its sampling error",
    "chance_best": "Chance of being best",
    "chance_best_se": "Its sampling error",
}


def _spread(study: Study) -> pd.DataFrame:
    """Economic profit over the draws, by scenario."""
    draws = study.tables["draws"].groupby("scenario", sort=False)[_PROFIT]
    columns = {"mean": draws.mean(), "low": draws.quantile(0.05), "high": draws.quantile(0.95)}
    return pd.DataFrame(columns).reindex(study.names)


def _chances(study: Study) -> pd.DataFrame:
    chances = study.tables["chances"]
    return chances[chances["measure"] == _PROFIT].set_index("scenario")


def _risks(study: Study) -> pd.DataFrame:
    """By scenario and stock, with the last year's risk.

    For a stock that starts below its limit, the worst year is the first under every scenario.
    """
    keys = ["scenario", "species"]
    last = study.last("yearly_risks").set_index(keys)["risk"]
    return study.tables["risks"].set_index(keys).assign(last=last)


def profit_findings(study: Study) -> Iterator[str]:
    if not study.alternatives:
        mean, low, high = _spread(study).loc[study.baseline]
        yield (
            f"Economic profit averages {study.money(mean)} over the draws; 90% of them lie "
            f"between {study.money(low)} and {study.money(high)}."
        )
        return
    if not study.is_like_for_like:
        yield UNRANKED
        return
    chances = _chances(study)
    best = chances["chance_best"]
    leaders = best.index[best == best.max()]
    is_sole = len(study.names) > 2 and leaders.tolist() == [study.focus]
    but = _but_at_risk(study, leaders.tolist())
    if len(study.names) > 2 or but:
        verb = "has" if len(leaders) == 1 else "each have"
        share = percent(best.max())
        yield f"{quoted(leaders)} {verb} the highest economic profit in {share} of draws{but}."
    for name in _discussed(study):
        row, who = (
            chances.loc[name],
            "It" if is_sole and not but and name == study.focus else f"'{name}'",
        )
        low, mean, high = (
            study.money(row[key], signed=True)
            for key in ("difference_p05", "mean_difference", "difference_p95")
        )
        yield (
            f"{who} earns more than the baseline in {percent(row['chance_beats_baseline'])} of "
            f"{count(int(row['draws']), 'draw')}; the gap averages {mean}, and 90% of gaps lie "
            f"between {low.removesuffix(study.millions)}and {high}."
        )


def _but_at_risk(study: Study, leaders: list[str]) -> str:
    """Profit that comes from mining a stock must not be read as advice."""
    last = _risks(study)["last"]
    highest = last.groupby("scenario", sort=False).max()
    if highest[name := highest[leaders].idxmax()] <= _PRECAUTIONARY:
        return ""
    stock = last.loc[name].idxmax()
    who = f"'{name}' " * (len(leaders) > 1)
    but = (
        f", but {who}leaves {stock} below {limit_of(study, name, [stock])} in {study.last_year} in "
        f"{percent(highest[name])} of all draws"
    )
    keeps = f"keeps every stock's risk in that year to {_PRECAUTIONARY:.0%}"
    if len(within := highest.index[highest <= _PRECAUTIONARY]):
        return f"{but}; the best that {keeps} is '{_spread(study)['mean'][within].idxmax()}'"
    if highest.min() < highest[name]:
        nearest = f"'{highest.idxmin()}' comes nearest, at {percent(highest.min())}"
        return f"{but}; no scenario {keeps}, and {nearest}"
    return f"{but}; no scenario has a lower risk"


def _below(study: Study) -> str:
    return "SSB below Blim" if study.has_ages else "biomass below the limit"


def _discussed(study: Study) -> list[str]:
    """All of a few alternatives, the best first, or else only the best."""
    others = [name for name in study.alternatives if name != study.focus]
    return [study.focus, *(others if len(others) < _FEW else [])]


def risk_findings(study: Study) -> Iterator[str]:
    risks, names = _risks(study), list(dict.fromkeys([study.focus, study.baseline]))
    over: dict[tuple[int, tuple[str, ...]], list[str]] = {}
    for name in names:
        rows = risks.loc[name]
        at_risk = tuple(rows.index[rows["risk_3"] > _PRECAUTIONARY])
        over.setdefault((rows["first_year"].iloc[0], at_risk), []).append(name)
    for index, ((first, stocks), each) in enumerate(over.items()):
        below = _below(study) if study.has_ages else "being below the limit"
        what = "that risk" if index else f"a risk over {_PRECAUTIONARY:.0%} of {below}"
        when = f" from {first}" * bool(first > study.years[0])
        who = f"{listed(stocks) or 'no stock'} {'run' if len(stocks) > 1 else 'runs'}"
        lead = study.under(each).removeprefix(" under")
        sentence = f"{who} {what} in {'some' if stocks else 'any'} year{when}."
        yield f"Under{lead}, {sentence}" if lead else f"Over the draws, {sentence}"
    last = {name: risks["last"].loc[name] for name in names}
    if any(each.max() > 0 for each in last.values()):
        highest = [_highest(each) + study.under([name]) for name, each in last.items()]
        yield f"In {study.last_year} the highest risk is {listed(highest)}."


def _highest(risks: pd.Series) -> str:
    stocks = f" ({listed(risks.index[risks == risks.max()], 3)})"
    return percent(risks.max()) + stocks * bool(risks.max())


def precision(study: Study) -> Iterator[str]:
    finished = study.tables["draws"].groupby("draw")["failed"].any().eq(False).sum()
    # Two standard errors of an even chance, which has the largest.
    points = math.ceil(min(100 / math.sqrt(finished), 100))
    yield (
        f"With {count(finished, 'draw')}, luck may put a chance out by as much as "
        f"{count(points, 'percentage point')}. The draws cover the uncertainty that the scenario "
        "and the data state, not a model that is wrong."
    )


def against_central_run(study: Study) -> Iterator[str]:
    """Single figures are the central run's, and it can rank the scenarios otherwise."""
    if not study.is_like_for_like:
        return
    mean = _spread(study)["mean"]
    for name in _discussed(study) if study.alternatives else ():
        central, drawn = (each[name] - each[study.baseline] for each in (study.profit, mean))
        if central * drawn < 0 and min(abs(central), abs(drawn)) > study.noise:
            side = "more" if central > 0 else "less"
            yield (
                f"The central run is not the average draw: in it '{name}' earns "
                f"{study.money(abs(central))} {side} than the baseline."
            )


def headline(study: Study) -> Iterator[Table]:
    if not study.has("draws"):
        return
    frame = _spread(study) / MILLION
    formats = dict.fromkeys(frame, fitting_format(frame))
    if study.alternatives and study.is_like_for_like:
        frame = frame.join(_chances(study)[["chance_beats_baseline", "chance_best"]])
    highest = _risks(study)[["risk_3", "last"]].groupby("scenario").max()
    frame = frame.join(highest)
    formats |= dict.fromkeys(["chance_beats_baseline", "chance_best", *highest], ".0%")
    headers = {"low": "5% of draws below", "high": "5% of draws above", **_CHANCES}
    headers |= {"risk_3": "Stock risk, worst year", "last": f"Stock risk in {study.last_year}"}
    draws = count(study.tables["draws"]["draw"].nunique(), "draw")
    yield Table(
        "",
        frame.rename(study.flagged).rename_axis("scenario").reset_index(),
        f"Economic profit over {draws} (present value, {study.millions})",
        f"Stock risk is the chance of {_below(study)}, for the stock most at risk. "
        + study.stand_in,
        formats,
        headers,
    )


def profit_chart(study: Study) -> Chart:
    spread = (_spread(study) / MILLION).sort_values("mean", ascending=False)
    series = Series(
        "Mean",
        spread["mean"].tolist(),
        Look(),
        "bar",
        ranges=[(spread["low"].tolist(), spread["high"].tolist())],
        colours=[study.looks[name].colour for name in spread.index],
    )
    return Chart(
        "Economic profit: mean, and 90% of draws",
        [study.flagged(name) for name in spread.index],
        [series],
        "Scenario",
        f"Present value ({study.millions})",
        fitting_format(spread),
        horizontal=True,
    )


def sections(study: Study) -> Iterator[Block]:
    if not study.has("draws"):
        return
    yield Heading("Chances and risks", "Risk charts", "Risks to the stocks, and who is best")
    risks = _risks(study)
    for column, when, caption in (
        ("risk_3", "in the worst year", "ICES calls a rule precautionary at 5% or less."),
        ("last", f"in {study.last_year}", ""),
    ):
        title, caption = f"Risk of {_below(study)} {when}", f"{caption} {study.stand_in}".strip()
        yield from side_by_side(study, title, risks[column], "Stock", _SHARE, caption)
    for stock in study.stocks:
        lines = study.lines("yearly_risks", "risk", stock)
        logistic = study.holders(stock, aged=False)
        below = _below(study) if study.holders(stock, aged=True) else "biomass below the limit"
        title, caption = f"Risk of {below}: {stock}", study.stand_in * bool(logistic)
        chart = Chart(title, study.years, lines, "Year", _SHARE, ".0%", caption)
        yield replace(chart, only={"stock": stock}, in_workbook=False)
    if study.alternatives and study.is_like_for_like:
        best = _chances(study)["chance_best"]
        title = "Chance of the highest economic profit"
        yield ranked(title, best, "Scenario", _SHARE, study, format=".0%")
        yield _chances_table(study)
    yield _risks_table(study, risks)


def _risks_table(study: Study, risks: pd.DataFrame) -> Table:
    shares = {
        "risk_1": "Risk 1: mean over the years",
        "risk_2": "Risk 2: in any year",
        "risk_3": "Risk 3: in the worst year",
        "risk_3_se": "Its sampling error",
        "chance_of_collapse": "Chance of collapse",
        "catch_variability": "Catch variability",
    }
    return Table(
        "",
        risks[["limit_biomass_t", "first_year", "worst_year", *shares]].reset_index(),
        "Risks to the stocks",
        f"ICES's three risks of {_below(study)}. {study.stand_in} Catch variability is the sum of "
        "the yearly changes over the sum of the catches.",
        dict.fromkeys(shares, ".1%") | {"limit_biomass_t": ",.0f"},
        shares | {"species": "Stock", "limit_biomass_t": "Limit (t)", "first_year": "Counted from"},
        sheet="Stock risks",
        filters=("scenario",),
    )


def _chances_table(study: Study) -> Table:
    gaps = {
        "mean_difference": "Mean gap",
        "difference_p05": "5% of gaps below",
        "difference_p95": "5% of gaps above",
    }
    frame = study.tables["chances"][["scenario", "measure", "draws", *_CHANCES, *gaps]].copy()
    frame["measure"] = frame["measure"].replace(MEASURES)
    frame[list(gaps)] /= MILLION
    return Table(
        "",
        frame,
        "Chances of beating the baseline, and of being best",
        f"Gaps are from the baseline, in {study.millions}. Scenarios meet the same luck in each "
        "draw. The sampling error is one standard error; four times the draws halves it.",
        dict.fromkeys(_CHANCES, ".1%")
        | dict.fromkeys(gaps, f"+{fitting_format(frame[list(gaps)])}"),
        _CHANCES | gaps,
        sheet="Chances of winning",
        filters=("scenario",),
    )


def sources(study: Study) -> Iterator[Table]:
    if study.has("uncertainty"):
        yield Table(
            "",
            study.tables["uncertainty"],
            "What was drawn, and what was not",
            "A spread comes from the data, or is estimated, calibrated or assumed. Any other "
            "status means that it was not drawn. The scale multiplies the spread.",
            {"scale": ".2f"},
            sheet="What was drawn",
            filters=("scenario",),
        )
