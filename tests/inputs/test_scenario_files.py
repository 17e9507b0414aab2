import shutil

import pytest
import tomli_w

from northsea import InputError
from northsea.inputs.bundled import bundled_scenarios
from northsea.inputs.scenarios.files import parse_settings
from northsea.inputs.scenarios.variations import parse_variations
from northsea.simulation.loading import load_inputs
from tests.shared_data import THREE_STOCKS


def saved(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def faults(*arguments):
    with pytest.raises(InputError) as caught:
        load_inputs(*arguments)
    return caught.value.faults


def test_files_extend_each_other_and_overrides_come_last(tmp_path):
    shutil.copytree(THREE_STOCKS, tmp_path / "shared" / "figures")
    base = 'name = "base"\ndata = "figures"\nyears = 3\n[tac]\nrule = "msy"\nmax_change = 0.1'
    saved(tmp_path / "shared" / "base.toml", base)
    mine = saved(tmp_path / "mine.toml", 'extends = "shared/base.toml"\ntac.max_change = 0.2')
    inputs = load_inputs(mine, {"years": 4})
    scenario = inputs.scenario
    assert (scenario.name, scenario.years) == ("mine", 4)
    assert (scenario.tac.rule, scenario.tac.max_change) == ("msy", 0.2)
    assert inputs.data.settings["base_year"] == 2000


def test_every_fault_is_listed_with_its_line(tmp_path):
    path = saved(tmp_path / "bad.toml", 'yeers = 3\n\n[tac]\nmax_change = "0.15"\nmethod = "goal"')
    assert sorted(fault.removeprefix(f"{path}, ") for fault in faults(path)) == [
        "line 1, key yeers: is not a known key. Did you mean 'years'?",
        "line 4, key tac.max_change: should be written without quotes, not as '0.15'.",
        "line 5, key tac.method: is not a known key. Did you mean 'market.method'?",
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("discount_rate = 0,05", "decimal point"),
        ("discount_rate = 5", "less than 1"),
        ("name = \u201cmine\u201d", "straight quotes"),
        ("years =\u00a03", "no-break space"),
        ('data = "C:\\Users\\me"', "single quotes"),
        ('extends = "complment"', "Did you mean 'complement'?"),
        ('data = "north-sea-2018"', "Did you mean 'north-sea-2019'?"),
        ("format_version = 2", "format_version"),
    ],
)
def test_slips_get_a_hint(tmp_path, text, words):
    (fault,) = faults(saved(tmp_path / "slip.toml", text))
    assert words in fault


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tac.rule": "mys"}, "Did you mean 'msy'?"),
        ({"tac.species.place.rule": "frozen"}, "Did you mean 'plaice'?"),
        ({"tac.species.cod.path": {1997: 1}}, "after the base year"),
        ({"market.interaction": "compliment"}, "Did you mean 'complement'?"),
        ({"market.demand_growth.trout": 0.1}, "no good 'trout'"),
        ({"fleet.effort": "stock:tuna"}, "no species 'tuna'"),
        ({"fleet.country.ESP.cut": 0}, "no fleet from 'ESP'"),
        ({"fleet.segment.NLD.dredge.cut": 0}, "no NLD gear 'dredge'"),
        ({"fleet.effort": "max", "fleet.landing_obligation": True}, "must discard"),
        ({"fleet.effort": "min", "fleet.quota_trade": True}, "fixed shares"),
        ({"data": THREE_STOCKS, "fleet.fuel_price_factor": 2}, "no fuel_share"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_keys_that_do_not_fit_are_refused_before_the_run(keys, words):
    (fault,) = faults("substitute", keys)
    assert words in fault


def test_command_line_values():
    given = ["a=1", "b = .5", "c=True", "d=msy", "e={2020=1}", "f=stock:cod"]
    expected = {"a": 1, "b": 0.5, "c": True, "d": "msy", "e": {"2020": 1}, "f": "stock:cod"}
    assert parse_settings(given) == expected
    assert parse_variations(["a=1,{x=1,y=2}, msy"]) == {"a": [1, {"x": 1, "y": 2}, "msy"]}


@pytest.mark.parametrize("name", bundled_scenarios())
def test_a_bundled_scenario_opens_with_its_question_and_can_be_written_out(name, tmp_path):
    scenario = load_inputs(name).scenario
    assert "?" in scenario.description
    copy = saved(tmp_path / "copy.toml", tomli_w.dumps(scenario.to_dict()))
    assert load_inputs(copy).scenario.to_dict() == scenario.to_dict()
