"""The install asks only for what a machine can have, and the commands do without the rest."""

import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from pytest import approx

import northsea.theory
from northsea.solvers import ipopt
from tests.shared_data import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NEEDS = {each.name: each for each in map(Requirement, PROJECT["dependencies"])}


@pytest.mark.parametrize(
    ("python", "system", "machine", "tag", "has_wheel"),
    [
        ((3, 11), "linux", "x86_64", "linux-x86_64", True),
        ((3, 13), "linux", "aarch64", "linux-aarch64", True),
        ((3, 13), "win32", "AMD64", "win-amd64", True),
        ((3, 12), "darwin", "arm64", "macosx-10.13-universal2", True),
        ((3, 14), "win32", "AMD64", "win-amd64", False),
        ((3, 12), "darwin", "x86_64", "macosx-10.13-universal2", False),
        ((3, 13), "win32", "ARM64", "win-arm64", False),
    ],
)
def test_ipopt_is_asked_for_and_advised_only_where_it_has_a_wheel(
    python, system, machine, tag, has_wheel, monkeypatch
):
    marker = NEEDS["cyipopt-wheels"].marker
    there = {"sys_platform": system, "platform_machine": machine}
    assert marker.evaluate(there | {"python_version": "{}.{}".format(*python)}) == has_wheel
    with monkeypatch.context() as patch:
        patch.setattr(ipopt.sysconfig, "get_platform", lambda: tag)
        patch.setattr(ipopt.platform, "machine", lambda: machine)
        patch.setattr(sys, "platform", system)
        patch.setattr(sys, "version_info", python)
        advice = ipopt.install_advice()
    assert advice.startswith("To get Ipopt, run 'pip install cyipopt-wheels") == has_wheel


def test_versions_that_crash_are_not_allowed():
    assert "1.12.0" not in NEEDS["highspy"].specifier
    assert "1.5.0" not in NEEDS["SALib"].specifier


def test_nothing_says_to_install_from_pypi():
    files = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("northsea/**/*.py")]
    by_name = re.compile(r"""pip install (-\S+ )*["']?northsea""")
    assert [each.name for each in files if by_name.search(each.read_text(encoding="utf-8"))] == []


def test_without_ipopt_a_comparison_leaves_out_only_what_needs_it(tmp_path):
    script = """
import sys; sys.modules["cyipopt"] = None
from northsea.cli import main
for order in ("1,0.8", "0.8,1"):
    words = f"compare substitute --set years=1 --vary harvest.effort_elasticity={order}"
    print("exit", main([*words.split(), "--out", "a.json"], standalone_mode=False))
"""
    done = subprocess.run(
        [sys.executable, "-c", f"import os; os.chdir({str(tmp_path)!r}){script}"],
        capture_output=True,
        text=True,
    )
    assert re.findall(r"exit (\w+)", done.stdout) == ["None", "1"]
    said = " ".join(done.stderr.split())
    assert "'harvest.effort_elasticity=0.8' was left out" in said
    assert "Error: 'harvest.effort_elasticity=0.8' cannot be run" in said
    assert said.count("To get Ipopt") == 2


@pytest.mark.ipopt
def test_without_ipopt_the_ranching_plan_is_close_and_says_that_it_is_unrefined(monkeypatch):
    keys = {"price": 3, "horizon": 12}
    refined = northsea.theory.solve("ranching", keys)
    monkeypatch.setitem(sys.modules, "cyipopt", None)
    rough = northsea.theory.solve("ranching", keys)
    best, found = (each.values["cooperative_plan"] for each in (refined, rough))
    assert found["present_value"] == approx(best["present_value"], rel=2e-3)
    assert found["pulses"] == best["pulses"]
    assert refined.warnings == ()
    swept = northsea.theory.sweep("ranching", {"price": [3]}, {"horizon": 12})
    for result in (rough, swept):
        (warning,) = result.warnings
        assert "without its refinement" in warning and "To get Ipopt" in warning


def test_without_ipopt_an_ensemble_leaves_out_only_what_needs_it():
    script = """
import sys; sys.modules["cyipopt"] = None
import northsea
vary = {"harvest.effort_elasticity": [1, 0.8]}
results = northsea.ensemble("substitute", {"years": 1}, vary=vary, draws=2)
print(set(results.draws["scenario"]), *results.warnings["message"])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.startswith("{'harvest.effort_elasticity=1'}"), done.stderr
    assert "'harvest.effort_elasticity=0.8' was left out" in done.stdout
