"""Adds up one species' landings over chosen areas, counting each tonne once."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import or_

import pandas as pd

from northsea.inputs.downloads.areas import Area, read_area
from northsea.inputs.observed.series_checks import spans

# A total is taken to agree with its parts within this share, or a tonne.
_ROUNDING = 0.01


def add_up(
    name: str, rows: pd.DataFrame, chosen: Sequence[str], warnings: list[str]
) -> pd.DataFrame:
    """By country and year. `rows` are as the reader of the statistics gives them."""
    whole: Area = reduce(or_, filter(None, map(read_area, chosen)))
    areas = {each: area for each in set(rows["Area"]) if (area := read_area(each))}
    reports = list(
        zip(rows["has_totals"], rows["place"], rows["code"], rows["Country"], strict=True)
    )
    present: dict[tuple[bool, str, str, str], dict[str, Area]] = {}
    for report, area in zip(reports, rows["Area"], strict=True):
        present.setdefault(report, {})[area] = areas[area]
    roles = {key: _roles(each, whole, key[0]) for key, each in present.items()}
    role = pd.Series(
        [roles[r][area] for r, area in zip(reports, rows["Area"], strict=True)], rows.index
    )
    counted, across = rows[role == "counted"], rows[(role == "across") & (rows["landings_t"] > 0)]
    if len(across):
        most = across.groupby("year")["landings_t"].sum()
        warnings.append(
            f"{name}: landings that {', '.join(sorted(set(across['country'])))} reported only for "
            f"{', '.join(sorted(set(across['Area'])))} may be from the chosen areas, and are left "
            f"out, in {spans(most.index)} (up to {most.max():,.0f} t, in {most.idxmax()})."
        )
    warnings += _short_totals(name, counted, rows[role == "part"])
    lacking = rows[role.isin(["counted", "part"]) & rows["withheld"]]
    if len(lacking):
        listed = "; ".join(f"{c} in {spans(g['year'])}" for c, g in lacking.groupby("country"))
        warnings.append(
            f"{name}: some figures are confidential or not available, so landings are blank or "
            f"too low for {listed}."
        )
    groups = counted.groupby(["country", "year"])
    total = groups.agg(withheld=("withheld", "any"), source=("origin", "first"))
    total["landings_t"] = groups["landings_t"].sum(min_count=1).round(3)
    total.loc[total["withheld"] & (total["landings_t"] == 0), "landings_t"] = None
    fished = ((total["landings_t"] > 0) | total["withheld"]).groupby("country").transform("any")
    total = total[fished].reset_index()
    return total.assign(species=name, source=total["source"] + f", {', '.join(chosen)}")


def _roles(present: Mapping[str, Area], whole: Area, has_totals: bool) -> dict[str, str]:
    """Whether each row is counted, is part of one that is, or lies across the areas' border."""
    inside = [area for area in present.values() if area.within(whole)]
    roles = {}
    for name, area in present.items():
        if not area.overlaps(whole):
            roles[name] = ""
            continue
        is_total = has_totals and any(map(area.is_total_over, present.values()))
        if area not in inside:
            roles[name] = "" if is_total else "across"
        elif has_totals and any(each.is_total_over(area) for each in inside):
            roles[name] = "" if is_total else "part"
        else:
            roles[name] = "counted"
    return roles


def _short_totals(name: str, counted: pd.DataFrame, parts: pd.DataFrame) -> Iterator[str]:
    totals, sums = (
        each.groupby(["country", "year"])["landings_t"].sum() for each in (counted, parts)
    )
    short = sums[sums > totals.reindex(sums.index) * (1 + _ROUNDING) + 1].reset_index()
    for country, rows in short.groupby("country"):
        yield (
            f"{name}: in {spans(rows['year'])}, the total of {country} for an area is less than "
            "the sum of its parts. The total was taken."
        )
