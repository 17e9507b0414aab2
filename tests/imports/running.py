"""Runs `northsea import` in the working folder, and gives back what it wrote."""

import json
import shlex
from pathlib import Path

import pandas as pd
from click.testing import CliRunner

from northsea.cli import main
from tests.shared_data import EXAMPLES, ROOT

CASES = EXAMPLES / "import-cases"
DOWNLOADS = ROOT / "examples" / "downloads"


def invoke(line, exit_code=0):
    """All that it printed, on one line."""
    done = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
    assert done.exit_code == exit_code, done.output
    return " ".join(done.output.split())


def refused(line):
    return invoke(line, exit_code=2)


def imported(arguments):
    """The report's tables, and all that was printed."""
    printed = invoke(f"import {arguments} --out report.json")
    report = json.loads(Path("report.json").read_text(encoding="utf-8"))
    return {name: pd.DataFrame(rows) for name, rows in report["tables"].items()}, printed


def write(name, *lines):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), encoding="utf-8")
