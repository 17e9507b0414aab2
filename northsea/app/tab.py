"""One browser tab: its own question, its last good answer, and what each action does to them."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any

from htmltools import TagChild
from shiny import Inputs, Session, reactive, render, req

from northsea.app import downloads, layout
from northsea.app.answers import Answer, Answers, checked, in_turn, whole
from northsea.app.ensembles import DRAWS, with_ranges
from northsea.app.library import Library
from northsea.app.question import Option, Question
from northsea.app.sections import OVERVIEW, section_markup, sections_of
from northsea.app.uploads import Upload, read_upload
from northsea.errors import InputError, NorthseaError
from northsea.reports.excel.workbook import to_workbook
from northsea.reports.html.page import to_page

_PROGRESS_EVERY_S = 0.3
# Before the ranking is checked, so that the page draws first and a further change need not wait.
_PAUSE_S = 1.0


class Tab:
    def __init__(self, library: Library, inputs: Inputs, session: Session) -> None:
        self._library, self._inputs, self._session = library, inputs, session
        self._question = reactive.value(Question.opening(library))
        self._edition = reactive.value(0)  # of the form, which is redrawn when this changes
        self._section = reactive.value(OVERVIEW)
        self._central = reactive.value[Answer | None](None)
        self._ranged = reactive.value[Answer | None](None)
        self._faults = reactive.value[Sequence[str]](())
        self._message = reactive.value[TagChild](None)
        if library.notes:
            self._say(library.notes[0], library.notes[1:])
        self._finished = self._draws = 0
        self._titles: list[str] = []  # of the last whole report
        self._to_check: Answer | None = None  # for the model's thread, which is not reactive

        answers = Answers()

        async def answer(question: Question, brief: bool) -> Answer:
            return await in_turn(answers.to, question, brief)

        async def complete(answer: Answer) -> Answer:
            return await in_turn(whole, answer)

        async def check_ranking(answer: Answer) -> Answer:
            await asyncio.sleep(_PAUSE_S)
            return await in_turn(checked, answer, lambda: self._to_check is answer)

        async def upload(file: dict[str, Any], option: Option) -> Upload:
            return await in_turn(read_upload, file["name"], file["size"], file["content"], option)

        self._answering = _task(answer, self._answered, self._faults.set)
        self._ranking = _task(
            check_ranking, self._ranked, self._failure("The ranking is unchecked.")
        )
        self._completing = _task(complete, self._completed, self._failure("The report failed."))
        self._uploading = _task(upload, self._uploaded, self._failure("The workbook is not used."))
        self._drawing = _task(with_ranges, self._drawn, self._failure("The draws failed."))

    def connect(self) -> None:
        actions: dict[str, Callable[[Any], object]] = {
            "settings": self._change,
            "start": self._start_from,
            "baseline": self._compare_with,
            "reset": lambda _: self._open(replace(self._question().option, changes={})),
            "keep": self._keep,
            "edit": self._edit,
            "remove": lambda name: self._question.set(self._question().without(name)),
            "section": lambda title: self._section.set(str(title)),
            "sure": self._draw,
            "cancel": self._cancel,
            "back": self._back_to_ranges,
            "dismiss": lambda _: self._message.set(None),
            "workbook": self._upload,
            "first_data": self._first_data,
        }
        for name, action in actions.items():
            _on(self._inputs[name], action)
        _on(self._question, self._ask)
        _on(self._lacks_section, self._complete)
        self._session.on_ended(self._end)
        self._outputs()
        self._download("excel", "what-if.xlsx", lambda answer: to_workbook(answer.document))
        self._download("web_page", "what-if.html", lambda answer: to_page(answer.document))
        self._download("scenario_files", "what-if-scenarios.zip", downloads.scenario_files)

    def _end(self) -> None:
        self._stop_checking()
        self._drawing.cancel()

    def _ask(self, question: Question) -> None:
        self._stop_checking()
        self._answering.cancel()
        self._answering.invoke(question, bool(self._titles) and self._section() == OVERVIEW)

    def _answered(self, answer: Answer) -> None:
        self._faults.set(())
        self._take(answer)

    def _take(self, answer: Answer) -> None:
        self._central.set(answer)
        if not answer.brief:
            self._titles = list(sections_of(answer.document))
        if answer.unchecked is not None and answer.question is self._question():
            self._to_check = answer
            self._ranking.invoke(answer)

    def _stop_checking(self) -> None:
        self._to_check = None
        self._ranking.cancel()

    def _ranked(self, answer: Answer) -> None:
        if answer.unchecked is None:
            self._completed(answer)

    def _lacks_section(self) -> Answer | None:
        answer = self._shown()
        return answer if answer and answer.brief and self._section() != OVERVIEW else None

    def _complete(self, answer: Answer) -> None:
        self._stop_checking()
        self._completing.invoke(answer)

    def _completed(self, answer: Answer) -> None:
        if (central := self._central()) and central.question is answer.question:
            self._take(answer)

    def _shown(self) -> Answer | None:
        central, ranged = self._central(), self._ranged()
        return ranged if central and ranged and ranged.subject == central.subject else central

    def _change(self, form: dict[str, Any]) -> None:
        if form["edition"] == self._edition():
            question = self._question()
            self._question.set(question.about(question.option.with_texts(form["texts"])))

    def _open(self, option: Option) -> None:
        self._question.set(self._question().about(option))
        self._edition.set(self._edition() + 1)

    def _start_from(self, name: str) -> None:
        if name in (library := self._question().option.library).scenarios:
            self._open(Option(library, name))

    def _compare_with(self, name: str) -> None:
        question = self._question()
        if name in question.baselines:
            self._question.set(replace(question, baseline=name))

    def _keep(self, name: str) -> None:
        try:
            self._question.set(self._question().keeping(str(name)))
        except InputError as error:
            self._failure("The option is not kept.")(error.faults)
        else:
            self._message.set(None)

    def _edit(self, name: str) -> None:
        if option := self._question().kept.get(name):
            self._open(option)

    def _draw(self, _: object) -> None:
        question, draws = self._question(), int(self._inputs.draws())
        if draws not in DRAWS or self._drawing.status() == "running":
            return
        try:
            scenarios = question.scenarios()
        except InputError as error:
            self._failure("The draws were not started.")(error.faults)
            return
        self._finished, self._draws = 0, draws
        self._message.set(None)
        self._drawing.invoke(question, scenarios, draws, self._count)

    def _count(self, finished: int) -> None:
        self._finished = finished

    def _cancel(self, _: object) -> None:
        self._drawing.cancel()
        self._say("The draws were cancelled.")

    def _drawn(self, answer: Answer) -> None:
        self._ranged.set(answer)
        if self._shown() is not answer:
            back = layout.button("back", "Go back to those settings")
            self._say("The draws are done, for the settings that they started with.", (), back)

    def _back_to_ranges(self, _: object) -> None:
        if answer := self._ranged():
            self._question.set(answer.question)
            self._edition.set(self._edition() + 1)
            self._message.set(None)

    def _upload(self, file: dict[str, Any]) -> None:
        self._say("Checking the workbook\N{HORIZONTAL ELLIPSIS}")
        self._uploading.invoke(file, self._question().option)

    def _uploaded(self, upload: Upload) -> None:
        self._move_to(upload.library, upload.library.first)
        self._say(upload.verdict, upload.messages)

    def _first_data(self, _: object) -> None:
        start, library = self._question().option.start, self._library
        self._move_to(library, start if start in library.scenarios else library.first)
        self._message.set(None)

    def _move_to(self, library: Library, start: str) -> None:
        """The changes in the form carry over, if it starts from the same scenario."""
        old = self._question().option
        self._open(Option(library, start).with_texts(old.changes if start == old.start else {}))

    def _say(self, title: str, items: Sequence[str] = (), *more: TagChild, **kind: str) -> None:
        dismiss = layout.button("dismiss", "Dismiss")
        self._message.set(layout.notice(title, items, *more, dismiss, **kind))

    def _failure(self, title: str) -> Callable[[Sequence[str]], None]:
        return lambda faults: self._say(title, faults, kind="notice refused")

    def _outputs(self) -> None:
        send = self._session.send_custom_message
        shown = reactive.calc(self._shown)

        @reactive.effect
        async def report() -> None:
            if (answer := shown()) and not self._lacks_section():
                offered = self._titles if answer.brief else ()
                markup = section_markup(answer.document, self._section(), offered)
                await send("report", {"markup": markup})

        @reactive.effect(priority=-1)
        async def state() -> None:
            names: list[Any] = [each.name for each in self._question().option.shown]
            busy = self._answering.status() in ("initial", "running", "cancelled")
            answer = shown()
            ranking = self._ranking.status() == "running" and answer and answer.scenarios[1:]
            await send(
                "state",
                {
                    "edition": self._edition(),
                    "shown": names,
                    "busy": busy,
                    "ranking": bool(ranking),
                },
            )

        @render.ui
        @_if_different
        def scenarios() -> TagChild:
            return layout.scenarios(self._question())

        @render.ui
        @reactive.event(self._edition)
        def form() -> TagChild:
            return layout.form(self._question().option, self._edition())

        @self._session.output(suspend_when_hidden=False)
        @render.ui
        def data() -> TagChild:
            uploaded = self._question().option.library is not self._library
            return layout.button("first_data", "Go back to the first data") if uploaded else None

        @render.ui
        @_if_different
        def kept() -> TagChild:
            return layout.kept(self._question())

        @render.ui
        def sure_button() -> TagChild:
            running = self._drawing.status() == "running"
            ask, words = ("cancel", "Cancel") if running else ("sure", "How sure?")
            return layout.button(ask, words, own="sure_or_cancel")

        @render.ui
        def progress() -> TagChild:
            if self._drawing.status() != "running":
                return None
            reactive.invalidate_later(_PROGRESS_EVERY_S)
            return layout.progress(self._finished, self._draws)

        @render.ui
        def messages() -> TagChild:
            return self._message()

        @render.ui
        def refusal() -> TagChild:
            if not (faults := self._faults()):
                return None
            title = "These settings cannot be run."
            if self._central():
                title += " The figures and downloads are for the last that could."
            return layout.notice(title, faults, kind="notice refused")

    def _download(self, name: str, file: str, content: Callable[[Answer], bytes]) -> None:
        @self._session.output(id=name)
        @render.download_link(filename=file)
        async def download() -> AsyncIterator[bytes]:
            if answer := self._shown():
                yield await in_turn(lambda: content(checked(answer)))


def _on(source: Callable[[], Any], action: Callable[[Any], object]) -> None:
    @reactive.effect
    @reactive.event(source)
    def act() -> None:
        action(source())


def _if_different(draw: Callable[[], TagChild]) -> Callable[[], TagChild]:
    """Redrawing a control would close its list, or lose a click, under the user's hand."""
    last: str | None = None

    @wraps(draw)
    def redraw() -> TagChild:
        nonlocal last
        before, last = last, str(content := draw())
        req(last != before, cancel_output=True)
        return content

    return redraw


def _task(
    work: Callable[..., Awaitable[Any]],
    done: Callable[[Any], object],
    failed: Callable[[Sequence[str]], object],
) -> reactive.ExtendedTask[..., Any]:
    """Work in the background, whose failure is a message and never the end of the tab."""
    task = reactive.ExtendedTask(work)

    def finish(status: str) -> None:
        if status == "success":
            done(task.value())
        elif status == "error":
            failed(_messages(task.error()))

    _on(task.status, finish)
    return task


def _messages(error: BaseException) -> Sequence[str]:
    if isinstance(error, NorthseaError):
        return error.faults if isinstance(error, InputError) else [str(error)]
    logging.getLogger(__name__).error("An unexpected error", exc_info=error)
    return [f"An unexpected error: {error!r}. The terminal has the details."]
