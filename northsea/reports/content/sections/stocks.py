"""Biomass against its reference points; TACs, landings and discards."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from northsea.reports import theme
from northsea.reports.chart import Chart, Look, Series
from northsea.reports.content.charts import (
    KILOTONNES,
    as_in_paper,
    by_year,
    for_scenario,
    price_by_year,
    side_by_side,
    whose_points,
)
from northsea.reports.content.sections import ages
from northsea.reports.content.sections.stock_figures import (
    against_baseline,
    last_over_first,
    standing,
)
from northsea.reports.content.study import BELOW_LIMIT, THOUSAND, Study
from northsea.reports.content.words import NOTABLE, count, listed, percent, span
from northsea.reports.document import Block, Heading, Table

_FEW = 3
_REFERENCE_POINTS = {
    "limit_biomass_t": ("Limit", Look(theme.INK)),
    "trigger_biomass_t": ("Trigger", Look(theme.INK, dash="dash")),
    "msy_biomass_t": ("MSY biomass", Look(theme.GREY, dash="dot")),
}
_STATES = {
    ("collapsed", False): ("has collapsed", "have collapsed"),
    ("collapsed", True): ("has collapsed", "have collapsed"),
    ("below limit", False): ("is below its limit biomass", "are below their limit biomass"),
    ("below limit", True): ("has its SSB below Blim", "have their SSB below Blim"),
}


def limit_of(study: Study, name: str, stocks: Sequence[str]) -> str:
    """What to call the limit of these stocks in one scenario."""
    if all(name in study.holders(each, aged=True) for each in stocks):
        return "Blim"
    return "its limit" if len(stocks) == 1 else "their limits"


def _alike(rows: pd.DataFrame) -> dict[tuple[str, ...], list[str]]:
    """Stocks, by the scenarios in which they have rows."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for stock, names in rows.groupby("species", sort=False)["scenario"]:
        alike.setdefault(tuple(names), []).append(stock)
    return alike


def status(study: Study) -> Iterator[str]:
    last, years = study.last("species"), study.tables["species"]
    parts = [
        f"{listed(stocks)} {one if len(stocks) == 1 else many}{study.under(names)}"
        for (state, aged), (one, many) in _STATES.items()
        for names, stocks in _alike(
            last[(last["status"] == state) & (last["aged"] == aged)]
        ).items()
    ]
    if not parts:
        limit = "its limit (Blim)" if study.has_ages else "its limit biomass"
        parts = [f"no stock is below {limit}{' under any scenario' * bool(study.alternatives)}"]
    yield f"At the start of {study.last_year}, {'; '.join(parts)}."
    # The last year alone would hide a stock that dips below its limit and recovers.
    keys = ["scenario", "species"]
    still_low = last[last["status"].isin(BELOW_LIMIT)].set_index(keys).index
    dips = years[years["status"].isin(BELOW_LIMIT) & ~years.set_index(keys).index.isin(still_low)]
    spells: dict[str, list[str]] = {}
    for stock, rows in dips.groupby("species", sort=False):
        when = rows.groupby("scenario")["year"].transform(span)
        is_few = len(study.names) <= _FEW
        for _, alike in rows.groupby(when, sort=False) if is_few else [("", rows)]:
            spell = f"{stock} ({_spell(alike)})"
            spells.setdefault(study.under(alike["scenario"]), []).append(spell)
    if earlier := "; ".join(listed(each, 4) + under for under, each in spells.items()):
        yield f"Below it earlier: {earlier}."
    if between := _alike(last[(last["status"] == "below trigger") & last["aged"]]):
        stocks = "; ".join(listed(each) + study.under(names) for names, each in between.items())
        yield f"Between Blim and Btrigger in {study.last_year}: {stocks}."


def _spell(rows: pd.DataFrame) -> str:
    """The years, or how many if they differ between scenarios."""
    lengths = rows.groupby("scenario").size()
    if lengths.min() == rows["year"].nunique():
        return span(rows["year"])
    fewest = f"{lengths.min()} to " * (lengths.nunique() > 1)
    return f"for {fewest}{count(lengths.max(), 'year')}"


def trends(study: Study) -> Iterator[str]:
    """What the leading scenario does to the stocks; failing that, what the years do."""
    relative = against_baseline(study)
    if any(study.holders(each, True) and study.holders(each, False) for each in study.stocks):
        yield "A stock's SSB in one scenario is not compared with its total biomass in another."
    for name in study.leading:
        if moves := _moves(study, name, relative, "higher", "lower"):
            when = f"in {study.last_year} against the baseline's"
            (measure, first), *rest = moves.items()
            others = "".join(f"; {measure} is {each}" for measure, each in rest)
            yield f"{study.named(name)}, {measure} {when} is {first}{others}."
            return
    if moves := _moves(study, study.baseline, last_over_first(study, "size_t") - 1, "up", "down"):
        said = "; ".join(f"{measure} is {each}" for measure, each in moves.items())
        under = study.under([study.baseline])
        yield f"From {study.first_year} to {study.last_year}{under}, {said}."
        if study.alternatives and (relative.abs() <= NOTABLE).all():
            yield "The other scenarios make almost no difference to it."


def _moves(study: Study, name: str, changes: pd.Series, up: str, down: str) -> dict[str, str]:
    """In words, by the measure of the stocks."""
    own = changes.loc[name]
    aged = np.array([name in study.holders(stock, aged=True) for stock in own.index])
    total = "total biomass" if study.has_ages else "biomass"
    moves = {"SSB": _extremes(own[aged], up, down), total: _extremes(own[~aged], up, down)}
    return {measure: words for measure, words in moves.items() if words}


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


def sections(study: Study) -> Iterator[Block]:
    about = "Biomass, TACs, landings, discards and prices by stock"
    if study.has_ages:
        about = "Catch, recruitment, F, SSB, TACs and prices by stock"
    yield Heading("Stocks", "Stock charts", about)
    yield from ages.tables(study)
    if not study.tables["species"]["aged"].all():
        yield _table(study)
    for column, title, caption in (
        ("landings_t", "Landings", as_in_paper(study, "5a")),
        ("size_t", "SSB", study.stand_in)
        if study.has_ages
        else ("size_t", "Biomass", as_in_paper(study, "5b")),
    ):
        yield from side_by_side(
            study,
            f"{title} in {study.last_year} against {study.first_year}",
            last_over_first(study, column),
            "Stock",
            f"% of {study.first_year}",
            f"{caption} {study.central_run}",
        )
    for stock in study.stocks:
        yield from ages.panels(study, stock)
        yield from _stock_charts(study, stock)


def _biomass_chart(study: Study, stock: str, names: Sequence[str]) -> Chart:
    series = study.lines("species", "biomass_t", stock, THOUSAND, names)
    series += [
        Series(label, study.path("species", column, names[0], stock, THOUSAND), look)
        for column, (label, look) in _REFERENCE_POINTS.items()
    ]
    caption = "Total biomass at the start of the year, which stands in for SSB."
    caption += whose_points(study, names)
    return by_year(study, f"Biomass: {stock}", series, KILOTONNES, caption, only={"stock": stock})


def _stock_charts(study: Study, stock: str) -> Iterator[Chart]:
    only = {"stock": stock}
    if logistic := study.holders(stock, aged=False):
        yield _biomass_chart(study, stock, logistic)
    for name in study.names:
        yield _catch_chart(study, stock, name)
    if study.alternatives or study.has("bands"):
        for column, title in (
            ("tac_t", "TAC"),
            ("landings_t", "Landings"),
            ("discards_t", _discards(study)),
        ):
            lines = study.lines("species", column, stock, THOUSAND)
            # Less than a tonne is the solver's rounding.
            if any(value >= 1 / THOUSAND for each in lines for value in each.values):
                yield by_year(study, f"{title}: {stock}", lines, KILOTONNES, only=only)
    prices = study.lines("species", "price_scale", stock)
    yield price_by_year(study, f"Price: {stock}", prices, only=only)


def _discards(study: Study) -> str:
    return "Over-quota discards" if study.has_ages else "Discards"


def _catch_chart(study: Study, stock: str, name: str) -> Chart:
    landings, discards, tac = (
        study.path("species", column, name, stock, THOUSAND)
        for column in ("landings_t", "discards_t", "tac_t")
    )
    series = [
        Series("Landings", landings, Look(theme.SKY), "bar"),
        Series(_discards(study), np.maximum(discards, 0).tolist(), Look(theme.RED), "bar"),
        Series("TAC", tac, Look(theme.INK, "diamond")),
    ]
    title = f"Catch and TAC: {stock}{study.under([name])}"
    place = for_scenario(study, name, stock=stock)
    is_aged = name in study.holders(stock, aged=True)
    caption = "The modelled fleets alone, without their undersized fish." * is_aged
    return by_year(study, title, series, KILOTONNES, caption, stacked=True, **place)


def _table(study: Study) -> Table:
    tonnes = {
        "limit_biomass_t": "Limit (t)",
        "tac_t": "TAC (t)",
        "landings_t": "Landings (t)",
        "discards_t": "Discards (t)",
    }
    rates = {"harvest_rate": "Harvest rate", "msy_harvest_rate": "MSY harvest rate"}
    table = standing(study, False, tonnes | rates, dict.fromkeys(rates, ".0%"))
    return replace(
        table,
        title=f"Stocks{' with no ages' * study.has_ages} in {study.last_year}",
        note="Total biomass stands in for spawning biomass (SSB), and the harvest rate is "
        f"removals / biomass, not ICES's F. {study.central_run}",
        sheet="By stock" + ", no ages" * study.has_ages,
    )
