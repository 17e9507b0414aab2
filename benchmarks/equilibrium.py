"""How many years settle on generated data sets:  python -m benchmarks.equilibrium [SETS]

Every year is checked against the problems as `tests.oracle` writes them for SciPy.
"""

import sys

import numpy as np

from northsea.analyses.parallel import cores, map_in_order
from tests.generated import generated
from tests.oracle import equilibrium_faults
from tests.runs import years_of


def judged(seed: int) -> list[tuple[bool, bool, int, bool]]:
    """By year: flagged as settled, found to be so, rounds, and settled by the paper's loop."""
    data = generated(seed)
    fishery, scenario, years = years_of(data)
    *_, plain = years_of(data, {"market.iteration": "plain"})
    return [
        (year.converged, not equilibrium_faults(fishery, scenario, year), year.rounds, p.converged)
        for year, p in zip(years, plain, strict=True)
    ]


def main(sets: int) -> None:
    rows = [row for each in map_in_order(judged, range(sets), cores()) for row in each]
    settled, confirmed, rounds, plain = map(np.array, zip(*rows, strict=True))
    print(f"{len(rows):,} years in {sets} data sets")
    print(f"settled: {settled.sum():,} ({settled.mean():.2%}); flagged: {(~settled).sum()}")
    print(f"called settled, but refuted by the check: {(settled & ~confirmed).sum()}")
    print(
        "rounds at the median, 90%, 99% and worst:",
        np.percentile(rounds, [50, 90, 99, 100]).round(),
    )
    print(f"settled by the paper's plain loop: {plain.mean():.0%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
