"""Work shared among processes, once there is enough of it to repay starting them."""

import io
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

from northsea.errors import InputError, SolverError

Job = TypeVar("Job")
Done = TypeVar("Done")

_WORTH_A_POOL_S = 4.0
_MOST_WORKERS = 61  # Windows allows no more in a pool


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, _MOST_WORKERS)


@contextmanager
def process_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        # This is a worker, running a script that has no main guard. Its parent will say so.
        sys.exit(1)
    # Forking a process that has solver threads can hang, and Windows cannot fork.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(workers, _MOST_WORKERS), context, initializer=_follow_parent)
    try:
        yield pool
    except BrokenProcessPool:
        raise SolverError(
            "A worker process stopped. It may have run out of memory. From Python, call this "
            'under `if __name__ == "__main__":` with any TAC rule in a module, or use workers=1.'
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def check_portable(jobs: object) -> None:
    try:
        _ForWorkers(io.BytesIO()).dump(jobs)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            "A TAC rule cannot be sent to other processes: it is a lambda, or was defined in a "
            "function or a notebook. Define it at the top level of a module, or use workers=1."
        ) from error


def map_in_order(
    work: Callable[[Job], Done], jobs: Sequence[Job], workers: int | None
) -> Iterator[Done]:
    """With `workers` None, jobs run here until their pace shows that a pool would be quicker."""
    if workers is not None and not (isinstance(workers, Integral) and workers >= 0):
        raise InputError(f"workers should be a whole number of 1 or more, not {workers!r}.")
    done, started = 0, time.perf_counter()
    while done < len(jobs) and workers in (None, 0, 1):
        yield work(jobs[done])
        done += 1
        left_s = (time.perf_counter() - started) / done * (len(jobs) - done)
        if workers is None and done > 1 and left_s > _WORTH_A_POOL_S:
            workers = cores()
    if done < len(jobs):
        check_portable(jobs[done:])
        with process_pool(min(workers or 1, len(jobs) - done)) as pool:
            yield from pool.map(work, jobs[done:])


class _ForWorkers(pickle.Pickler):
    """A function is sent by its name, and a worker cannot look that up in a notebook."""

    def reducer_override(self, thing: Any) -> Any:
        typed_in = isinstance(thing, FunctionType | type) and thing.__module__ == "__main__"
        if typed_in and not Path(getattr(sys.modules["__main__"], "__file__", "")).is_file():
            raise pickle.PicklingError(f"{thing.__name__} is in no file")
        return NotImplemented


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
