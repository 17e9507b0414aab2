"""`ensemble` and `sensitivity`, for Python."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from northsea.analyses.comparison import load_scenarios
from northsea.analyses.uncertainty.ensemble import run_ensemble
from northsea.analyses.uncertainty.runner import Execution
from northsea.analyses.uncertainty.sensitivity import run_sensitivity
from northsea.results import Results
from northsea.simulation.loading import NameOrPath


def ensemble(
    scenarios: Sequence[NameOrPath] | NameOrPath,
    overrides: Mapping[str, Any] | None = None,
    *,
    data: NameOrPath | None = None,
    vary: Mapping[str, Sequence[Any]] | None = None,
    draws: int = 200,
    seed: int = 0,
    workers: int = 1,
    scheduler: str | None = None,
    checkpoint: NameOrPath | None = None,
    restart: bool = False,
) -> Results:
    """Runs scenarios many times on common random numbers. The first is the baseline.

    Draws are saved in the file `checkpoint`, from which a later call resumes unless `restart`.
    With more than one worker, call it under `if __name__ == "__main__":`.

    >>> ensemble("baseline-1997", vary={"tac.rule": ["proportional", "msy"]}).chances
    """
    inputs = load_scenarios(_listed(scenarios), overrides, data, vary)
    return run_ensemble(inputs, draws, seed, _execution(workers, scheduler, checkpoint, restart))


def sensitivity(
    scenarios: Sequence[NameOrPath] | NameOrPath,
    overrides: Mapping[str, Any] | None = None,
    *,
    data: NameOrPath | None = None,
    vary: Mapping[str, Sequence[Any]] | None = None,
    measures: Sequence[str] | str = "npv_economic_profit",
    method: str = "morris",
    samples: int | None = None,
    seed: int = 0,
    workers: int = 1,
    scheduler: str | None = None,
    checkpoint: NameOrPath | None = None,
    restart: bool = False,
) -> Results:
    """Ranks the inputs that drive `measures`, or with two scenarios the gap between them.

    `method` is "morris" or "sobol". The last four arguments are as for `ensemble`.

    >>> sensitivity("baseline-1997", measures="biomass_t:cod").sensitivity
    """
    inputs = load_scenarios(_listed(scenarios), overrides, data, vary)
    execution = _execution(workers, scheduler, checkpoint, restart)
    return run_sensitivity(inputs, _listed(measures), method, samples, seed, execution)


def _listed(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | os.PathLike) else list(given)


def _execution(
    workers: int, scheduler: str | None, checkpoint: NameOrPath | None, restart: bool
) -> Execution:
    return Execution(workers, scheduler, None if checkpoint is None else Path(checkpoint), restart)
