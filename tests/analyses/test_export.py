import re
import shutil
import subprocess

import highspy
import pytest
from click.testing import CliRunner
from pytest import approx

import northsea
from northsea.cli import main
from tests.runs import column


def export(*words):
    return CliRunner().invoke(main, ["export", *map(str, words)], catch_exceptions=False)


def solved_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    lp, found = highs.getLp(), highs.getSolution()
    levels = dict(zip(lp.col_names_, found.col_value, strict=True))
    return highs.getObjectiveValue(), levels, dict(zip(lp.row_names_, found.row_dual, strict=True))


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize(("scenario", "year"), [("complement", 2003), ("landing-obligation", 2023)])
def test_highs_alone_gives_our_harvest(tmp_path, scenario, year, ending):
    path = tmp_path / f"harvest.{ending}"
    printed = export(scenario, "--year", year, "--out", path).stdout
    objective, levels, duals = solved_by_highs(path)
    results, sign = northsea.run(scenario), -1 if ending == "mps" else 1
    objective *= sign
    assert objective == approx(float(re.search(r": (\S+)", printed)[1]), rel=1e-8)
    assert [objective] == approx(column(results.years, "gross_margin", year=year), rel=1e-3)
    dutch = {"year": year, "country": "NLD"}
    days = column(results.segments, "days", gear="beam_trawl", **dutch)
    assert [levels["DAYS(NLD_beam_trawl)"]] == approx(days, rel=1e-3)
    worth = column(results.quotas, "shadow_price", species="sole", **dutch)
    assert [sign * duals["c_u_quota(NLD_sole)_"]] == approx(worth, rel=1e-3, abs=1e-6)


def solved_by_cbc(path):
    done = subprocess.run(["cbc", path, "solve"], capture_output=True, text=True, check=True)
    return float(re.search(r"Optimal objective (\S+)", done.stdout)[1])


def solved_by_glpsol(path):
    form, report = "--freemps" if path.suffix == ".mps" else "--lp", path.with_suffix(".txt")
    subprocess.run(["glpsol", form, path, "-o", report], capture_output=True, check=True)
    return float(re.search(r"OPTIMAL\s+Objective: .* = (\S+)", report.read_text())[1])


@pytest.mark.parametrize("problem", ["harvest", "price"])
@pytest.mark.parametrize(("name", "solve"), [("cbc", solved_by_cbc), ("glpsol", solved_by_glpsol)])
def test_cbc_and_glpk_agree_with_us(tmp_path, name, solve, problem):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    lp, mps = tmp_path / "a.lp", tmp_path / "a.mps"
    printed = export("--year", 1998, "--problem", problem, "--out", lp, "--out", mps).stdout
    ours = float(re.search(r": (\S+)", printed)[1])
    assert ours > 0
    assert solve(lp) == approx(ours, rel=1e-7)
    assert solve(mps) == approx(-ours if problem == "harvest" else ours, rel=1e-7)


def test_export_relates_its_objective_to_the_results(tmp_path):
    printed = " ".join(export("--year", 1998, "--out", tmp_path / "a.mps").stdout.split())
    margin = northsea.run("substitute", {"years": 2}).years["gross_margin"].iloc[-1]
    assert float(re.search(r"gross_margin is (\S+)", printed)[1]) == approx(margin)
    assert "minimises minus the gross margin" in printed
    assert "OBJSENSE" not in (tmp_path / "a.mps").read_text()


def test_highs_alone_gives_our_prices(tmp_path):
    export("complement", "--year", 2003, "--problem", "price", "--out", tmp_path / "price.lp")
    _, levels, _ = solved_by_highs(tmp_path / "price.lp")
    for row in northsea.run("complement").market.query("year == 2003").itertuples():
        assert levels[f"SCALE({row.good})"] == approx(row.price_scale)
        uncleared = levels[f"EXCESS({row.good})"] - levels[f"SHORTAGE({row.good})"]
        assert uncleared == approx(row.imbalance, abs=1e-9)


@pytest.mark.parametrize(("elasticity", "kind"), [(1, "lp"), (0.8, "nlp")])
def test_gams_files_have_readable_names_that_gams_allows(tmp_path, elasticity, kind):
    path = tmp_path / "harvest.gms"
    export("msy", "--set", f"harvest.effort_elasticity={elasticity}", "--out", path)
    model = path.read_text(encoding="utf-8")
    assert f"USING {kind} maximizing" in model
    assert "hold_capacity_NLD_beam_trawl" in model
    assert max(map(len, re.findall(r"[A-Za-z]\w*", model))) <= 63


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["--year", 2030], "runs from 1997 to 2007"),
        (["msy", "--problem", "price"], "no price problem"),
        (["--set", "harvest.effort_elasticity=0.8", "--out", "a.lp"], "use .gms"),
        (["--out", "a.txt"], ".lp, .mps, .gms or .nl"),
    ],
)
def test_what_cannot_be_exported_is_refused(words, reason):
    done = export(*words)
    assert done.exit_code == 2
    assert reason in done.stderr
