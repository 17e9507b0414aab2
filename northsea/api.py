"""`run` and `compare`, for Python."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from northsea.analyses.comparison import PAPER_SCENARIOS, load_scenarios, run_scenarios
from northsea.analyses.ranking_checks import with_ranking_checks
from northsea.results import Results
from northsea.simulation.loading import NameOrPath


def run(
    scenario: NameOrPath,
    overrides: Mapping[str, Any] | None = None,
    *,
    data: NameOrPath | None = None,
) -> Results:
    """Runs a bundled scenario or a TOML file. `overrides` takes dotted keys, as `--set` does.

    >>> run("complement", {"tac.rule": "frozen"}).summary
    """
    return run_scenarios("run", load_scenarios([scenario], overrides, data))


def compare(
    scenarios: Sequence[NameOrPath] | NameOrPath = PAPER_SCENARIOS,
    overrides: Mapping[str, Any] | None = None,
    *,
    data: NameOrPath | None = None,
    vary: Mapping[str, Sequence[Any]] | None = None,
    workers: int = 1,
    checks: bool = True,
) -> Results:
    """Runs scenarios side by side, each under every combination of `vary`.

    `checks` runs them again under other assumptions, to see whether their ranking holds.
    With more than one worker, call it under `if __name__ == "__main__":`.

    >>> compare("substitute", vary={"tac.rule": ["frozen", "msy"]}).differences
    """
    listed = [scenarios] if isinstance(scenarios, str | os.PathLike) else list(scenarios)
    results = run_scenarios("compare", load_scenarios(listed, overrides, data, vary), workers)
    return with_ranking_checks(results, workers) if checks else results
