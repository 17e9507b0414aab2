"""A progress bar that shows only when work is long."""

from typing import Any


def progress_bar(total: int | None, unit: str) -> Any:
    """A context manager with `update()`. It draws on standard error."""
    from tqdm import tqdm

    return tqdm(total=total, unit=unit, delay=2.0, leave=False, mininterval=0.5)
