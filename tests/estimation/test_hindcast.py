"""Rolling forecasts, their scores, and a whole run against the record."""

import numpy as np
import pandas as pd
import pytest

import northsea
from northsea.analyses.estimation.food_web import as_matrices, no_food_web
from northsea.analyses.estimation.forecasts import Growth
from northsea.analyses.estimation.hindcast import hindcast, mase, rolling_forecasts
from northsea.analyses.estimation.record import against_record
from northsea.errors import InputError
from tests.estimation.simulated import stock
from tests.shared_data import THREE_STOCKS

SPLIT = 1993


@pytest.fixture(scope="module")
def series():
    rng = np.random.default_rng(3)
    return pd.concat([stock(rng, name, years=17) for name in ("cod", "sole")], ignore_index=True)


@pytest.fixture(scope="module")
def predation():
    years = np.arange(1981, 1998)
    return pd.DataFrame({"year": years, "predator": "cod", "prey": "sole", "eaten_t": 5000.0})


@pytest.fixture(scope="module")
def tables(series, predation):
    return hindcast(series, predation, 3, SPLIT).tables


@pytest.fixture(scope="module")
def with_another_future(series, predation):
    """Far more fish after the split, which would move a prior, and far less eaten."""
    later = series.assign(biomass_t=series["biomass_t"].mask(series["year"] > SPLIT, 9e7))
    eaten = predation.assign(eaten_t=predation["eaten_t"].mask(predation["year"] >= SPLIT, 1.0))
    return hindcast(later, eaten, 3, SPLIT).tables


def test_later_biomass_and_predation_do_not_reach_a_forecast(tables, with_another_future):
    one, other = tables["forecasts"], with_another_future["forecasts"]
    before = one["origin"] <= SPLIT
    assert one.loc[before, "variant"].nunique() == 26
    assert list(one.loc[before, "forecast_t"]) == list(other.loc[before, "forecast_t"])
    assert (one.loc[~before, "forecast_t"] != other.loc[~before, "forecast_t"]).mean() > 0.9


def test_later_years_do_not_reach_the_choice_of_variant(tables, with_another_future):
    one, other = tables["variants"], with_another_future["variants"]
    assert one[["early_mase", "chosen"]].equals(other[["early_mase", "chosen"]])
    assert (one["late_mase"] != other["late_mase"]).all()
    assert one.query("chosen")["early_mase"].item() == one["early_mase"].min()


def test_a_catch_reaches_only_later_years(series, predation, tables):
    halved = series.assign(catch_t=series["catch_t"] / np.where(series["year"] >= SPLIT, 2, 1))
    one, other = tables["forecasts"], rolling_forecasts(halved, predation, 3)
    assert (one["forecast_t"] == other["forecast_t"]).equals(one["year"] <= SPLIT)


def test_the_true_model_forecasts_almost_exactly():
    series = stock(np.random.default_rng(4), years=18, shock_sd=1e-4)
    scores = hindcast(series).tables["scores"].set_index(["period", "variant"])["mase"]
    assert scores["late", "all-years"] < 0.02
    assert scores["late", "all-years-damped"] == pytest.approx(0.5, abs=0.02)


def test_variants_without_a_curve_by_hand():
    # The surplus is 10 + 20 = 30 a year, and the last five years' harvest rate 100 / 750.
    series = pd.DataFrame({"year": range(2000, 2011), "species": "cod", "catch_t": 20.0})
    series["biomass_t"] = 100.0 + 10 * np.arange(11)
    series.loc[9, "catch_t"] = 40.0
    rows = rolling_forecasts(series, None, 2).query("origin == 2008")
    forecasts = rows.groupby("variant")["forecast_t"].agg(list)
    assert forecasts["recent-surplus"] == pytest.approx([190, 180])
    assert forecasts["recent-surplus-damped"] == pytest.approx([185, 180])
    assert forecasts["catch-only"] == pytest.approx([150, 300])
    assert forecasts["recent-surplus-anchored"] == pytest.approx([190, np.sqrt(190 * 300) - 10])


def test_a_projection_stops_at_zero_and_a_closure_is_no_sign_of_collapse():
    growth = Growth(np.array([0.5]), np.array([400.0]), *as_matrices(no_food_web(), ["cod"]))
    start_t = np.array([200.0])
    assert list(growth.project(start_t, np.array([[50], [300], [0]]))[:, 0]) == [200, 0, 0]
    assert list(growth.project(start_t, np.array([[50], [0]]), np.array([0.25]))[:, 0]) == [
        200,
        250,
    ]


def test_mase_by_hand():
    rows = pd.DataFrame({"forecast_t": [11, 17], "observed_t": [10, 20], "no_change_t": 12})
    assert mase(rows.assign(species="cod"), ["species"])["mase"].item() == (1 + 3) / (2 + 8)


def test_too_few_years_and_a_split_outside_them_are_refused(series):
    with pytest.raises(InputError, match="too short"):
        hindcast(series.query("year < 1990"))
    with pytest.raises(InputError, match="Origins run from 1989 to 1991"):
        hindcast(series.query("year < 1993"), score_from=1985)


def test_a_run_is_scored_against_staying_at_the_base_year():
    run = northsea.run("substitute", {"years": 3}, data=THREE_STOCKS)
    first, *later_t = run.species.query("species == 'fish_1'")["biomass_t"]
    # Half way from the start to the model, so both are equally wrong.
    biomass_t = [first, *((first + each) / 2 for each in later_t)]
    series = pd.DataFrame({"year": [2000, 2001, 2002], "species": "Fish_1", "landings_t": np.nan})
    farmed = run.years[["year"]].assign(production_t=run.years["salmon_production_t"])
    findings = against_record(run, series.assign(biomass_t=biomass_t), farmed)
    scores = findings.tables["record_scores"].set_index("species")["mase"]
    assert scores.to_dict() == pytest.approx({"fish_1": 1, "salmon": 0})
    assert findings.warnings == []

    (warning,) = against_record(run, series.assign(biomass_t=2 * first)).warnings
    assert "458,280 t in 2000, and the data set 229,140 t" in warning
    (warning,) = against_record(run, series.assign(biomass_t=first, landings_t=9e5)).warnings
    assert "2000 landings of fish_1" in warning
    assert against_record(run, series.assign(biomass_t=first, species="eel")).tables == {}
