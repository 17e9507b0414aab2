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
    if has_salmon := "salmon_production_t" in study.tables["years"]:
        title = "Prices and salmon"
        yield Heading(title, title, "Farmed salmon, and the last year's prices")
        output = study.lines("years", "salmon_production_t", unit=THOUSAND)
        caption = as_in_paper(study, "3a")
        yield by_year(study, "Salmon production", output, "Thousand tonnes", caption)
        price = study.lines("years", "salmon_price_scale")
        yield price_by_year(study, "Salmon price", price, caption=as_in_paper(study, "3b"))
    else:
        yield Heading("Prices", "Prices", "The last year's prices")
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
    if has_salmon:
        revenue = study.lines("years", "salmon_revenue", unit=MILLION)
        yield by_year(study, "Salmon revenue", revenue, f"Million {study.currency}")
    if study.has("price_responses") and len(goods) <= _MOST_GOODS:
        yield _responses(study, goods, has_salmon)


def _responses(study: Study, goods: list[str], has_salmon: bool) -> Table:
    long = study.tables["price_responses"].set_index(["scenario", "price_of", "supply_of"])
    wide = long["response"].unstack("supply_of")
    wide = wide.reindex(index=long.index.droplevel("supply_of").unique(), columns=goods)
    headers = {f"good_{index}": good for index, good in enumerate(goods)}
    return Table(
        "",
        wide.set_axis(list(headers), axis=1).reset_index(),
        "How prices respond to supply",
        "The % change in the row's price when the market's supply of the column's species grows by "
        "1%."
        + " A positive figure under salmon means that more salmon raises that price."
        * has_salmon,
        dict.fromkeys(headers, "+.2f"),
        headers,
        sheet="Price responses",
        filters=("scenario",),
    )
