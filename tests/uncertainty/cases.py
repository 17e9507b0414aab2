"""Small cases that the tests of ensembles share."""

from dataclasses import replace

import pandas as pd

from northsea.analyses.comparison import load_scenarios
from northsea.analyses.uncertainty.model import Model

# The 1997 data with every source at work, for two years.
SHORT = {"years": 2}


def only(*sources, **keys):
    """Overrides that leave these sources on, and set these `[uncertainty]` keys."""
    keys = {"all": False, **dict.fromkeys(sources, True), **keys}
    return {f"uncertainty.{key}": value for key, value in keys.items()}


def fixed(years):
    """Prices and TACs that stay as they are, so that `tiny` can be worked by hand."""
    return {"years": years, "market.method": "fixed", "tac.rule": "frozen"}


def model(overrides=None, data=None, scenario="baseline-1997"):
    return Model(load_scenarios([scenario], overrides, data)[0])


def with_tables(data, **tables):
    return replace(data, tables={**data.tables, **tables})


def said(results):
    """The ensemble's own warnings, as one text."""
    warnings = results.warnings
    return "\n".join(warnings.loc[warnings["subject"] == "uncertainty", "message"])


def on_loopback(distributed, count):
    return distributed.LocalCluster(
        n_workers=count,
        threads_per_worker=2,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


def assert_identical(results, expected):
    assert list(results.tables) == list(expected.tables)
    for name, table in expected.tables.items():
        pd.testing.assert_frame_equal(results[name], table, check_exact=True, obj=name)


def gives_up_on_a_small_stock(stock):
    """A TAC rule that fails when cod is under 9,000 t."""
    if stock.species == "cod" and stock.biomass_t < 9000:
        raise ArithmeticError("too few cod")
    return stock.base_tac_t
