"""Names with dots and paths with backslashes, as people type them."""

import pytest

from northsea import InputError
from northsea.inputs.scenarios.files import merge_layers, parse_settings, read_layers


def scenario(source="substitute", *settings):
    return merge_layers(read_layers(source, parse_settings(settings)))


@pytest.mark.parametrize("name", ["her.27.28", "sol.27.4", "cod.27.47d20", "her.27.3031", "n.sea"])
@pytest.mark.parametrize(
    "setting",
    [
        "tac.species.{}.rule=frozen",
        "tac.species.{}.path.2020=5",
        "market.supply_share.{}=0.5",
        "fleet.landing_obligation.{}=2021",
        "fleet.catchability_factor.{}=0.7",
        "fleet.gear.{0}.catchability_factor.{0}.2021=0.7",
        "fleet.segment.NLD.{}.cut=0.1",
        "salmon.effects.{}.growth_rate=-0.1",
        "uncertainty.shock_sd.{}=0.1",
        "optimise.min_biomass_t.{}=100",
    ],
)
def test_a_name_with_dots_needs_no_quotes(setting, name):
    bare = scenario("substitute", setting.format(name))
    assert bare == scenario("substitute", setting.format(f'"{name}"'))
    assert f"'{name}'" in str(bare.to_dict())


def test_bare_and_quoted_names_in_files_merge_and_faults_keep_their_line(tmp_path):
    path = tmp_path / "a.toml"
    path.write_text('[tac.species.her.27.28]\nrate = 0.1\n[tac.species.her.27.6a]\nrule = "msy"')
    stocks = scenario(path, 'tac.species."her.27.28".rule=frozen').tac.species
    assert {name: (each.rule, each.rate) for name, each in stocks.items()} == {
        "her.27.28": ("frozen", 0.1),
        "her.27.6a": ("msy", None),
    }
    path.write_text("[tac.species.her.27.28]\nrate = 0.1\nrul = 1\n[tac.species.cod]\npth.2020 = 1")
    with pytest.raises(InputError) as caught:
        scenario(path)
    assert [fault.split(", ", 1)[1] for fault in caught.value.faults] == [
        "line 3, key tac.species.her.27.28.rul: is not a known key. Did you mean 'rule'?",
        "line 5, key tac.species.cod.pth: is not a known key. Did you mean 'path'?",
    ]


@pytest.mark.parametrize("key", ["data", "extends"])
def test_a_backslash_gets_one_hint_whatever_follows_it(tmp_path, key):
    for letter in 'abcdefghijklmnopqrstuvwxyzU2"':
        (tmp_path / "a.toml").write_text(f'{key} = "study\\{letter}' + 'ile"' * (letter != '"'))
        with pytest.raises(InputError, match=r"a\.toml.*Write paths with / or in single quotes"):
            scenario(tmp_path / "a.toml")


def test_backslashes_work_where_they_are_no_escapes(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base" / "new.toml").write_text("years = 3")
    (tmp_path / "a.toml").write_text(r"extends = 'base\new.toml'")
    found = scenario(tmp_path / "a.toml", r'data="study\new.xlsx"')
    assert (found.years, found.data) == (3, r"study\new.xlsx")
