"""Least squares for equation (1)."""

import numpy as np
import pytest
from scipy import stats

from salmon.estimation import EstimationError, fit_supply
from scripts.series import salmon_series
from tests.estimation.simulated import SALMON, salmon
from tests.shared_data import SOURCE_DATA, needs_source_data


@pytest.fixture
def rng():
    return np.random.default_rng(2)


@pytest.mark.parametrize("held", [[], ["cost_coefficient"], list(SALMON)[1:], list(SALMON)])
def test_an_exact_series_gives_its_coefficients(rng, held):
    fit = fit_supply(salmon(rng, shock_sd=0), {name: SALMON[name] for name in held})
    assert fit.coefficients["estimate"].to_dict() == pytest.approx(SALMON)
    assert list(fit.coefficients.query("fixed").index) == held
    assert list(fit.covariance.index) == [name for name in SALMON if name not in held]


def test_with_three_held_the_fit_is_a_simple_regression(rng):
    series = salmon(rng)
    held = {"cost_coefficient": 0.0, "lag_coefficient": 0.9, "learning_coefficient": 0.0}
    log_t = np.log(series["production_t"].to_numpy())
    line = stats.linregress(np.log(series["price"][:-1]), log_t[1:] - 0.9 * log_t[:-1])
    table = fit_supply(series, held).coefficients
    assert list(table["estimate"]) == pytest.approx([line.intercept, line.slope, 0, 0.9, 0])
    assert list(table["standard_error"].dropna()) == pytest.approx(
        [line.intercept_stderr, line.stderr]
    )


def test_the_intervals_cover_about_as_often_as_they_claim(rng):
    tables = [fit_supply(salmon(rng), {}).coefficients for _ in range(150)]
    truth = np.array(list(SALMON.values()))
    covered = np.mean([(each["low"] < truth) & (truth < each["high"]) for each in tables], axis=0)
    assert covered == pytest.approx(0.9, abs=0.075)


def test_a_constant_cost_must_be_held(rng):
    with pytest.raises(EstimationError, match="cost_coefficient is not identified"):
        fit_supply(salmon(rng).assign(cost=2400.0), {})


def test_a_short_series_is_refused(rng):
    with pytest.raises(EstimationError, match=r"need 8 years .* there are 7"):
        fit_supply(salmon(rng, years=8), {})


@pytest.mark.parametrize(
    ("held", "warning"),
    [
        ({"lag_coefficient": 0.9, "learning_coefficient": 0.2}, "can explode"),
        ({"price_coefficient": -0.2}, "not a supply curve"),
    ],
)
def test_an_unsound_equation_is_warned_of(rng, held, warning):
    series = salmon(rng)
    assert fit_supply(series, {}).warnings == []
    assert warning in " ".join(fit_supply(series, held).warnings)


@needs_source_data
@pytest.mark.parametrize(
    ("last_year", "price", "expected"),
    [(2020, {"price_coefficient": 0.1}, [0.1, 0.718, 0.170]), (1996, {}, [1.53, 0.79, 0.67])],
)
def test_norway_agrees_with_an_independent_fit(last_year, price, expected):
    series = salmon_series(SOURCE_DATA, 1997).query("year <= @last_year")
    series = series.assign(cumulative_production_t=series["production_t"].cumsum(), cost=1.0)
    estimate = fit_supply(series, {"cost_coefficient": 0.0, **price}).coefficients["estimate"]
    assert list(estimate.drop(["intercept", "cost_coefficient"])) == pytest.approx(
        expected, abs=0.005
    )
