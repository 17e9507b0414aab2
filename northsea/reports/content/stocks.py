"""Biomass against its reference points; TACs, landings and discards."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from northsea.reports import theme
from northsea.reports.chart import Chart, Look, Series
from northsea.reports.content.charts import (
    as_in_paper,
    by_year,
    for_scenario,
    price_by_year,
    side_by_side,
)
from northsea.reports.content.study import BELOW_LIMIT, THOUSAND, Study
from northsea.reports.content.words import NOTABLE, count, listed, percent, span
from northsea.reports.document import Block, Heading, Table

_KILOTONNES = "Thousand tonnes"
_REFERENCE_POINTS = {
    "limit_biomass_t": ("Limit", Look(theme.INK)),
    "trigger_biomass_t": ("Trigger", Look(theme.INK, dash="dash")),
    "msy_biomass_t": ("MSY biomass", Look(theme.GREY, dash="dot")),
}
_STATES = {
    "collapsed": ("has collapsed", "have collapsed"),
    "below limit": ("is below its limit biomass", "are below their limit biomass"),
}


def status(study: Study) -> str:
    last, years = study.last("species"), study.tables["species"]
    parts = []
    for state, (one, many) in _STATES.items():
        scenarios = last[last["status"] == state].groupby("species", sort=False)["scenario"]
        alike: dict[tuple[str, ...], list[str]] = {}
        for stock, names in scenarios:
            alike.setdefault(tuple(names), []).append(stock)
        parts += [
            f"{listed(stocks)} {one if len(stocks) == 1 else many}{study.under(names)}"
            for names, stocks in alike.items()
        ]
    if not parts:
        under = " under any scenario" if study.alternatives else ""
        parts = [f"no stock is below its limit biomass{under}"]
    sentence = f"At the start of {study.last_year}, {'; '.join(parts)}."
    # The last year alone would hide a stock that dips below its limit and recovers.
    keys = ["scenario", "species"]
    still_low = last[last["status"].isin(BELOW_LIMIT)].set_index(keys).index
    dips = years[years["status"].isin(BELOW_LIMIT) & ~years.set_index(keys).index.isin(still_low)]
    spells: dict[str, list[str]] = {}
    for stock, rows in dips.groupby("species", sort=False):
        spells.setdefault(study.under(rows["scenario"]), []).append(f"{stock} ({_spell(rows)})")
    earlier = "; ".join(listed(each, 4) + under for under, each in spells.items())
    return sentence + f" Below it earlier: {earlier}." * bool(spells)


def _spell(rows: pd.DataFrame) -> str:
    """The years, or how many if they differ between scenarios."""
    lengths = rows.groupby("scenario").size()
    if lengths.min() == rows["year"].nunique():
        return span(rows["year"])
    fewest = f"{lengths.min()} to " * (lengths.nunique() > 1)
    return f"for {fewest}{count(lengths.max(), 'year')}"


def trends(study: Study) -> Iterator[str]:
    """What the leading scenario does to the stocks; failing that, what the years do."""
    biomass = study.last("species").set_index(["scenario", "species"])["biomass_t"]
    change = study.change(biomass)
    relative = change / (biomass - change).where(biomass > change)
    for name in study.leading:
        if moves := _extremes(relative.loc[name], "higher", "lower"):
            when = f"in {study.last_year} against the baseline's"
            yield f"{study.named(name)}, biomass {when} is {moves}."
            return
    growth = _relative(study, "biomass_t").loc[study.baseline] - 1
    if moves := _extremes(growth, "up", "down"):
        under = study.under([study.baseline])
        yield f"From {study.first_year} to {study.last_year}{under}, biomass is {moves}."
        if study.alternatives and (change.abs() <= NOTABLE * biomass).all():
            yield "The other scenarios make almost no difference to it."


def _extremes(changes: pd.Series, up: str, down: str) -> str:
    moves = []
    for word, sizes in ((up, changes), (down, -changes)):
        sizes = sizes[sizes > NOTABLE]
        if len(sizes) == 1:
            moves.append(f"{word} for {sizes.index[0]} ({percent(sizes.max())})")
        elif len(sizes):
            most = f"{sizes.idxmax()} most, by {percent(sizes.max())}"
            moves.append(f"{word} for {len(sizes)} stocks ({most})")
    return listed(moves)


def _relative(study: Study, column: str) -> pd.Series:
    """The last year over the first, by scenario and stock."""
    first, last = (
        rows.set_index(["scenario", "species"])[column]
        for rows in (study.first("species"), study.last("species"))
    )
    return last / first.where(first > 0)


def sections(study: Study) -> Iterator[Block]:
    yield Heading("Stocks", "Stock charts", "Biomass, TACs, landings, discards and prices by stock")
    yield _table(study)
    for column, title, figure in (("landings_t", "Landings", "5a"), ("biomass_t", "Biomass", "5b")):
        yield from side_by_side(
            study,
            f"{title} in {study.last_year} against {study.first_year}",
            _relative(study, column),
            "Stock",
            f"% of {study.first_year}",
            f"{as_in_paper(study, figure)} {study.central_run}",
        )
    for stock in study.stocks:
        yield from _stock_charts(study, stock)


def _stock_charts(study: Study, stock: str) -> Iterator[Chart]:
    only = {"stock": stock}
    biomass = study.lines("species", "biomass_t", stock, THOUSAND)
    holders = [
        name
        for name in study.names
        if not np.isnan(study.path("species", "tac_t", name, stock)).all()
    ]
    points = [
        Series(label, study.path("species", column, holders[0], stock, THOUSAND), look)
        for column, (label, look) in _REFERENCE_POINTS.items()
    ]
    caption = "Total biomass at the start of the year."
    if len({id(each.data) for each in study.results.inputs}) > 1:
        caption += f" The reference points are those of '{holders[0]}'."
    yield by_year(study, f"Biomass: {stock}", biomass + points, _KILOTONNES, caption, only=only)
    for name in study.names:
        yield _catch_chart(study, stock, name)
    if study.alternatives or study.has("bands"):
        for column, title in (
            ("tac_t", "TAC"),
            ("landings_t", "Landings"),
            ("discards_t", "Discards"),
        ):
            lines = study.lines("species", column, stock, THOUSAND)
            # Less than a tonne is the solver's rounding.
            if any(value >= 1 / THOUSAND for each in lines for value in each.values):
                yield by_year(study, f"{title}: {stock}", lines, _KILOTONNES, only=only)
    prices = study.lines("species", "price_scale", stock)
    yield price_by_year(study, f"Price: {stock}", prices, only=only)


def _catch_chart(study: Study, stock: str, name: str) -> Chart:
    landings, discards, tac = (
        study.path("species", column, name, stock, THOUSAND)
        for column in ("landings_t", "discards_t", "tac_t")
    )
    series = [
        Series("Landings", landings, Look(theme.SKY), "bar"),
        Series("Discards", np.maximum(discards, 0).tolist(), Look(theme.RED), "bar"),
        Series("TAC", tac, Look(theme.INK, "diamond")),
    ]
    title = f"Catch and TAC: {stock}{study.under([name])}"
    place = for_scenario(study, name, stock=stock)
    return by_year(study, title, series, _KILOTONNES, stacked=True, **place)


def _table(study: Study) -> Table:
    keys = ["scenario", "species"]
    last, years = study.last("species").set_index(keys), study.tables["species"]
    frame = last[["status", "biomass_t"]].assign(growth=_relative(study, "biomass_t") - 1)
    if study.alternatives:
        change = study.change(last["biomass_t"])
        baseline = last["biomass_t"] - change
        frame["change"] = change / baseline.where(baseline > 0)
    below = years["status"].isin(BELOW_LIMIT)
    frame["years_below"] = below.groupby([years[key] for key in keys]).sum()
    tonnes = ["limit_biomass_t", "tac_t", "landings_t", "discards_t"]
    rates = ["harvest_rate", "msy_harvest_rate"]
    frame = frame.join(last[tonnes + rates])
    formats = dict.fromkeys(["biomass_t", "years_below", *tonnes], ",.0f")
    formats |= dict.fromkeys(rates, ".0%") | dict.fromkeys(["growth", "change"], "+,.0%")
    headers = {
        "species": "Stock",
        "biomass_t": "Biomass (t)",
        "growth": f"Change since {study.first_year}",
        "change": "Change from baseline",
        "years_below": "Years below limit",
        "limit_biomass_t": "Limit (t)",
        "tac_t": "TAC (t)",
        "landings_t": "Landings (t)",
        "discards_t": "Discards (t)",
        "msy_harvest_rate": "MSY harvest rate",
    }
    return Table(
        "",
        frame.reset_index(),
        f"Stocks in {study.last_year}",
        "Biomass is total, not spawning, and the harvest rate is removals / biomass, not ICES's F. "
        + study.central_run,
        formats,
        headers,
        sheet="By stock",
        filters=("scenario",),
    )
