"""Fleet segments from the fleet-segment table of STECF's Annual Economic Report."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isnan, nan

import pandas as pd

from northsea.errors import InputError, suggest
from northsea.inputs.data_sets.schema import SEGMENTS, YEAR
from northsea.inputs.downloads import clusters
from northsea.inputs.limits import DOWNLOAD
from northsea.inputs.names import fold_name, quoted
from northsea.inputs.tables.columns import Column, Table, label, text
from northsea.inputs.tables.grids import Grid
from northsea.inputs.tables.headers import find_header
from northsea.inputs.tables.table import parse_table

_MEMBER = (
    *("supra_reg", "fishing_tech", "vessel_length", "geo_indicator"),
    *("cluster_name", "gear", "fishery", "activity"),
)
LAYOUT = Table(
    "FS data",
    "STECF fleet segments",
    (
        label("country_code"),
        Column("year", range=YEAR, kind="integer"),
        label("fs_name"),
        label("variable_code"),
        Column("value", optional=True),
        *(text(name, optional=True) for name in ("unit", *_MEMBER)),
    ),
    optional=True,  # a choice of countries may leave one of several files with no rows
    max_rows=DOWNLOAD.rows,
)

_MONEY = (
    *("totlandginc", "totcrewwage", "totunpaidlab", "totenercost", "totvarcost"),
    *("totrepcost", "totnovarcost", "totdepcost", "totdeprep"),
)
_VARIABLES = ("totves", "totseadays", "maxseadays", "totjob", *_MONEY)
_GROUPED = re.compile(r"-?\d{1,3}(\.\d{3}){2,}")
_DECIMAL_COMMA = re.compile(r"-?[\d.]+,\d+")
_LONGEST_BOAT_M = 150  # the longest fishing vessels in the EU are about 145 m


@dataclass(frozen=True)
class Fleets:
    """`segments` has the data set's columns, and revenue_per_day to work out bycatch_value from."""

    segments: pd.DataFrame
    clusters: pd.DataFrame | None
    year: int
    warnings: list[str]


def read_stecf(grids: Sequence[Grid], year: int | None, patterns: Sequence[str]) -> Fleets:
    """The segments whose names match any of `patterns`, in `year` or the last with accounts."""
    everything = pd.concat([_rows(grid) for grid in grids], ignore_index=True)
    _refuse_unknown(patterns, everything, year)
    rows = clusters.picked(everything, patterns) if patterns else everything
    years = sorted(
        set(rows["year"][(rows["variable_code"] == "totlandginc") & (rows["value"] > 0)])
    )
    places = ", ".join(grid.place for grid in grids)
    if not years:
        raise InputError(f"{places}: no segment has a gross value of landings (totlandginc).")
    if year is not None and year not in years:
        listed = ", ".join(map(str, years))
        raise InputError(f"{places}: there are no accounts for {year}, only for {listed}.")
    warnings = []
    if year is None and len(years) > 1:
        warnings.append(f"The accounts are those of {years[-1]}. Choose another year with --year.")
    year = year or int(years[-1])
    rows = rows[rows["year"] == year]
    warnings += clusters.passed_over(everything[everything["year"] == year], patterns)
    segments, members_of = [], []
    for (country, name), members in rows.groupby(["country_code", clusters.holders(rows)]):
        if figures := _segment(_totals(members), name, warnings):
            if len(parts := clusters.members(members)) > 1:
                members_of.append(parts.assign(cluster=name)[["cluster", "member", "boats"]])
                warnings += clusters.mixed_gears(name, parts, year)
            gear = name.removeprefix(country).strip()
            source = f"STECF Annual Economic Report, {name}, {year}"
            segments.append(figures | {"country": country, "gear": gear, "source": source})
    if not segments:
        raise InputError(f"{places}: no segment has usable accounts for {year}.", *warnings)
    columns = [*(column.name for column in SEGMENTS.columns), "revenue_per_day"]
    table = pd.DataFrame(segments).reindex(columns=columns)
    return Fleets(
        table, pd.concat(members_of, ignore_index=True) if members_of else None, year, warnings
    )


def _refuse_unknown(patterns: Sequence[str], rows: pd.DataFrame, year: int | None) -> None:
    names = sorted(set(rows["fs_name"]))
    for pattern in patterns:
        if not any(clusters.matches(pattern, name) for name in names):
            for each in [year] if year else sorted(set(rows["year"]), reverse=True):
                if hidden := clusters.passed_over(rows[rows["year"] == each], [pattern]):
                    raise InputError(*hidden)
            raise InputError(f"--segment {pattern}: no such segment. {suggest(pattern, names)}")


def _rows(grid: Grid) -> pd.DataFrame:
    _refuse_mangled(grid)
    header = find_header(grid, LAYOUT)
    width = len(grid.rows[header.index][1])
    kept = [
        (number, cells)
        for number, cells in grid.rows[header.index + 1 :]
        # An overlong CSV row may be one of ours, shifted. It is kept so that it is refused.
        if fold_name(str(header.cell(cells, "variable_code"))) in _VARIABLES
        or (grid.delimiter and any(cells[width:]))
    ]
    table = parse_table(replace(grid, rows=[grid.rows[header.index], *kept]), LAYOUT)
    if "value" not in table.header.positions:
        table.refuse(grid.rows[header.index][0], "", "the column value is missing.")
    for record in table.records:
        record.values["variable_code"] = fold_name(record["variable_code"] or "")
        unit = fold_name(record["unit"] or "")
        if record["variable_code"] in _MONEY and unit not in ("euro", "eur", ""):
            table.refuse(record.row, "unit", f"money must be in euro, not {quoted(unit)}.")
    if table.faults:
        raise InputError(*table.listed_faults())
    rows = table.frame().assign(place=[table.where(each.row, "value") for each in table.records])
    rows["cluster_name"] = rows["cluster_name"].mask(rows["cluster_name"].isin(["NA", "NULL"]), "")
    return rows


def _refuse_mangled(grid: Grid) -> None:
    """A spreadsheet set to decimal commas turns 1485803.486 into 1.485.803.486.

    The point's place is then lost, and other values are wrong without looking it.
    """
    header = find_header(grid, LAYOUT)
    rows = grid.rows[header.index + 1 :]
    values = [str(header.cell(cells, "value")).strip() for _, cells in rows]
    decimal_commas = any(map(_DECIMAL_COMMA.fullmatch, values))
    signs = [
        (number, quoted(value))
        for (number, _), value in zip(rows, values, strict=True)
        if _GROUPED.fullmatch(value) and not decimal_commas
    ] or [  # a workbook keeps the wrong number, not the telltale text
        (number, f"a mean boat length of {value} metres")
        for (number, cells), value in zip(rows, values, strict=True)
        if header.cell(cells, "variable_code") == "avgloa" and _too_long(value)
    ]
    if signs:
        number, sign = signs[0]
        raise InputError(
            f"{grid.where(number, 'value', header.positions['value'][0])}: {sign} has lost its "
            "decimal point. A spreadsheet with other number settings does this, and then no "
            "figure in the file can be trusted. Download it again, and import it as it comes."
        )


def _too_long(metres: str) -> bool:
    whole = re.match(r"\d+", metres)
    return whole is not None and float(whole[0]) > _LONGEST_BOAT_M


def _totals(members: pd.DataFrame) -> dict[str, float]:
    """Each variable over a cluster's members. NaN if none of them reports it."""
    identity = ["fs_name", *_MEMBER, "variable_code"]
    given = members.dropna(subset="value").drop_duplicates([*identity, "value"])
    if len(clash := given[given.duplicated(identity)]):
        row = clash.iloc[0]
        raise InputError(
            f"{row['place']}: {row['variable_code']} for {quoted(row['fs_name'])} in "
            f"{row['year']} was already given, with another value."
        )
    values: dict[str, list[float]] = {}
    for code, value in zip(given["variable_code"], given["value"], strict=True):
        values.setdefault(code, []).append(value)
    # Some editions repeat the cluster's totals on every member's row.
    income = values.get("totlandginc", [])
    if len(income) > 1 and len(set(income)) == 1:
        values = {code: each[:1] if len(set(each)) == 1 else each for code, each in values.items()}
    totals = {code: (max if code == "maxseadays" else sum)(each) for code, each in values.items()}
    return dict.fromkeys(_VARIABLES, nan) | totals


def _segment(total: dict[str, float], name: str, warnings: list[str]) -> dict[str, float]:
    boats, days, revenue = total["totves"], total["totseadays"], total["totlandginc"]
    needed = {"boats": boats, "days at sea": days, "value of landings": revenue}
    if lacking := [what for what, value in needed.items() if not value > 0]:
        warnings.append(f"{name} is left out: it reports no {' or '.join(lacking)}.")
        return {}
    if isnan(total["totunpaidlab"]):
        warnings.append(f"{name} reports no value of unpaid labour, so crew_share is wages only.")
        total["totunpaidlab"] = 0.0
    running = total["totenercost"] + total["totvarcost"]
    figures = {
        "boats": boats,
        "sea_days": total["maxseadays"] if total["maxseadays"] > days / boats else days / boats,
        "crew": total["totjob"] / boats,
        "crew_share": (total["totcrewwage"] + total["totunpaidlab"]) / revenue,
        "running_cost": running / days,
        "fixed_cost": (total["totrepcost"] + total["totnovarcost"]) / boats,
        "depreciation": total["totdepcost"] / boats,
        "capital_value": total["totdeprep"] / boats,
        "base_days": days,
        "fuel_share": total["totenercost"] / running if running else 0.0,
        "revenue_per_day": revenue / days,
    }
    for column in SEGMENTS.columns:
        if (value := figures.get(column.name)) is not None and value not in column.range:
            why = "is not reported in full" if isnan(value) else f"comes to {value:.4g}"
            warnings.append(f"{name}: {column.name} {why}, and is left blank.")
            figures[column.name] = nan
    return figures
