"""A progress bar that shows only when work is long, and only on a terminal."""

from typing import Any

_DELAY_S = 2.0


def progress_bar(total: int | None, unit: str) -> Any:
    """A context manager with `update()`. It draws on standard error."""
    from tqdm import tqdm

    return tqdm(total=total, unit=unit, delay=_DELAY_S, leave=False, mininterval=0.5, disable=None)
