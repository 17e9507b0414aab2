"""What is landed, what is thrown back, and what buyers pay."""

from collections.abc import Iterator

import pandas as pd

from northsea.reports.content.study import Study
from northsea.reports.content.words import NOTABLE, percent


def totals(study: Study) -> pd.DataFrame:
    """By scenario, over all years and stocks.

    `prices` is the change in what the baseline's landings would cost at the scenario's prices.
    """
    sums = study.tables["species"].groupby("scenario", sort=False)
    sums = sums[["catch_t", "landings_t", "discards_t"]].sum()
    landed_t = sums["landings_t"]
    landings = study.tables["landings"].set_index(
        ["scenario", "year", "country", "gear", "species"]
    )
    basket = landings.loc[study.baseline].reindex(landings.index.droplevel(0))
    basket_t = basket["landings_t"].to_numpy()
    cost, base_cost = (
        pd.Series(price.to_numpy() * basket_t, landings.index).groupby("scenario").sum()
        for price in (landings["price"], basket["price"])
    )
    return pd.DataFrame(
        {
            "landings": landed_t / (landed_t[study.baseline] or float("nan")) - 1,
            "prices": cost / base_cost.where(base_cost > 0) - 1,
            "discarded": sums["discards_t"] / sums["catch_t"].where(sums["catch_t"] > 0),
        }
    )


def findings(study: Study) -> Iterator[str]:
    figures = totals(study)
    for name in study.leading:
        landings, prices = figures.loc[name, ["landings", "prices"]]
        if abs(landings) > NOTABLE or abs(prices) > NOTABLE:
            yield (
                f"{study.named(name)}, total landings are {_moved(landings)} and wild fish prices "
                f"{_moved(prices)}."
            )
    discarded = figures["discarded"][[*study.leading[:1], study.baseline]].fillna(0)
    if discarded.max() > NOTABLE:
        shares = [percent(round(share, 6)) for share in discarded]
        against = f", against {shares[-1]} under the baseline" * (len(shares) > 1)
        under = study.under(discarded.index[:1])
        yield f"Fleets discard {shares[0]} of their catch{under}{against}."


def _moved(change: float) -> str:
    if abs(change) <= NOTABLE:
        return "much the same"
    return f"{percent(abs(change))} {'higher' if change > 0 else 'lower'}"
