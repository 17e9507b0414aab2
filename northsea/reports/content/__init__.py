"""The managers' report on a set of results: one module for each of its sections."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from northsea.reports.content import headline
from northsea.reports.content.analyses import drivers, plan, tuning, uncertainty
from northsea.reports.content.findings import by_topic
from northsea.reports.content.sections import economy, market, quotas, stocks
from northsea.reports.content.study import ALL_COUNTRIES, Study
from northsea.reports.content.trust import cautions, provenance, warnings
from northsea.reports.content.words import count, listed, span
from northsea.reports.document import Block, Bullets, Control, Document, Heading, Table, Topics
from northsea.results import Results

_TITLES = {
    "compare": "Scenarios compared",
    "ensemble": "Scenarios under uncertainty",
    "sensitivity": "What drives the results",
    "optimise": "An optimised plan",
    "tune": "A tuned TAC rule",
}


def describe(results: Results, command: str | None = None, brief: bool = False) -> Document:
    """`command` is what the user typed, if anything. A `brief` report stops after its headline."""
    study = Study(results)
    paragraphs, caveats = by_topic(study), list(cautions.caveats(study))
    command = command or provenance.equivalent_command(results)
    blocks: list[Block] = [
        Topics("Findings", paragraphs),
        *tuning.headline(study),
        *headline.tables(study),
        *tuning.charts(study),
        *headline.charts(study),
        *[Bullets("What these figures can and cannot support", caveats)] * bool(caveats),
    ]
    if not brief:
        for part in (tuning, uncertainty, drivers, plan, economy, stocks, quotas, market):
            blocks += _flagged(study, part.sections(study))
        blocks += provenance.sections(study, command)
        blocks += provenance.data_tables(results)
    values = {"kind": results.kind, "command": command, "findings": paragraphs, "caveats": caveats}
    return Document(
        _title(study),
        blocks,
        values | {"options": results.options, "scenarios": provenance.scenarios(results)},
        warnings.condensed(study),
        [file for each in results.inputs for file in each.files],
        _subtitle(study),
        _controls(study),
    )


def _flagged(study: Study, blocks: Iterable[Block]) -> Iterator[Block]:
    """Every section and sheet says so if a year did not settle."""
    note = study.unsettled_note
    for block in blocks:
        if note and isinstance(block, Table) and block.sheet:
            block = replace(block, note=f"{block.note} {note}")
        yield block
        if note and isinstance(block, Heading):
            yield note


def _title(study: Study) -> str:
    kind = study.results.kind
    if study.alternatives or kind in ("sensitivity", "optimise"):
        return _TITLES.get(kind, _TITLES["compare"])
    return f"Scenario '{study.baseline}'" + " under uncertainty" * (kind == "ensemble")


def _subtitle(study: Study) -> str:
    data = listed(dict.fromkeys(each.data.settings["name"] for each in study.results.inputs))
    return f"{count(len(study.names), 'scenario')}, {span(study.years)}, data set {data}"


def _controls(study: Study) -> list[Control]:
    scenario = [Control("scenario", study.names, study.focus)] if study.alternatives else []
    return [
        *scenario,
        Control("country", [ALL_COUNTRIES, *study.countries], ALL_COUNTRIES, ALL_COUNTRIES),
        Control("stock", study.stocks, study.stocks[0]),
    ]
