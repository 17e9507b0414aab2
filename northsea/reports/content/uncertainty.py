"""Chances, risks and ranges from an ensemble."""

from collections.abc import Iterator

import pandas as pd

from northsea.reports.chart import Chart, Look, Series
from northsea.reports.content.charts import ranked
from northsea.reports.content.study import MEASURES, MILLION, Study
from northsea.reports.content.words import count, listed, percent
from northsea.reports.document import Block, Heading, Table
from northsea.reports.numbers import fitting_format

_PROFIT = "npv_economic_profit"
_PRECAUTIONARY = 0.05
_FEW = 3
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


def _worst_risks(study: Study) -> pd.DataFrame:
    risks = study.tables["risks"].sort_values("risk_3", ascending=False, kind="stable")
    return risks.drop_duplicates("scenario").set_index("scenario")


def findings(study: Study) -> Iterator[str]:
    if not study.has("draws"):
        return
    if not (study.alternatives and study.has("chances")):
        mean, low, high = _spread(study).loc[study.baseline]
        yield (
            f"Economic profit averages {study.money(mean)} over the draws; 90% of them lie "
            f"between {study.money(low)} and {study.money(high)}."
        )
        yield f"The fleets fish at {_risk(study, study.baseline)}."
        return
    chances = _chances(study)
    beating = chances["chance_beats_baseline"].reindex(study.alternatives).dropna()
    for name, chance in beating.sort_values(ascending=False, kind="stable")[:_FEW].items():
        yield (
            f"'{name}' beats the baseline on economic profit in {percent(chance)} of "
            f"{count(int(chances['draws'][name]), 'draw')}, at {_risk(study, name)}."
        )
    best = chances["chance_best"]
    yield f"The baseline, '{study.baseline}', runs {_risk(study, study.baseline)}."
    if len(study.names) > 2 and best.notna().any():
        leaders = [f"'{name}'" for name in best.index[best == best.max()]]
        verb = "is" if len(leaders) == 1 else "are each"
        yield f"{listed(leaders)} {verb} most often the best, in {percent(best.max())} of draws."


def _risk(study: Study, name: str) -> str:
    risks = study.tables["risks"]
    risk = risks[risks["scenario"] == name].set_index("species")["risk_3"].dropna()
    if risk.empty:
        return "an unknown risk to the stocks"
    if risk.max() == 0:
        return "no risk seen of any stock falling below its limit"
    words = (
        f"a risk of {percent(risk.max())} that {risk.idxmax()} is below its limit in its worst year"
    )
    others = [each for each in risk.index[risk > _PRECAUTIONARY] if each != risk.idxmax()]
    return words + (f" (over {percent(_PRECAUTIONARY)} for {listed(others)} too)" if others else "")


def headline(study: Study) -> Iterator[Table]:
    if not study.has("draws"):
        return
    frame = _spread(study) / MILLION
    formats = dict.fromkeys(frame, fitting_format(frame))
    if study.alternatives and study.has("chances"):
        chances = _chances(study)
        frame["chance_beats_baseline"] = chances["chance_beats_baseline"].drop(study.baseline)
        frame["chance_best"] = chances["chance_best"]
    frame = frame.join(_worst_risks(study)[["risk_3", "species"]])
    frame["species"] = frame["species"].where(frame["risk_3"] > 0, "")
    formats |= dict.fromkeys(["chance_beats_baseline", "chance_best", "risk_3"], ".0%")
    headers = {"low": "5% of draws below", "high": "5% of draws above", "species": "To stock"}
    headers |= {"risk_3": "Highest risk", **_CHANCES}
    draws = count(study.tables["draws"]["draw"].nunique(), "draw")
    yield Table(
        "",
        frame.rename(study.flagged).rename_axis("scenario").reset_index(),
        f"Economic profit over {draws} (present value, {study.millions})",
        "Risk is the chance that a stock is below its limit, in the year when that is highest.",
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
    yield Heading("Chances and risks", "Uncertainty")
    risks = study.tables["risks"]
    yield Chart(
        "Risk of a stock below its limit, in its worst year",
        study.stocks,
        study.bars(risks.set_index(["scenario", "species"])["risk_3"], study.stocks),
        "Stock",
        "Share of draws",
        ".1%",
        "ICES calls a rule precautionary when this risk is 5% or less.",
    )
    if study.alternatives and study.has("chances"):
        best = _chances(study)["chance_best"]
        title = "Chance of the highest economic profit"
        yield ranked(title, best, "Scenario", "Share of draws", study, format=".0%")
        yield _chances_table(study)
    yield Table(
        "",
        risks,
        "Risks to the stocks",
        "ICES's three risks of biomass below the limit. Catch variability is the sum of the "
        "yearly changes over the sum of the catches.",
        dict.fromkeys(["risk_1", "risk_2", "risk_3", "catch_variability"], ".1%"),
        {
            "species": "Stock",
            "risk_1": "Risk 1: mean over the years",
            "risk_2": "Risk 2: in any year",
            "risk_3": "Risk 3: in the worst year",
        },
        sheet="Stock risks",
        filters=("scenario",),
    )


def _chances_table(study: Study) -> Table:
    frame = study.tables["chances"][["scenario", "measure", "draws", *_CHANCES]].copy()
    frame["measure"] = frame["measure"].replace(MEASURES)
    beating = ["chance_beats_baseline", "chance_beats_baseline_se"]
    frame.loc[frame["scenario"] == study.baseline, beating] = float("nan")
    return Table(
        "",
        frame,
        "Chances",
        "Scenarios meet the same luck in each draw. The sampling error is one standard error; "
        "four times the draws halves it.",
        dict.fromkeys(_CHANCES, ".1%"),
        _CHANCES,
        sheet="Chances of winning",
        filters=("scenario",),
    )
