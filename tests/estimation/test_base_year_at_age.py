"""A stock's base year from its series at age, against figures worked by hand."""

from math import exp, log, sqrt

import numpy as np
import pandas as pd
import pytest

from northsea.analyses.estimation.base_year_at_age import base_year_at_age, ssb_by_year
from northsea.errors import InputError

REFERENCE = {"species": "fish", "fbar_from_age": 2, "fbar_to_age": 3, "blim_t": 100.0, "fmsy": 0.3}


def series(first=2000, last=2020):
    """Every year alike, with an SSB of 100 x 0.5 x 1 + 75 x 2 = 200 t."""
    ages = pd.DataFrame(
        {
            "age": [1, 2, 3],
            "numbers_thousands": [1000.0, 100.0, 75.0],
            "fishing_mortality": [0.1, 0.3, 0.5],
            "natural_mortality": 0.2,
            "maturity": [0, 0.5, 1],
            "stock_weight_kg": [0.1, 1, 2],
            "catch_weight_kg": [0.2, 1.1, 2],
            "landed_fraction": [0, 0.5, 1],
            "landings_weight_kg": [0, 1.2, 2],
        }
    )
    return pd.DataFrame({"year": range(first, last + 1)}).merge(ages, how="cross")


def put(rows, column, year, age, value):
    rows.loc[(rows["year"] == year) & (rows["age"] == age), column] = value


def test_f_is_the_years_fbar_times_three_years_selectivity():
    rows = series()
    for age, f in ((1, 0.8), (2, 0.8), (3, 0.8)):
        put(rows, "fishing_mortality", 2020, age, f)
    put(rows, "stock_weight_kg", 2018, 3, 5.0)
    put(rows, "stock_weight_kg", 2017, 3, 50.0)
    ages = base_year_at_age(rows, 2020, REFERENCE).ages
    assert list(ages["fishing_mortality"]) == pytest.approx([0.4, 0.8 * 2.5 / 3, 0.8 * 3.5 / 3])
    assert list(ages["stock_weight_kg"]) == pytest.approx([0.1, 1, 3])


def test_a_year_without_landings_does_not_lighten_the_landed_fish():
    rows = series()
    put(rows, "landed_fraction", 2020, 1, 0.3)
    put(rows, "landings_weight_kg", 2020, 1, 0.4)
    youngest = base_year_at_age(rows, 2020, REFERENCE).ages.iloc[0]
    assert (youngest["landed_fraction"], youngest["landings_weight_kg"]) == pytest.approx(
        (0.1, 0.4)
    )


def test_recruits_are_corrected_for_the_ssb_of_their_year_of_birth():
    rows = series()
    put(rows, "numbers_thousands", 2014, 3, 0.0)
    assert ssb_by_year(rows)[[2013, 2014]].tolist() == [200, 50]
    put(rows, "numbers_thousands", 2015, 1, 500.0)  # half of Blim gave half the recruits
    put(rows, "numbers_thousands", 2011, 1, 1000.0 * 2**10)
    put(rows, "numbers_thousands", 2010, 1, 1000.0 / 2**10)  # before the ten years
    found = base_year_at_age(rows, 2020, REFERENCE).assessment.iloc[0]
    assert found["recruits_thousands"] == pytest.approx(2000)
    assert found["recruitment_log_sd"] == pytest.approx(10 * log(2) * sqrt(2 / 19))
    assert found["recruitment_autocorrelation"] == pytest.approx(-0.5)
    assert found["fmsy"] == 0.3


def test_later_years_are_not_looked_at():
    rows = series()
    rows.iloc[:, 2:] *= np.random.default_rng(1).uniform(0.5, 1, (len(rows), 8))
    whole = base_year_at_age(rows, 2012, REFERENCE)
    known = base_year_at_age(rows[rows["year"] <= 2012], 2012, REFERENCE)
    pd.testing.assert_frame_equal(whole.ages, known.ages)
    pd.testing.assert_frame_equal(whole.assessment, known.assessment)


def test_the_year_after_the_series_is_projected():
    found = base_year_at_age(series(), 2021, REFERENCE)
    survivors = [1000, 1000 * exp(-0.3), 100 * exp(-0.5) + 75 * exp(-0.7)]
    assert list(found.ages["numbers_thousands"]) == pytest.approx(survivors)
    assert "projected from 2020" in found.notes[-1]


def test_numbers_that_run_a_year_past_f_are_kept():
    later = pd.DataFrame({"year": 2021, "age": [1, 2, 3], "numbers_thousands": [7.0, 8.0, 9.0]})
    found = base_year_at_age(pd.concat([series(), later]), 2021, REFERENCE)
    assert list(found.ages["numbers_thousands"]) == [7, 8, 9]
    assert list(found.ages["fishing_mortality"]) == pytest.approx([0.1, 0.3, 0.5])
    assert found.notes == ("fish: Fbar in 2021 is taken to be that of 2020.",)


def test_a_short_series_gives_no_spread():
    found = base_year_at_age(series(2016), 2020, REFERENCE).assessment.iloc[0]
    assert found["recruits_thousands"] == pytest.approx(1000)
    assert np.isnan(found["recruitment_log_sd"])


@pytest.mark.parametrize(
    ("rows", "year", "change", "words"),
    [
        (series(), 2022, {}, "no F at every age in 2022 or 2021"),
        (series(), 1999, {}, "starts after 1999"),
        (series(), 2020, {"fbar_to_age": 4}, "Fbar ages, 2 to 4"),
        (series().assign(natural_mortality=np.nan), 2020, {}, "lacks natural_mortality"),
        (pd.concat([series(), series(2020)]), 2020, {}, "age 1 twice in 2020"),
        (series(2020), 2020, {}, "year of birth"),
    ],
)
def test_a_series_that_cannot_give_the_year_is_refused(rows, year, change, words):
    with pytest.raises(InputError, match=f"fish: .*{words}"):
        base_year_at_age(rows, year, REFERENCE | change)
