"""The time and memory of one whole command, from start-up to its written reports."""

import sys
import tempfile
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

# Sampling takes processor time from the command, so a long one is sampled less often.
_LEAST_WAIT_S, _WAIT_SHARE = 0.05, 0.02


class Cost(NamedTuple):
    """Memory is the peak of the resident sizes of the command and its workers, summed."""

    wall_s: float
    peak_mb: float


def measure(arguments: str) -> Cost:
    command, peak = [sys.executable, "-m", "northsea", *arguments.split()], 0
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        with psutil.Popen(command, cwd=folder, stdout=log, stderr=log) as process:
            while process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in family))
                with suppress(psutil.TimeoutExpired):
                    process.wait(max(_LEAST_WAIT_S, _WAIT_SHARE * (time.perf_counter() - started)))
        wall_s = time.perf_counter() - started
        if process.returncode:
            log.seek(0)
            sys.exit(log.read())
    return Cost(wall_s, peak / 1e6)


def row(arguments: str, runs: int = 1) -> Cost:
    """Prints and gives the run with the median time."""
    cost = sorted(measure(arguments) for _ in range(runs))[runs // 2]
    print(f"northsea {arguments:60}{cost.wall_s:8.2f} s{cost.peak_mb:7.0f} MB", flush=True)
    return cost
