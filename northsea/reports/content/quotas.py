"""The quotas that bind, what a tonne more is worth, and the stocks that choke fleets."""

from collections.abc import Iterator

import pandas as pd

from northsea.reports.chart import Chart, Look, Series
from northsea.reports.content.charts import by_year, for_scenario, ranked
from northsea.reports.content.study import Study
from northsea.reports.content.words import span
from northsea.reports.document import Block, Heading, Table

_LEAST_VALUE = 0.005  # a shadow price below half a cent is the solver's rounding
_TOP = 10
_WORTH = (
    "A tonne's worth is the gross margin that the next tonne adds, at that year's prices; "
    "a larger rise is worth less a tonne."
)


def findings(study: Study) -> Iterator[str]:
    chokes = _chokes(study)
    if chokes.empty:
        return
    choked = chokes["scenario"].value_counts(sort=False)
    name = study.focus if study.focus in choked else choked.idxmax()
    rows, segments = chokes[chokes["scenario"] == name], study.last("segments")
    stopped = len(rows.drop_duplicates(["country", "gear"]))
    yield (
        f"A choke stock stops {stopped} of the {(segments['scenario'] == name).sum()} fleets in "
        f"at least one year{study.under([name])}, most often {rows['choke'].mode()[0]}."
    )


def _chokes(study: Study) -> pd.DataFrame:
    segments = study.tables["segments"]
    return segments[segments["choke"].fillna("") != ""]


def sections(study: Study) -> Iterator[Block]:
    yield Heading(
        "Quotas and choke stocks", "Quota charts", "The dearest quotas, and chokes by year"
    )
    chokes, last = _chokes(study), study.last("quotas")
    binding = last[last["shadow_price"] > _LEAST_VALUE]
    for name, rows in binding.groupby("scenario", sort=False):
        top = rows.nlargest(_TOP, "shadow_price")
        yield ranked(
            f"The most valuable quotas in {study.last_year}{study.under([name])}",
            top["shadow_price"].set_axis(top["country"] + " " + top["species"]),
            "Quota",
            f"Gross margin from a tonne more ({study.currency})",
            caption=f"{_WORTH} {study.central_run}",
            **for_scenario(study, name),
        )
    for name, rows in chokes.groupby("scenario", sort=False):
        yield _choke_chart(study, name, rows)
    yield _binding_table(study)
    if chokes.empty:
        yield "No fleet is stopped by a choke stock in any year."
    else:
        yield _choke_table(chokes)


def _binding_table(study: Study) -> Block:
    keys, quotas = ["scenario", "country", "species"], study.tables["quotas"]
    years = _years(quotas[quotas["shadow_price"] > _LEAST_VALUE], keys)
    frame = study.last("quotas").set_index(keys)[["shadow_price", "tac_t", "uptake"]]
    frame["mean"] = quotas.groupby(keys, sort=False)["shadow_price"].mean()
    frame["binds"] = [span(years.get(key, ())) for key in frame.index]
    frame = frame[frame["binds"] != ""].reset_index()
    if frame.empty:
        return "No quota binds: a tonne more of any would add nothing to the gross margin."
    frame = frame.sort_values(["shadow_price", "mean"], ascending=False, kind="stable")
    frame = frame.sort_values(
        "scenario", key=lambda each: each.map(study.names.index), kind="stable"
    )
    traded = " With trade, uptake is of the quota held after leasing." * study.has("quota_trade")
    year, money = study.last_year, f"({study.currency})"
    headers = {
        "species": "Stock",
        "shadow_price": f"Worth of a tonne more in {year} {money}",
        "tac_t": f"Quota in {year} (t)",
        "uptake": f"Uptake in {year}",
        "binds": "Years that it binds",
        "mean": f"Mean worth over all years {money}",
    }
    return Table(
        "",
        frame,
        "Quotas that bind",
        f"{_WORTH} It leaves out the cost to the stock in later years.{traded} {study.central_run}",
        dict.fromkeys(["shadow_price", "tac_t", "mean"], ",.0f") | {"uptake": ".0%"},
        headers,
        sheet="Binding quotas",
        filters=("scenario", "country"),
    )


def _choke_chart(study: Study, name: str, rows: pd.DataFrame) -> Chart:
    fleets = rows.groupby(["choke", "year"]).size().to_dict()
    series = [
        Series(stock, [fleets.get((stock, year), 0) for year in study.years], Look.number(n), "bar")
        for n, stock in enumerate(study.stocks)
        if stock in set(rows["choke"])
    ]
    stocks = series[0].name if len(series) == 1 else "each choke stock"
    title = f"Fleets stopped by {stocks}{study.under([name])}"
    only = {"scenario": name}
    return by_year(study, title, series, "Fleets", format=".0f", stacked=True, only=only)


def _years(rows: pd.DataFrame, keys: list[str]) -> dict[tuple[str, ...], list[int]]:
    years: dict[tuple[str, ...], list[int]] = {}
    for *key, year in rows[[*keys, "year"]].itertuples(index=False):
        years.setdefault(tuple(key), []).append(year)
    return years


def _choke_table(chokes: pd.DataFrame) -> Table:
    keys = ["scenario", "country", "gear", "choke"]
    years = _years(chokes, keys)
    order = list(dict.fromkeys(key[0] for key in years))
    rows = sorted(years.items(), key=lambda row: (order.index(row[0][0]), row[0][1:3]))
    return Table(
        "",
        pd.DataFrame([(*key, span(each)) for key, each in rows], columns=[*keys, "years"]),
        "Choke stocks",
        "A choke is the stock whose quota keeps a fleet from using its days at sea.",
        headers={"choke": "Choke stock"},
        sheet="Choke stocks",
        filters=("scenario", "country"),
    )
