"""Batches of runs, in this process, in local processes or on a Dask cluster."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import dataclass
from itertools import islice

from northsea.analyses.uncertainty.checkpoint import Run
from northsea.analyses.uncertainty.luck import Luck
from northsea.analyses.uncertainty.model import Model
from northsea.errors import InputError, NorthseaError, SolverError
from northsea.version import __version__

CONNECT_TIMEOUT_S = 20
# A Dask worker may have several threads, and Pyomo cannot build models in two at once.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True, eq=False)
class Batch:
    models: Sequence[Model]
    lucks: dict[int, Luck]


def run_batch(batch: Batch) -> list[Run]:
    with _ONE_AT_A_TIME:
        return [
            (run, [each.run(luck) for each in batch.models]) for run, luck in batch.lucks.items()
        ]


def in_processes(batches: Iterator[Batch], workers: int) -> Iterator[list[Run]]:
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, initializer=_follow_parent)
    try:
        yield from _as_finished(pool, run_batch, batches, lambda: workers)
    except BrokenProcessPool as error:
        raise SolverError(
            "A worker process stopped. It may have run out of memory. From Python, call this "
            'under `if __name__ == "__main__":` with any TAC rule in a module, or use workers=1.'
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def check_portable(models: Sequence[Model]) -> None:
    try:
        pickle.dumps(models)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            "A TAC rule cannot be sent to other processes. Define it at the top level of a "
            "module, or use workers=1."
        ) from error


def on_cluster(batches: Iterator[Batch], address: str) -> Iterator[list[Run]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None

    try:
        client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at '{address}': {error}") from error
    with closing(client):
        try:
            client.wait_for_workers(1, timeout=CONNECT_TIMEOUT_S)
        except TimeoutError:
            raise InputError(f"The Dask scheduler at '{address}' has no workers.") from None
        try:
            yield from _as_finished(
                client.get_executor(pure=False),
                _SameVersion(__version__),
                batches,
                lambda: sum(client.nthreads().values()),
            )
        except NorthseaError:
            raise
        except Exception as error:  # Dask passes on whatever went wrong on any of its machines
            raise SolverError(
                f"The Dask cluster at '{address}' failed: {error!r}. Check that it is running, "
                f"and that its scheduler and workers all have northsea {__version__}."
            ) from error


@dataclass(frozen=True)
class _SameVersion:
    version: str

    def __call__(self, batch: Batch) -> list[Run]:
        if self.version != __version__:
            raise InputError(f"A Dask worker has northsea {__version__}, not {self.version}.")
        return run_batch(batch)


def _as_finished(
    executor: Executor,
    work: Callable[[Batch], list[Run]],
    batches: Iterator[Batch],
    workers: Callable[[], int],
) -> Iterator[list[Run]]:
    """Only a few batches wait at a time, so that memory does not grow with their number."""
    waiting: set[Future[list[Run]]] = set()
    while True:
        room = max(2 * max(workers(), 1) - len(waiting), 0)
        waiting |= {executor.submit(work, batch) for batch in islice(batches, room)}
        if not waiting:
            return
        finished, waiting = wait(waiting, return_when=FIRST_COMPLETED)
        for future in finished:
            yield future.result()


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
