"""The results, arranged for the sections of a report."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from northsea.analyses.ranking_checks import ranks_policies
from northsea.reports.chart import Look, Series
from northsea.reports.content.words import listed, quoted, short_names
from northsea.reports.numbers import as_text, fitting_format
from northsea.results import Results
from northsea.simulation.fleets import ACCURACY

MEASURES = {
    "npv_economic_profit": "Economic profit",
    "npv_financial_profit": "Financial profit",
    "npv_gross_margin": "Gross margin",
    "npv_revenue": "Revenue",
}
ALL_COUNTRIES = "All countries"
BELOW_LIMIT = ["collapsed", "below limit"]
MILLION = 1e6
THOUSAND = 1e3
LEAST_QUOTA_PRICE = 0.005  # a shadow price below half a cent is the solver's rounding

_FEW = 2
_PAPERS = "north-sea-1997"
_SUBJECTS = {"species": "species", "yearly_risks": "species", "countries": "country"}
_QUANTILES = ["p05", "p25", "p50", "p75", "p95"]


def _renamed(frame: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    changed = {old: new for old, new in names.items() if old != new}
    return frame.replace({"scenario": changed, "baseline": changed}) if changed else frame


def _with_sizes(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`size_t` is what a stock's status is judged by: SSB if it has ages, or else total biomass."""
    species = tables["species"]
    ssb_t = species.reindex(columns=["ssb_t"])["ssb_t"]
    return species.assign(aged=ssb_t.notna(), size_t=ssb_t.fillna(species["biomass_t"]))


def _with_days(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    keys = ["scenario", "year"]
    days = tables["countries"].groupby(keys)["days"].sum()
    return tables["years"].drop(columns="days", errors="ignore").join(days, on=keys)


def real_changes(rows: pd.DataFrame) -> pd.Series:
    """The changes in profit that are more than the model's noise."""
    return rows["change"][rows["change"].abs() > ACCURACY * rows["gross_margin"].abs()]


class Study:
    def __init__(self, results: Results) -> None:
        self.results = results
        short = short_names([each.scenario.name for each in results.inputs])
        self.tables = {name: _renamed(frame, short) for name, frame in results.tables.items()}
        self.tables |= {"species": _with_sizes(self.tables), "years": _with_days(self.tables)}
        self.inputs = {short[each.scenario.name]: each for each in results.inputs}
        self.names = list(self.inputs)
        self.baseline, *self.alternatives = self.names
        self.looks = {name: Look.number(index) for index, name in enumerate(self.names)}
        self.currency = str(results.inputs[0].data.settings["currency"])
        self.millions = f"million {self.currency}"
        self.years: list[int] = sorted(self.tables["years"]["year"].unique().tolist())
        self.stocks: list[str] = self.tables["species"]["species"].unique().tolist()
        self.countries: list[str] = self.tables["countries"]["country"].unique().tolist()
        self.summary = self.tables["summary"].set_index("scenario")
        self.profit = self.summary["npv_economic_profit"]
        self._standing = self.profit
        if self.has("draws"):
            self._standing = self.tables["draws"].groupby("scenario")["npv_economic_profit"].mean()
        self.noise: float = ACCURACY * self.summary["npv_gross_margin"].abs().max()
        # Present values over other years, or at other rates, cannot be ranked.
        self.is_like_for_like = "comparison" not in set(self.tables["warnings"]["subject"])
        # The scenario that a reader most wants to hold against the baseline.
        self.focus: str = self._standing[self.alternatives or self.names].idxmax()

        ends = self.tables["years"].groupby("scenario", sort=False)["year"].agg(["min", "max"])
        self._first_years, self._last_years = ends["min"], ends["max"]
        self.first_year = str(self.years[0]) if ends["min"].nunique() == 1 else "the first year"
        self.last_year = str(self.years[-1]) if ends["max"].nunique() == 1 else "the last year"
        # Said of single figures that stand among an ensemble's.
        self.central_run = "From the central run, with nothing drawn at random." * self.has("draws")
        self.is_papers_data = {each.data.settings["name"] for each in results.inputs} == {_PAPERS}
        efforts = {name: each.scenario.fleet.effort for name, each in self.inputs.items()}
        self.calibrated = [name for name in self.names if efforts[name] == "calibrated"]
        self.maximisers = [name for name in self.names if efforts[name] == "profit"]
        self.has_ages = bool(self.tables["species"]["aged"].any())
        self._cells: dict[tuple[str, str], dict[tuple[str, str, int], float]] = {}

    def has(self, table: str) -> bool:
        return table in self.tables and not self.tables[table].empty

    def first(self, table: str) -> pd.DataFrame:
        frame = self.tables[table]
        return frame[frame["year"] == frame["scenario"].map(self._first_years)]

    def last(self, table: str) -> pd.DataFrame:
        frame = self.tables[table]
        return frame[frame["year"] == frame["scenario"].map(self._last_years)]

    def present_values(self, table: str, keys: list[str], columns: list[str]) -> pd.DataFrame:
        """By scenario and `keys`, each scenario at its own discount rate."""
        frame = self.tables[table]
        rates = {name: each.scenario.discount_rate for name, each in self.inputs.items()}
        elapsed = frame["year"] - frame["scenario"].map(self._first_years)
        discounted = frame[columns].div((1 + frame["scenario"].map(rates)) ** elapsed, axis=0)
        return discounted.groupby([frame[key] for key in ("scenario", *keys)], sort=False).sum()

    def change(self, values: pd.Series) -> pd.Series:
        """From the baseline, for values indexed by scenario and further keys."""
        return values - values.loc[self.baseline].reindex(values.index.droplevel(0)).to_numpy()

    @cached_property
    def by_country(self) -> pd.DataFrame:
        """Present values. What a country pays for leased quota is another's gain."""
        columns = ["economic_profit", "revenue", "gross_margin", "quota_payments"]
        values = self.present_values("countries", ["country"], columns)
        values["economic_profit"] -= values["quota_payments"]
        return values.assign(change=self.change(values["economic_profit"]))

    @cached_property
    def by_fleet(self) -> pd.DataFrame:
        """Present values, before payments for leased quota."""
        columns = ["economic_profit", "revenue", "gross_margin"]
        values = self.present_values("segments", ["country", "gear"], columns)
        return values.assign(change=self.change(values["economic_profit"]))

    @cached_property
    def like_baseline(self) -> list[str]:
        """The alternatives under which no country's profit differs from the baseline's."""
        rows = self.by_country
        return [
            name
            for name in self.alternatives
            if real_changes(rows.loc[name]).empty and rows["change"].loc[name].notna().all()
        ]

    @cached_property
    def leading(self) -> list[str]:
        """The alternatives that get sentences of their own.

        These are all of a few, or else the best, and the best that leaves no stock below its limit.
        """
        if not self.is_like_for_like:
            return []
        differing = [name for name in self.alternatives if name not in self.like_baseline]
        ranked = self._standing[differing].sort_values(ascending=False, kind="stable").index
        if len(differing) <= _FEW:
            return ranked.tolist()
        return [name for name in ranked if name in (ranked[0], self.best_within_limits)]

    @cached_property
    def left_low(self) -> dict[str, list[str]]:
        """By scenario: the stocks that are below their limit in its last year."""
        last = self.last("species")
        low = last[last["status"].isin(BELOW_LIMIT)]
        return {name: low["species"][low["scenario"] == name].tolist() for name in self.names}

    @cached_property
    def best_within_limits(self) -> str | None:
        within = [name for name in self.names if not self.left_low[name]]
        return self._standing[within].idxmax() if within else None

    @cached_property
    def compares_policies(self) -> bool:
        return ranks_policies(self.results)

    @cached_property
    def fleets_share_by_margin(self) -> list[str]:
        """The scenarios in which the paper's programme shares a binding quota among fleets.

        It gives all to the fleet that earns most from a tonne, however slight its edge.
        """
        keys = ["scenario", "country", "species"]
        fleets = self.first("landings").groupby(keys).size()
        quotas = self.tables["quotas"]
        binding = quotas[quotas["shadow_price"] > LEAST_QUOTA_PRICE].set_index(keys).index
        shared = binding.intersection(fleets.index[fleets > 1]).unique("scenario")
        traded = binding.unique("scenario") if len(self.countries) > 1 else ()
        return [
            name
            for name in self.maximisers
            if name in shared or (name in traded and self.inputs[name].scenario.fleet.quota_trade)
        ]

    def holders(self, stock: str, aged: bool) -> list[str]:
        """The scenarios that have this stock with ages, or those that have it without."""
        rows = self._kinds
        return [name for name in self.names if rows.get((name, stock)) == aged]

    @cached_property
    def _kinds(self) -> dict[tuple[str, str], bool]:
        return self.first("species").set_index(["scenario", "species"])["aged"].to_dict()

    @cached_property
    def stand_in(self) -> str:
        """For whatever sets a stock that has no ages against a limit."""
        rows = self.first("species")
        rows = rows.assign(has_ages=rows.groupby("scenario")["aged"].transform("any"))
        if not self.has_ages:
            return "Total biomass stands in for spawning biomass (SSB)."
        stocks = rows["species"][rows["has_ages"] & ~rows["aged"]].unique()
        where = [f"for {listed(stocks)}"] * bool(len(stocks))
        if len(plain := rows["scenario"][~rows["has_ages"]]):
            where.append(f"for every stock{self.under(plain)}")
        return f"Total biomass stands in for SSB {', and '.join(where)}." * bool(where)

    @cached_property
    def unsettled(self) -> dict[str, list[int]]:
        years = self.tables["years"]
        failed = years[~years["converged"].astype(bool)]
        return {
            name: rows["year"].tolist() for name, rows in failed.groupby("scenario", sort=False)
        }

    @cached_property
    def unsettled_note(self) -> str:
        """For every section and sheet, since each may be read or printed alone."""
        if not self.unsettled:
            return ""
        return f"* Not every year settled{self.under(self.unsettled)}: see the warnings."

    def flagged(self, name: str) -> str:
        return f"{name} *" if name in self.unsettled else name

    def named(self, name: str) -> str:
        """For the start of a sentence about one scenario."""
        return f"Under '{self.flagged(name)}'"

    def money(self, amount: float, signed: bool = False) -> str:
        millions = amount / MILLION
        return f"{as_text(millions, '+' * signed + fitting_format([millions]))} {self.millions}"

    def result(self, profit: float) -> str:
        return f"an economic {'profit' if profit >= 0 else 'loss'} of {self.money(abs(profit))}"

    def under(self, names: Iterable[str]) -> str:
        """The words that name some scenarios in a sentence; none if there is only one."""
        names = list(dict.fromkeys(names))
        if not self.alternatives:
            return ""
        if len(names) == len(self.names):
            return " under every scenario"
        if len(self.names) - len(names) == 1 and len(names) > 2:
            return f" under every scenario but {quoted(set(self.names) - set(names))}"
        if len(names) > 3:
            return f" under {len(names)} of the {len(self.names)} scenarios"
        return " under " + quoted(names)

    def path(
        self, table: str, column: str, scenario: str, subject: str = "", unit: float = 1
    ) -> list[float]:
        """A figure for every one of `years`, NaN where the scenario has none."""
        if (table, column) not in self._cells:
            frame = self.tables[table]
            subjects = frame[_SUBJECTS[table]].tolist() if subject else [""] * len(frame)
            keys = zip(frame["scenario"].tolist(), subjects, frame["year"].tolist(), strict=True)
            self._cells[table, column] = dict(zip(keys, frame[column].tolist(), strict=True))
        cells = self._cells[table, column]
        return [cells.get((scenario, subject, year), math.nan) / unit for year in self.years]

    def lines(
        self,
        table: str,
        column: str,
        subject: str = "",
        unit: float = 1,
        names: Sequence[str] = (),
    ) -> list[Series]:
        """One for each scenario: its median and bands if there are draws, or else its run."""
        lines = []
        for name in names or self.names:
            values, ranges = self.path(table, column, name, subject, unit), []
            if by_year := self._bands.get((name, column, subject)):
                rows = (by_year.get(year, [math.nan] * len(_QUANTILES)) for year in self.years)
                p05, p25, values, p75, p95 = (
                    [each / unit for each in quantile] for quantile in zip(*rows, strict=True)
                )
                ranges = [(p05, p95), (p25, p75)]
            lines.append(Series(self.flagged(name), values, self.looks[name], "line", name, ranges))
        return lines

    def bars(
        self, values: pd.Series, categories: Sequence[str], names: Sequence[str]
    ) -> list[Series]:
        """One for each of `names`, from values indexed by scenario and category."""
        cells = values.to_dict()
        return [
            Series(
                self.flagged(name),
                [cells.get((name, each), math.nan) for each in categories],
                self.looks[name],
                "bar",
            )
            for name in names
        ]

    @cached_property
    def _bands(self) -> dict[tuple[str, str, str], dict[int, list[float]]]:
        found: dict[Any, dict[int, list[float]]] = {}
        if self.has("bands"):
            bands = self.tables["bands"].fillna({"subject": ""})
            columns = bands[["scenario", "variable", "subject", "year", *_QUANTILES]]
            for scenario, variable, subject, year, *quantiles in columns.itertuples(index=False):
                found.setdefault((scenario, variable, subject), {})[year] = quantiles
        return found
