"""Time and memory of ensembles on two workers:  python -m benchmarks.ensemble"""

from benchmarks.measure import Cost, row


def ensemble(scenario: str, draws: int) -> Cost:
    return row(f"ensemble {scenario} --draws {draws} --workers 2")


def main() -> None:
    for scenario in ("ices-advice", "discard-ban"):
        ensemble(scenario, 10_000)
    for scenario in ("substitute", "no-interaction", "complement", "baseline-2019", "msy"):
        ensemble(scenario, 1000)
    few, many = ensemble("baseline-1997", 1000), ensemble("baseline-1997", 10_000)
    print(
        f"Ten times the draws take {many.wall_s / few.wall_s:.1f} times the time and "
        f"{many.peak_mb / few.peak_mb:.2f} times the memory."
    )


if __name__ == "__main__":
    main()
