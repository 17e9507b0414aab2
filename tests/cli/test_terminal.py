"""The command under a Windows shell, and with its messages sent to a log."""

import io
import json
import os
import sys
from functools import partial
from types import SimpleNamespace

import click
import pytest
import tqdm

from northsea.cli import main, wildcards
from northsea.cli.progress import progress_bar
from tests.inputs.test_downloads import stock_file


def test_on_windows_files_are_expanded_and_stock_patterns_are_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))

    monkeypatch.setattr(wildcards, "SHELL_EXPANDS", False)
    stock_file(tmp_path, {}).rename("cod download.csv")
    words = ["import", "*.csv", "--stock", "cod*", "--out", "a.json"]
    monkeypatch.setattr(sys, "argv", ["northsea", *words])
    assert main(prog_name="northsea", standalone_mode=False) is None
    assert json.loads((tmp_path / "a.json").read_text())["tables"]["observed"]


@pytest.mark.parametrize("terminal", [True, False])
def test_a_bar_is_drawn_only_on_a_terminal(terminal, monkeypatch):
    log = io.StringIO()
    log.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", log)
    at_once = partial(lambda bar, **options: bar(**options | {"delay": 0}), tqdm.tqdm)
    monkeypatch.setattr(tqdm, "tqdm", at_once)
    with progress_bar(2, "draw") as bar:
        bar.set_description_str("Search", refresh=False)
        bar.update()
    assert ("0/2" in log.getvalue()) == terminal
