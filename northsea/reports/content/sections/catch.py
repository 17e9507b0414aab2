"""What is landed, what is thrown back, and what buyers pay."""

from collections.abc import Iterator

import pandas as pd

from northsea.reports.content.study import Study
from northsea.reports.content.words import NOTABLE, percent


def totals(study: Study) -> pd.DataFrame:
    """By scenario, over all years and stocks.

    `prices` is the change in what the baseline's landings would cost at the scenario's prices.
    `discarded` is the share of the catch that was over quota. Only ages give an `undersized` one.
    """
    species = study.tables["species"]
    sums = species.reindex(columns=["catch_t", "landings_t", "discards_t", "undersized_discards_t"])
    sums = sums.groupby(species["scenario"], sort=False).sum(min_count=1)
    caught_t = sums["catch_t"] + sums["undersized_discards_t"].fillna(0)
    caught_t = caught_t.where(caught_t > 0)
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
            "discarded": sums["discards_t"] / caught_t,
            "undersized": sums["undersized_discards_t"] / caught_t,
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
    names = [*study.leading[:1], study.baseline]
    discarded, undersized = figures["discarded"][names].fillna(0), figures["undersized"][names]
    if discarded.max() > NOTABLE:
        over = " for lack of quota" * study.has_ages
        share, rest = _shares(study, discarded)
        yield f"Fleets discard {share} of their catch{over}{rest}."
    if undersized.max() > NOTABLE:
        share, rest = _shares(study, undersized.dropna())
        yield f"Undersized fish, which are discarded, are {share} of the catch{rest}."


def _shares(study: Study, shares: pd.Series) -> tuple[str, str]:
    """The first share, and the words that hold it against the baseline's."""
    words = [percent(round(share, 6)) for share in shares]
    against = f", against {words[-1]} under the baseline" * (len(words) > 1)
    return words[0], study.under(shares.index[:1]) + against


def _moved(change: float) -> str:
    if abs(change) <= NOTABLE:
        return "much the same"
    return f"{percent(abs(change))} {'higher' if change > 0 else 'lower'}"
