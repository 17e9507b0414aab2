"""The page around the report: its frame, the form, and the lists that follow the question."""

from collections.abc import Iterable, Iterator, Sequence
from math import isfinite

from htmltools import HTML, Tag, TagAttrs, TagChild, TagList, tags
from shiny import ui

from northsea.app.ensembles import DRAWS
from northsea.app.fields import Field
from northsea.app.question import Option, Question
from northsea.app.uploads import MOST_BYTES
from northsea.inputs.bundled import bundled_scenarios, scenario_groups
from northsea.inputs.limits import MAX_LABEL_CHARACTERS
from northsea.reports import theme
from northsea.reports.html.page_charts import embedded

# For what app.js sends itself.
_UNBOUND: TagAttrs = {"data-shiny-no-bind-input": ""}


def page() -> str:
    head = tags.head(
        tags.meta(charset="utf-8"),
        HTML('<meta name="shiny-dependency-placeholder" content="">'),
        tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        tags.title("northsea: what if?"),
        tags.link(rel="icon", href="data:,"),
        *(tags.link(rel="stylesheet", href=name) for name in ("page.css", "app.css")),
        tags.script(HTML(embedded(theme.PLOTLY_TEMPLATE)), type="application/json", id="theme"),
        *(tags.script(src=name, defer=True) for name in ("plotly.js", "page.js", "app.js")),
    )
    return f"<!DOCTYPE html>{tags.html(head, tags.body(_side(), _main()), lang='en-GB')}"


def _side() -> Tag:
    workbook = tags.input(_UNBOUND, id="workbook_file", type="file", accept=".xlsx,.xlsm")
    return tags.aside(
        tags.a("Skip to the results", href="#results", class_="skip"),
        tags.h1("What if?"),
        ui.output_ui("scenarios"),
        ui.output_ui("form"),
        tags.details(
            tags.summary("Your own data"),
            tags.label("Data workbook (.xlsx)", for_="workbook_file"),
            workbook,
            tags.p("The command 'northsea init' makes one to fill in.", class_="note"),
            ui.output_ui("data"),
            {"data-most-bytes": str(MOST_BYTES)},
            class_="group",
        ),
        {"aria-label": "Settings"},
    )


def _main() -> Tag:
    keep = tags.form(
        tags.label("Name this option", for_="name"),
        tags.input(id="name", type="text", maxlength=str(MAX_LABEL_CHARACTERS)),
        tags.button("Keep"),
        id="keep_form",
        autocomplete="off",
    )
    draws = {str(each): f"{each:,} draws" for each in DRAWS}
    sure = tags.div(
        tags.label("Test against chance", for_="draws"),
        _select("draws", draws.items(), str(DRAWS[1])),
        ui.output_ui("sure_button", inline=True),
    )
    downloads = tags.div(
        tags.span("Download", id="download_label", class_="label"),
        ui.download_link("excel", "Excel report"),
        ui.download_link("web_page", "Page"),
        ui.download_link("scenario_files", "Scenario files"),
        {"role": "group", "aria-labelledby": "download_label"},
    )
    return tags.main(
        tags.div(keep, sure, downloads, id="tools"),
        ui.output_ui("kept"),
        ui.output_ui("progress"),
        ui.output_ui("messages", role="status"),
        tags.div(ui.output_ui("refusal"), tags.div(id="gone"), id="alerts", role="alert"),
        tags.div(tags.p("Working out the first figures\N{HORIZONTAL ELLIPSIS}"), id="report"),
        id="results",
        tabindex="-1",
    )


def scenarios(question: Question) -> TagList:
    library, start = question.option.library, question.option.start
    starts = _by_purpose(question, list(library.scenarios), start)
    baselines = _by_purpose(question, question.baselines, question.baseline)
    return TagList(
        tags.div(
            tags.label("Start from", for_="start_list"),
            tags.select(*starts, {"data-ask": "start"}, id="start_list"),
            class_="field left",
        ),
        tags.div(
            tags.label("Compare with", for_="baseline_list"),
            tags.select(*baselines, {"data-ask": "baseline"}, id="baseline_list"),
            class_="field right",
        ),
        tags.p(f"On your workbook, {question.option.original.scenario.data}.", class_="field note")
        if library.workbook
        else None,
    )


def _by_purpose(question: Question, names: list[str], chosen: str) -> Iterator[Tag]:
    library = question.option.library
    own = [
        name for name, each in library.scenarios.items() if each.source not in bundled_scenarios()
    ]
    bundled = {
        title: [n for n in group if n not in own] for title, group in scenario_groups().items()
    }
    for title, group in (
        {"Kept options": list(question.kept), "Your scenario": own} | bundled
    ).items():
        if listed := [(name, name) for name in group if name in names]:
            yield tags.optgroup(*_options(listed, chosen), label=title)


def form(option: Option, edition: int) -> Tag:
    """The page sends `edition` back, so that a late change to an earlier form is not taken."""
    texts, shown = option.texts, option.shown
    groups = [
        tags.details(
            tags.summary(title),
            tags.div(*(_field(each, texts[each.name], each in shown) for each in fields)),
            class_="group",
            open=number == 0,
        )
        for number, (title, fields) in enumerate(option.groups.items())
    ]
    return tags.form(
        tags.p(option.original.scenario.description, class_="note"),
        tags.div(
            button("reset", "Undo my changes"),
            tags.label(tags.input(type="checkbox", id="explain"), "Show help"),
            class_="row",
        ),
        tags.p("Changes apply to your option, not to what it is compared with.", class_="note"),
        *groups,
        {"data-edition": str(edition)},
        id="settings_form",
        autocomplete="off",
        novalidate=True,
    )


def _field(field: Field, text: str, shown: bool) -> Tag:
    own = f"field-{field.name.encode().hex()}"  # a stock's name may hold anything
    about: TagAttrs = {
        "name": field.name,
        "data-own": field.text,
        "aria-describedby": f"{own}-about",
    }
    if field.choices:
        control = _select(
            own, [(str(value), words) for value, words in field.choices], text, about, _UNBOUND
        )
    else:
        ends = zip(("min", "max"), field.limits, strict=True)
        limits: TagAttrs = {end: f"{limit:g}" for end, limit in ends if isfinite(limit)}
        limits["step"] = f"{field.step:g}"
        control = tags.input(
            about, limits, _UNBOUND, id=own, type="number", value=text, placeholder=field.blank
        )
    return tags.div(
        tags.label(field.label, for_=own),
        control,
        tags.p(field.hint, tags.span(field.help, class_="help"), id=f"{own}-about", class_="note"),
        {"class": f"field {field.width}"},
        hidden=not shown,
    )


def _select(own: str, choices: Iterable[tuple[str, str]], chosen: str, *more: TagAttrs) -> Tag:
    return tags.select(*more, *_options(choices, chosen), id=own)


def _options(choices: Iterable[tuple[str, str]], chosen: str) -> list[Tag]:
    return [tags.option(words, value=value, selected=value == chosen) for value, words in choices]


def button(ask: str, words: str, value: str = "", own: str = "", label: str | None = None) -> Tag:
    """A click sends `value` as the input `ask`."""
    about: TagAttrs = {"data-ask": ask, "aria-label": label}
    return tags.button(words, about, type="button", value=value, id=own or f"{ask}_button")


def kept(question: Question) -> Tag | None:
    items = [
        tags.li(
            tags.span(name, " (other data, so not compared)" * (not question.compares(option))),
            button("edit", "Open", name, f"edit-{number}", f"Open {name}"),
            button("remove", "Remove", name, f"remove-{number}", f"Remove {name}"),
        )
        for number, (name, option) in enumerate(question.kept.items())
    ]
    return tags.ul(*items, {"aria-label": "Kept options"}) if items else None


def progress(finished: int, draws: int) -> Tag:
    if not finished:
        return tags.label(f"Running {draws:,} draws", tags.progress())
    return tags.label(f"{finished:,} of {draws:,} draws", tags.progress(value=finished, max=draws))


def notice(title: str, items: Sequence[str] = (), *more: TagChild, kind: str = "notice") -> Tag:
    listed = tags.ul(*map(tags.li, items), tabindex="0") if items else None
    return tags.div(tags.div(tags.strong(title), *more, class_="row"), listed, class_=kind)
