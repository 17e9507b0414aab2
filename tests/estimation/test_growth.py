"""The fit of equation (15), on series whose parameters are known."""

import numpy as np
import pandas as pd
import pytest

from northsea.analyses.estimation.food_web import COLUMNS, food_web_from_predation, no_food_web
from northsea.analyses.estimation.growth import check_units, fit_growth, observed_steps
from northsea.analyses.estimation.posterior import growth_posterior
from northsea.errors import InputError
from tests.estimation.simulated import fit_alone, growth_coverage, stock


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize(("rate", "capacity_t"), [(0.15, 3e3), (0.5, 8e5), (1.2, 4e7)])
def test_a_nearly_exact_series_gives_its_parameters(rng, rate, capacity_t):
    fit = fit_alone(stock(rng, rate=rate, capacity_t=capacity_t, shock_sd=1e-4))
    (row,) = fit.parameters.itertuples()
    assert (row.growth_rate, row.carrying_capacity_t) == pytest.approx((rate, capacity_t), rel=0.01)
    assert fit.fitted["fitted_biomass_t"].to_numpy() == pytest.approx(
        fit.fitted["biomass_t"], rel=1e-3
    )
    assert fit.warnings == []


def test_the_intervals_cover_about_as_often_as_they_claim():
    # With 500 stocks a true 90% comes out within 4 points, at three standard errors.
    rate, capacity, _ = growth_coverage(500, seed=11)
    assert (rate, capacity) == pytest.approx((0.9, 0.9), abs=0.04)


def test_errors_in_a_flat_series_break_the_intervals_but_not_in_silence():
    rate, _, unwarned = growth_coverage(40, seed=2, contrast=False, error_sd=0.1)
    assert rate < 0.5
    assert unwarned < 0.05


def test_autocorrelated_shocks_are_measured(rng):
    series = stock(rng, years=400, shock_sd=0.05, autocorrelation=0.5)
    (row,) = fit_alone(series).parameters.itertuples()
    assert row.shock_sd == pytest.approx(0.05, rel=0.15)
    assert row.shock_autocorrelation == pytest.approx(0.5, abs=0.13)


@pytest.mark.parametrize("autocorrelation", [0.6, -0.5])
def test_autocorrelated_years_count_as_fewer_independent_ones(rng, autocorrelation):
    """A long series' posterior has least squares' covariance x (1 + rho) / (1 - rho)."""
    series = stock(rng, years=400, shock_sd=0.03, autocorrelation=autocorrelation)
    steps = observed_steps(series, no_food_web(), ["cod"])["cod"]
    posterior = growth_posterior(steps)
    rate, capacity_t = posterior.estimate()
    now_t, next_t = series["biomass_t"][:-1].to_numpy(), series["biomass_t"][1:].to_numpy()
    growth_t = rate * now_t * (1 - now_t / capacity_t)
    predicted_t = now_t + growth_t - series["catch_t"][:-1].to_numpy()
    shocks = np.log(next_t / predicted_t)
    slopes = np.array([growth_t, rate * now_t**2 / capacity_t]) / predicted_t  # in ln r and ln K
    independent = shocks.var() * np.linalg.inv(slopes @ slopes.T)
    rho = max(np.corrcoef(shocks[1:], shocks[:-1])[0, 1], 0)
    assert rho == pytest.approx(max(autocorrelation, 0), abs=0.1)
    widening = np.diag(posterior.log_covariance()) / np.diag(independent)
    assert widening == pytest.approx([(1 + rho) / (1 - rho)] * 2, rel=0.08)


def test_a_prior_that_decides_a_slow_stocks_rate_is_warned_of_and_can_be_moved(rng):
    slow = [f"slow{n}" for n in range(6)]
    series = pd.concat([stock(rng, "cod", 0.4), *(stock(rng, name, 0.06) for name in slow)])
    usual = fit_alone(series)
    assert usual.parameters["growth_rate"][1:].median() > 2 * 0.06
    warned = {each.split(":")[0] for each in usual.warnings if "prior (median 0.6) decides" in each}
    assert len(warned) >= 5
    assert "cod" not in warned
    moved = fit_growth(series, no_food_web(), ["cod", *slow], dict.fromkeys(slow, 0.06))
    assert moved.parameters["growth_rate"][1:].median() == pytest.approx(0.06, rel=0.3)
    assert moved.parameters["growth_rate"][0] == usual.parameters["growth_rate"][0]


def test_stocks_with_the_same_shocks_are_correlated():
    seeds = {"a": 1, "b": 1, "c": 2}
    series = pd.concat(stock(np.random.default_rng(s), name, years=90) for name, s in seeds.items())
    pairs = fit_alone(series).shock_correlations().set_index(["species", "other_species"])
    assert pairs.loc[("a", "b"), "correlation"] == pytest.approx(1)
    assert abs(pairs.loc[("a", "c"), "correlation"]) < 0.3


def test_predator_and_prey_are_recovered_through_the_food_web():
    cod_t, prey_t, rows = 3e5, 6e5, []
    for year in range(1980, 2020):
        cod_catch_t = (0.25 + 0.2 * np.sin(year / 5)) * cod_t
        prey_catch_t = (0.25 + 0.2 * np.cos(year / 4)) * prey_t
        rows += [(year, "cod", cod_t, cod_catch_t), (year, "whiting", prey_t, prey_catch_t)]
        cod_t, prey_t = (
            cod_t + 0.5 * cod_t * (1 - cod_t / (5e5 + 0.3 * prey_t)) - cod_catch_t,
            prey_t + 0.8 * prey_t * (1 - prey_t / 1e6) - 0.1 * cod_t - prey_catch_t,
        )
    series = pd.DataFrame(rows, columns=["year", "species", "biomass_t", "catch_t"])
    web = pd.DataFrame([("cod", "whiting", 0.3, 0.1)], columns=COLUMNS)
    fit = fit_growth(series, web, ["cod", "whiting"]).parameters
    assert list(fit["growth_rate"]) == pytest.approx([0.5, 0.8], rel=0.005)
    assert list(fit["carrying_capacity_t"]) == pytest.approx([5e5, 1e6], rel=0.005)


def test_food_web_coefficients_by_hand():
    series = pd.DataFrame(
        {"year": [1, 2] * 2, "species": [*"aabb"], "biomass_t": [100, 200, 400, 600]}
    )
    predation = pd.DataFrame(
        {"year": [1, 2, 1], "predator": [*"aaa"], "prey": [*"bba"], "eaten_t": [30, 45, 9]}
    )
    (row,) = food_web_from_predation(predation, series).itertuples()
    assert (row.predator, row.prey) == ("a", "b")
    assert row.predation_rate == pytest.approx(45 / 200)
    assert row.capacity_gain == pytest.approx(0.1 * 75 / 1000 / (0.6 / 4))


def test_the_unit_of_weight_and_the_order_of_rows_change_nothing(rng):
    series = stock(rng)
    other = series.sample(frac=1, random_state=0)
    other[["biomass_t", "catch_t"]] /= 1000
    one, two = (fit_alone(each).parameters.iloc[0] for each in (series, other))
    assert two["growth_rate"] == pytest.approx(one["growth_rate"])
    assert 1000 * two["carrying_capacity_t"] == pytest.approx(one["carrying_capacity_t"])


def test_a_gap_is_not_taken_for_one_year(rng):
    series = stock(rng, shock_sd=1e-4).query("not 1990 <= year <= 1994")
    fit = fit_alone(series)
    assert sorted(set(range(1982, 2021)) - set(fit.fitted["year"])) == list(range(1990, 1996))
    assert fit.parameters["growth_rate"].item() == pytest.approx(0.5, rel=0.01)


def test_a_stock_that_is_always_overfished_leaves_its_capacity_open(rng):
    warnings = " ".join(fit_alone(stock(rng, contrast=False, years=12, shock_sd=0.15)).warnings)
    assert "cod: carrying_capacity_t is not identified" in warnings


def test_catches_in_another_unit_are_refused_or_warned_of(rng):
    series = stock(rng, contrast=False).assign(place="stocks.csv, row 2")
    assert check_units(series) == []
    assert check_units(series.assign(catch_t=series["catch_t"] / 1000)) == [
        "cod: catch_t is typically 0.000375 times biomass_t. Are both in tonnes?"
    ]
    with pytest.raises(InputError, match=r"row 2, column catch_t: cod: .* 375 times"):
        check_units(series.assign(catch_t=series["catch_t"] * 1000))


def test_a_growth_rate_on_its_bound_is_warned_of(rng):
    assert "presses on its bounds" in " ".join(fit_alone(stock(rng, rate=1.98)).warnings)


def test_a_short_series_is_refused(rng):
    with pytest.raises(InputError, match="'cod' has 7 usable years, and a fit needs 8"):
        fit_alone(stock(rng, years=8))
