"""Catchability from observed catches, days and biomass, through equation (7)."""

import numpy as np
import pandas as pd
from scipy import stats

from northsea.analyses.estimation.growth import INTERVAL_LEVEL
from northsea.fishery.catch import catch_t

KEY = ["country", "gear", "species"]


def estimate_catchability(observations: pd.DataFrame) -> pd.DataFrame:
    """From rows of country, gear, species, catch_t, days and biomass_t, one or more for each key.

    The estimate reproduces the total catch of those rows. Its interval needs two or more, and
    takes a row's variance to be proportional to its expected catch, so a zero catch does no harm.
    """
    rows = observations.assign(
        exposure=catch_t(1.0, observations["days"], observations["biomass_t"])
    )
    rows = rows[rows["exposure"] > 0]
    total = rows.groupby(KEY, sort=False).agg(
        catch_t=("catch_t", "sum"), exposure=("exposure", "sum"), years=("exposure", "size")
    )
    total["catchability"] = total["catch_t"] / total["exposure"]
    expected_t = rows.join(total["catchability"], on=KEY)["catchability"] * rows["exposure"]
    rows["pearson"] = (rows["catch_t"] - expected_t) ** 2 / expected_t
    freedom = (total["years"] - 1).where(total["years"] > 1)
    log_sd = np.sqrt(rows.groupby(KEY, sort=False)["pearson"].sum() / freedom / total["catch_t"])
    spread = np.exp(stats.t.ppf((1 + INTERVAL_LEVEL) / 2, freedom) * log_sd)
    estimates = total[["years", "catchability"]].assign(
        low=total["catchability"] / spread, high=total["catchability"] * spread, log_sd=log_sd
    )
    return estimates.reset_index()
