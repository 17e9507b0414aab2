"""Time of each small model's default command:  python -m benchmarks.theory

Each run is a new process, from start-up to the written workbook and page.
"""

import statistics
import subprocess
import sys
import tempfile
import time

MODELS = "feed-fishery", "ranching", "labour-area", "externalities"
RUNS = 3
TARGET_S = 15


def wall_s(model: str) -> float:
    command = [sys.executable, "-m", "northsea", "theory", model]
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - started


if __name__ == "__main__":
    print(f"{'model':16}{'median s':>10}{'slowest s':>11}  under {TARGET_S} s")
    for model in MODELS:
        times = [wall_s(model) for _ in range(RUNS)]
        verdict = "yes" if max(times) < TARGET_S else "NO"
        print(f"{model:16}{statistics.median(times):10.1f}{max(times):11.1f}  {verdict}")
