"""The yearly loop against rebuilt models, and as it grows:  python -m benchmarks.simulation"""

import statistics
import time
from dataclasses import replace
from typing import Any

import numpy as np

from northsea.fishery.arrays import Fishery
from northsea.inputs.scenarios.keys import Scenario
from northsea.simulation.loading import load_inputs
from northsea.simulation.years import simulate
from tests.fresh import FreshProgram


def timed(label: str, fishery: Fishery, scenario: Scenario, runs: int, **options: Any) -> float:
    """The median seconds of `runs` runs."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        years = simulate(fishery, scenario, **options)
        times.append(time.perf_counter() - started)
    assert all(year.converged for year in years)
    seconds, rounds = statistics.median(times), sum(year.rounds for year in years)
    print(f"{label:44}{1000 * seconds:9.0f} ms{rounds:7} rounds", flush=True)
    return seconds


def split(fishery: Fishery, parts: int) -> Fishery:
    """Each segment as `parts` smaller ones, whose catch rates and costs differ by up to 10%."""
    rng, count = np.random.default_rng(0), len(fishery.segments)
    figures = {
        name: np.repeat(values, parts, axis=0)
        for name, values in vars(fishery).items()
        if isinstance(values, np.ndarray) and len(values) == count
    }
    for name in ("boats", "base_days"):
        figures[name] /= parts
    for name in ("catchability", "running_cost", "fixed_cost"):
        figures[name] *= rng.uniform(0.9, 1.1, figures[name].shape)
    segments = tuple((c, f"{gear}_{i}") for c, gear in fishery.segments for i in range(parts))
    changes: dict[str, Any] = {"segments": segments, **figures}
    return replace(fishery, **changes)


def main() -> None:
    for name in ("substitute", "baseline-1997"):
        inputs = load_inputs(name)
        fishery, scenario = Fishery.from_data(inputs.data), inputs.scenario
        print(name)
        timed("first run, which compiles", fishery, scenario, 1)
        fast = timed("11 years, 22 segments", fishery, scenario, 21)
        slow = timed("rebuilding Pyomo for each solve", fishery, scenario, 3, solver=FreshProgram)
        wide = timed("220 segments", split(fishery, 10), scenario, 5)
        long = timed("110 years", fishery, scenario.model_copy(update={"years": 110}), 5)
        print(
            f"{slow / fast:.0f} times faster than rebuilding. Ten times the segments cost "
            f"{wide / fast:.1f} times as much, and ten times the years {long / fast:.1f}.\n"
        )


if __name__ == "__main__":
    main()
