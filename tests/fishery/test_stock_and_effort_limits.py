"""Two rules that bind only in unusual fisheries, worked by hand."""

import pytest
from pytest import approx

import northsea
from tests.generated import tiny
from tests.runs import column

ONE_YEAR = {"years": 1, "market.method": "fixed"}


@pytest.mark.parametrize("effort", ["profit", "status-quo"])
def test_removals_and_not_only_catches_must_fit_in_the_stock(effort):
    """5 t a day for 1,000 days is half the cod. At 4 t removed for 1 caught, 500 days is all."""
    catches, tacs = {("A", "trawl"): {"cod": 5}}, {("A", "cod"): 9000}
    data = tiny(catches, tacs, cod={"removal_factor": 4})
    results = northsea.run("substitute", ONE_YEAR | {"fleet.effort": effort}, data=data)
    assert column(results.segments, "days") == approx([500])
    assert column(results.species, "catch_t", species="cod") == approx([2500])


@pytest.mark.parametrize(("effort", "filled"), [("min", 0.6), ("max", 0.8), ("stock:plaice", 0.8)])
def test_days_that_fill_a_quota_under_diminishing_returns(effort, filled):
    """Catch = base catch x (days / 1,000) ^ 0.5. The quotas are 0.6 and 0.8 of that base."""
    keys = ONE_YEAR | {"fleet.effort": effort, "harvest.effort_elasticity": 0.5}
    results = northsea.run("substitute", keys, data=tiny())
    assert column(results.segments, "days") == approx([1000 * filled**2])
    assert column(results.species, "catch_t") == approx([1000 * filled, 2000 * filled])
