"""An ensemble in a process of its own, which holds up no change and can be stopped at once."""

import asyncio
import multiprocessing
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from northsea.analyses.uncertainty.ensemble import run_ensemble
from northsea.analyses.uncertainty.runner import Execution
from northsea.app.answers import Answer
from northsea.app.question import Question
from northsea.errors import NorthseaError, SolverError
from northsea.reports.content import describe
from northsea.reports.document import Document
from northsea.simulation.loading import Inputs

DRAWS = (50, 200, 1000)
_STEPS = 10  # of the progress bar, at most
_SEED = 0  # as on the command line


async def with_ranges(
    question: Question,
    scenarios: Sequence[Inputs],
    draws: int,
    on_progress: Callable[[int], object],
) -> Answer:
    """Cancelling this ends the process."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=(theirs,), daemon=True)
    process.start()
    theirs.close()
    try:
        await asyncio.to_thread(ours.send, (scenarios, draws))
        while not isinstance(message := await asyncio.to_thread(ours.recv), Document):
            if isinstance(message, NorthseaError):
                raise message
            on_progress(message)
    except (EOFError, OSError):
        raise SolverError("The draws stopped early. The terminal may say why.") from None
    finally:
        process.terminate()
    return Answer(question, scenarios, message)


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's
    with suppress(EOFError, ConnectionError):  # the server has gone
        scenarios, draws = pipe.recv()
        execution = Execution(
            on_progress=lambda finished, total: pipe.send(finished),
            most_in_batch=max(draws // _STEPS, DRAWS[0]),
        )
        try:
            pipe.send(describe(run_ensemble(scenarios, draws, _SEED, execution)))
        except NorthseaError as error:
            pipe.send(error)
