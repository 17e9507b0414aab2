"""Catchability from catches, days and biomass."""

import numpy as np
import pandas as pd
import pytest

from northsea.analyses.estimation.catchability import estimate_catchability


def estimate(**columns):
    labels = {"country": "NO", "gear": "trawl", "species": "cod"}
    return estimate_catchability(pd.DataFrame(labels | columns))


def test_one_year_is_matched_exactly_and_has_no_interval():
    (row,) = estimate(catch_t=[50.0], days=100.0, biomass_t=1e4).itertuples()
    assert row.catchability == pytest.approx(5e-5)
    assert np.isnan([row.low, row.high]).all()


def test_several_years_are_matched_in_total_and_a_year_in_port_is_left_out():
    (row,) = estimate(catch_t=[0.0, 90, 0], days=[100.0, 200, 0], biomass_t=1e4).itertuples()
    assert (row.years, row.catchability) == (2, pytest.approx(90 / 3e6))
    assert row.log_sd == pytest.approx(np.sqrt((30**2 / 30 + 30**2 / 60) / 90))


def test_the_intervals_cover_about_as_often_as_they_claim():
    rng = np.random.default_rng(5)
    gears = np.repeat(np.arange(1000), 6)
    days, biomass_t = rng.uniform(800, 1200, len(gears)), rng.uniform(1e5, 2e5, len(gears))
    catch_t = 1e-5 * days * biomass_t * rng.lognormal(-(0.2**2) / 2, 0.2, len(gears))
    table = estimate(gear=gears, catch_t=catch_t, days=days, biomass_t=biomass_t)
    assert ((table["low"] < 1e-5) & (table["high"] > 1e-5)).mean() == pytest.approx(0.9, abs=0.04)
