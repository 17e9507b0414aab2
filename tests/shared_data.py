"""Folders that tests read."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "tests" / "data"
THREE_STOCKS = EXAMPLES / "three-stocks"
SOURCE_DATA = ROOT.parent / "shared" / "data"

needs_source_data = pytest.mark.skipif(
    not SOURCE_DATA.is_dir(), reason="the public source series (../shared/data) are not here"
)
