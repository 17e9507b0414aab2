"""What a reader should know within a minute, topic by topic."""

from collections.abc import Iterable

from northsea.reports.content.analyses import drivers, frontier, plan, tuning, uncertainty
from northsea.reports.content.sections import ages, catch, gains, quotas, ranking, stocks, timing
from northsea.reports.content.study import Study

Sentences = dict[str, Iterable[str]]

_ONE_RUN = (
    "Each scenario is run once, so these figures show none of their uncertainty: northsea "
    "ensemble gives ranges and risks."
)


def by_topic(study: Study) -> dict[str, str]:
    """A topic with nothing to say is left out."""
    topics = _of_draws(study) if study.has("draws") else _of_runs(study)
    paragraphs = {name: " ".join(sentences) for name, sentences in topics.items()}
    if study.unsettled:  # this must be read before any figure
        paragraphs = {"How sure": paragraphs.pop("How sure")} | paragraphs
    return {name: text for name, text in paragraphs.items() if text}


def _of_runs(study: Study) -> Sentences:
    return {
        "Drivers": drivers.findings(study),
        "The plan": plan.findings(study),
        "Trade-off": frontier.findings(study),
        "Profit": () if plan.is_for_profit(study) else ranking.findings(study),
        "When": timing.findings(study),
        "Who gains": gains.findings(study),
        "Stocks": [*stocks.status(study), *stocks.trends(study)],
        "Catch": _catch(study),
        "Jobs": [*gains.jobs(study), *gains.boats(study)],
        "How sure": [*ranking.doubts(study), *plan.standing(study), _ONE_RUN],
    }


def _of_draws(study: Study) -> Sentences:
    return {
        "The tuned rule": tuning.findings(study),
        "Profit": uncertainty.profit_findings(study),
        "Stocks": uncertainty.risk_findings(study),
        "When": _central(timing.findings(study)),
        "Who gains": _central(gains.findings(study)),
        "Catch": _central(_catch(study)),
        "Jobs": _central([*gains.jobs(study), *gains.boats(study)]),
        "How sure": [
            *ranking.doubts(study),
            *uncertainty.against_central_run(study),
            *uncertainty.precision(study),
            *tuning.standing(study),
        ],
    }


def _catch(study: Study) -> list[str]:
    return [*catch.findings(study), *ages.findings(study), *quotas.findings(study)]


def _central(sentences: Iterable[str]) -> list[str]:
    sentences = list(sentences)
    return ["(Central run.)", *sentences] if sentences else []
