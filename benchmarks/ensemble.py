"""Time and memory of `northsea ensemble`:  python -m benchmarks.ensemble [FEW MANY]

Each row is the whole command on two workers, from start-up to the written workbook and page.
Memory is the peak of the resident sizes of the command and its workers, summed.
"""

import sys
import tempfile
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

DRAWS = 1000, 10_000
SCALED = "baseline-1997"
OTHERS = "substitute", "baseline-2019"
WORKERS = 2
SAMPLE_S = 0.1


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mb: float


def measure(scenario: str, draws: int) -> Cost:
    command = [sys.executable, "-m", "northsea", "ensemble", scenario]
    command += ["--draws", str(draws), "--workers", str(WORKERS)]
    peak, cpu_s = 0, {}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        with psutil.Popen(command, cwd=folder, stdout=log, stderr=log) as process:
            while process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in family))
                    cpu_s |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
                with suppress(psutil.TimeoutExpired):
                    process.wait(SAMPLE_S)
        wall_s = time.perf_counter() - started
        if process.returncode:
            log.seek(0)
            sys.exit(log.read())
    return Cost(wall_s, sum(cpu_s.values()), peak / 1e6)


def row(scenario: str, draws: int) -> Cost:
    cost = measure(scenario, draws)
    figures = f"{cost.wall_s:10.1f}{cost.cpu_s:10.1f}{cost.peak_mb:10.0f}"
    print(f"{scenario:16}{draws:8,}{figures}", flush=True)
    return cost


if __name__ == "__main__":
    few, many = map(int, sys.argv[1:] or DRAWS)
    print(f"{'scenario':16}{'draws':>8}{'wall s':>10}{'CPU s':>10}{'peak MB':>10}")
    for scenario in OTHERS:
        row(scenario, few)
    small, large = row(SCALED, few), row(SCALED, many)
    print(
        f"{many / few:g} times the draws take {large.wall_s / small.wall_s:.1f} times the time and "
        f"{large.peak_mb / small.peak_mb:.2f} times the memory."
    )
