"""Work shared among processes, once there is enough of it to repay starting them."""

import multiprocessing
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")

_WORTH_A_POOL_S = 4.0


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, 61)  # Windows allows no more in a pool


def process_pool(workers: int) -> ProcessPoolExecutor:
    # Forking a process that has solver threads can hang, and Windows cannot fork.
    return ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn"))


def map_in_order(
    work: Callable[[Job], Done], jobs: Sequence[Job], workers: int | None
) -> Iterator[Done]:
    """With `workers` None, jobs run here until their pace shows that a pool would be quicker."""
    done, started = 0, time.perf_counter()
    while done < len(jobs) and workers in (None, 1):
        yield work(jobs[done])
        done += 1
        left_s = (time.perf_counter() - started) / done * (len(jobs) - done)
        if workers is None and done > 1 and left_s > _WORTH_A_POOL_S:
            workers = cores()
    if done < len(jobs):
        pool = process_pool(min(workers or 1, len(jobs) - done))
        try:
            yield from pool.map(work, jobs[done:])
        finally:
            pool.shutdown(cancel_futures=True)
