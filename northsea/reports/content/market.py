"""Prices and farmed salmon."""

from collections.abc import Iterator

from northsea.reports.content.charts import (
    RELATIVE_PRICE,
    as_in_paper,
    by_year,
    price_by_year,
    side_by_side,
)
from northsea.reports.content.study import MILLION, THOUSAND, Study
from northsea.reports.document import Block, Heading, Table

_MOST_GOODS = 16


def sections(study: Study) -> Iterator[Block]:
    yield Heading(
        "Prices and salmon", "Prices and salmon", "Farmed salmon, and the last year's prices"
    )
    output = study.lines("years", "salmon_production_t", unit=THOUSAND)
    yield by_year(study, "Salmon production", output, "Thousand tonnes", as_in_paper(study, "3a"))
    price = study.lines("years", "salmon_price_scale")
    yield price_by_year(study, "Salmon price", price, caption=as_in_paper(study, "3b"))
    last = study.last("market")
    goods = last["good"].unique().tolist()
    yield from side_by_side(
        study,
        f"Prices in {study.last_year}",
        last.set_index(["scenario", "good"])["price_scale"],
        "Species",
        RELATIVE_PRICE,
        f"{as_in_paper(study, '4')} {study.central_run}",
    )
    revenue = study.lines("years", "salmon_revenue", unit=MILLION)
    yield by_year(study, "Salmon revenue", revenue, f"Million {study.currency}")
    if study.has("price_responses") and len(goods) <= _MOST_GOODS:
        yield _responses(study, goods)


def _responses(study: Study, goods: list[str]) -> Table:
    long = study.tables["price_responses"].set_index(["scenario", "price_of", "supply_of"])
    wide = long["response"].unstack("supply_of")
    wide = wide.reindex(index=long.index.droplevel("supply_of").unique(), columns=goods)
    headers = {f"good_{index}": good for index, good in enumerate(goods)}
    return Table(
        "",
        wide.set_axis(list(headers), axis=1).reset_index(),
        "How prices respond to supply",
        "The % change in the row's price when the market's supply of the column's species grows by "
        "1%. A positive figure under salmon means that more salmon raises that price.",
        dict.fromkeys(headers, "+.2f"),
        headers,
        sheet="Price responses",
        filters=("scenario",),
    )
