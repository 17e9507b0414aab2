"""What goes wrong with several workers is explained."""

import subprocess
import sys
from types import ModuleType

import pytest

import northsea
from tests.generated import tiny


def compare(rule, workers=2):
    vary = {"tac.rule": ["frozen", rule]}
    return northsea.compare("substitute", {"years": 2}, data=tiny(), vary=vary, workers=workers)


def test_a_lambda_or_a_notebooks_rule_is_explained(monkeypatch):
    notebook = ModuleType("__main__")
    exec("def rule(stock): return 1.0", vars(notebook))
    monkeypatch.setitem(sys.modules, "__main__", notebook)
    for rule in (lambda stock: 1.0, notebook.rule):
        with pytest.raises(northsea.InputError, match="top level of a module, or use workers=1"):
            compare(rule)
        with pytest.raises(northsea.InputError, match="top level of a module, or use workers=1"):
            northsea.ensemble("substitute", {"tac.rule": rule}, data=tiny(), workers=2)


@pytest.mark.parametrize("workers", [-1, 1.5, "2"])
def test_workers_must_be_a_count(workers):
    with pytest.raises(northsea.InputError, match="workers should be a whole number"):
        compare("msy", workers)


def test_a_script_with_no_main_guard_gets_one_clear_error(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        "import northsea\nfrom northsea.analyses.parallel import map_in_order\n"
        "try: list(map_in_order(abs, [1, 2], workers=2))\n"
        "except northsea.SolverError as error: print(error)"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert 'if __name__ == "__main__":' in done.stdout
    assert "Traceback" not in done.stderr
