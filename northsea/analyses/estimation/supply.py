"""The salmon fit, as a data set holds it."""

from itertools import combinations_with_replacement

import pandas as pd

from salmon.estimation import SupplyFit


def covariance_table(fit: SupplyFit) -> pd.DataFrame:
    pairs = combinations_with_replacement(fit.covariance.index, 2)
    return pd.DataFrame(
        [(one, other, fit.covariance.loc[one, other]) for one, other in pairs],
        columns=["coefficient", "other_coefficient", "covariance"],
    )
