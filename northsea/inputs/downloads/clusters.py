"""STECF's clusters: segments too small to publish alone, whose accounts stand under one name.

`rows` are those of the fleet-segment table.
"""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import pandas as pd


def matches(pattern: str, name: object) -> bool:
    """Each word of the pattern starts a word of the name: `NLD TBB` fits `NLD NAO TBB40XX`."""
    words = str(name).upper().split()
    return all(any(fnmatchcase(w, f"{part}*") for w in words) for part in pattern.upper().split())


def picked(rows: pd.DataFrame, patterns: Sequence[str]) -> pd.DataFrame:
    """A cluster comes whole, or its money would be divided among too few boats."""
    names = [n for n in set(rows["fs_name"]) if any(matches(pattern, n) for pattern in patterns)]
    named = rows["fs_name"].isin(names)
    cluster = rows["country_code"] + rows["supra_reg"] + rows["cluster_name"]
    return rows[named | cluster.isin(cluster[named & (rows["cluster_name"] != "")])]


def holders(rows: pd.DataFrame) -> pd.Series:
    """The name each row counts under. A member with no accounts joins the one that has them."""
    cluster = list(zip(rows["country_code"], rows["supra_reg"], rows["cluster_name"], strict=True))
    has_money = (rows["variable_code"] == "totlandginc") & (rows["value"] > 0)
    with_money = set(rows["fs_name"][has_money])
    holders = {
        key: name
        for key, name, money in zip(cluster, rows["fs_name"], has_money, strict=True)
        if money and key[-1]
    }
    names = [
        name if name in with_money else holders.get(key, name)
        for key, name in zip(cluster, rows["fs_name"], strict=True)
    ]
    return pd.Series(names, index=rows.index, dtype=object)


def members(rows: pd.DataFrame) -> pd.DataFrame:
    """Each member's name by its own gear and length, its gear and boats, and its fs_name."""
    stated = rows["fishing_tech"] != ""
    code = rows["fishing_tech"] + rows["vessel_length"].str.removeprefix("VL")
    own = (rows["country_code"] + " " + rows["supra_reg"] + " " + code).str.replace("  ", " ")
    in_name = rows["fs_name"].str.extract(r"\b([A-Z]{2,3})\d\d(?:\d\d|XX)", expand=False)
    described = pd.DataFrame(
        {
            "member": own.where(stated, rows["fs_name"]),
            "gear": rows["fishing_tech"].where(stated, in_name.fillna("")),
            "fs_name": rows["fs_name"],
            "boats": rows["value"].where(rows["variable_code"] == "totves"),
        }
    ).drop_duplicates()
    return described.groupby(["member", "gear", "fs_name"]).sum(min_count=1).reset_index()


def mixed_gears(name: str, parts: pd.DataFrame, year: int) -> list[str]:
    if parts["gear"].nunique() < 2:
        return []
    listed = ", ".join(map(_with_boats, parts.itertuples()))
    return [
        f"{name} is a cluster of different gears in {year}: {listed}. Its boats, days and costs "
        "are those of them all."
    ]


def passed_over(rows: pd.DataFrame, patterns: Sequence[str]) -> list[str]:
    """Says where a pattern fits boats that stand under a name which was not picked."""
    if not patterns or rows.empty:
        return []
    left = rows.drop(picked(rows, patterns).index)
    return [
        f"--segment {pattern}: in {rows['year'].iloc[0]}, {_with_boats(part)} is reported inside "
        f'the cluster {part.fs_name}, and has no accounts of its own. --segment "'
        f'{part.fs_name.rstrip(" *")}" takes the whole cluster.'
        for part in (members(left).itertuples() if len(left) else [])
        for pattern in patterns
        if matches(pattern, part.member)
    ]


def _with_boats(part: pd.Series) -> str:
    return f"{part.member} ({part.boats:g} boats)" if part.boats > 0 else str(part.member)
