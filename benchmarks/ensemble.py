"""Time and memory of ensembles on two workers:  python -m benchmarks.ensemble"""

from benchmarks.measure import Cost, row


def ensemble(scenario: str, draws: int) -> Cost:
    return row(f"ensemble {scenario} --draws {draws} --workers 2")


def main() -> None:
    few, many = ensemble("ices-advice", 1000), ensemble("ices-advice", 10_000)
    ensemble("discard-ban", 10_000)
    for scenario in ("baseline-1997", "substitute"):
        ensemble(scenario, 1000)
    print(
        f"Ten times the draws take {many.wall_s / few.wall_s:.1f} times the time and "
        f"{many.peak_mb / few.peak_mb:.2f} times the memory."
    )


if __name__ == "__main__":
    main()
