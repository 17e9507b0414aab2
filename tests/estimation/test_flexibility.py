"""Price flexibilities, on series whose truth is known."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from northsea.analyses.estimation.flexibility import (
    POOLED,
    fit_flexibilities,
    regress,
    yearly_changes,
)
from northsea.cli import main
from northsea.inputs.observed.prices import read_prices
from northsea.inputs.scenarios.keys import Scenario
from tests.data_files import faults_of


def market(species, flexibility, growth=0.0, years=20, seed=0):
    steps = np.random.default_rng(seed).normal(0, 0.2, years)
    supply = np.exp(steps.cumsum())
    price = 2000 * (supply / (1 + growth) ** np.arange(years)) ** flexibility
    rows = {"year": 2000 + np.arange(years), "species": species, "place": ""}
    return pd.DataFrame(rows | {"price": price, "supply_t": 1e5 * supply})


def estimates(*markets):
    return fit_flexibilities(pd.concat(markets)).tables["flexibilities"].set_index("species")


def test_the_models_own_equation_is_recovered():
    found = estimates(market("cod", -0.2), market("sole", -0.6), market("Salmon", -0.9, 0.05))
    expected = {POOLED: -0.4, "cod": -0.2, "sole": -0.6, "salmon": -0.9}
    assert found["flexibility"].to_dict() == pytest.approx(expected)
    assert found.loc["salmon", "demand_growth"] == pytest.approx(0.05)


def test_a_place_that_joins_at_another_price_moves_nothing():
    cod = market("cod", -0.3)
    dearer = cod[10:].assign(place="north", price=3 * cod["price"][10:], supply_t=np.nan)
    assert estimates(cod, dearer).loc["cod", "flexibility"] == pytest.approx(-0.3)


def test_a_missing_year_is_not_bridged():
    assert 2006 not in set(yearly_changes(market("cod", -0.3).query("year != 2005"))["year"])


def test_intervals_hold_when_species_share_their_shocks():
    """Seven species with a common shock to supply and to price. Plain errors would hold 60%."""
    random, held = np.random.default_rng(1), []
    for _ in range(300):
        supply, noise = random.normal(size=(2, 25, 1)) + 0.5 * random.normal(size=(2, 25, 7))
        changes = {"supply_change": supply.ravel(), "price_change": (noise - 0.4 * supply).ravel()}
        fit = regress(pd.DataFrame(changes | {"year": np.repeat(np.arange(25), 7)}))
        held.append(fit["low"] < -0.4 < fit["high"])
    assert 0.83 < np.mean(held) < 0.95


def test_doubtful_series_are_pointed_out():
    slipped = market("cod", -0.3)
    slipped.loc[10:, "price"] *= 1000
    series = pd.concat([slipped, market("dab", 0.3), market("sole", -0.3, years=4)])
    warnings = " ".join(fit_flexibilities(series).warnings)
    assert "sole: not fitted" in warnings
    assert "cod: price changes by a factor of" in warnings
    assert "dab: the series does not show that price falls" in warnings
    assert "Has inflation been taken out?" in warnings


def test_a_places_own_landings_are_not_taken_for_the_market(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text("year,species,country,price,supply_t\n2000,cod,A,9,50\n2000,Cod,B,8,70\n")
    assert "row 3, column supply_t: row 2 has another" in faults_of(path, read_prices)[0]


def test_the_command_gives_lines_that_a_scenario_takes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.concat([market("cod", -0.3), market("salmon", -0.9, 0.05)]).to_csv("p.csv", index=False)
    done = CliRunner().invoke(main, ["fit", "--prices", "p.csv", "--out", "fit.json"])
    lines = done.stdout[done.stdout.index("[market]") : done.stdout.index("Wrote")]
    keys = Scenario.model_validate(tomllib.loads(lines)).market
    assert (keys.flexibility, keys.demand_growth) == (
        {"cod": -0.3, "salmon": -0.9},
        {"salmon": 0.05},
    )
    assert sorted(each.name for each in tmp_path.iterdir()) == ["fit.json", "p.csv"]
    for more, words in (
        (["--save", "x"], "leave out --save"),
        (["--years", "2000-2003"], "needs 6"),
    ):
        refused = CliRunner().invoke(main, ["fit", "--prices", "p.csv", *more])
        assert (refused.exit_code, words in " ".join(refused.stderr.split())) == (2, True)
