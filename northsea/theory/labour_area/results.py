"""The labour-area model's values and tables."""

import numpy as np
import pandas as pd

from northsea.theory.analysis import Analysis, Row, stability
from northsea.theory.labour_area import area, model
from northsea.theory.labour_area.basins import basin_map, limits
from northsea.theory.labour_area.equilibria import (
    Equilibrium,
    equilibria,
    q3_revenue_threshold,
    q4_margin_threshold,
    resting_line,
)
from northsea.theory.labour_area.model import System
from northsea.theory.labour_area.parameters import LabourArea
from northsea.theory.numerics import Array, path_times

CHARTED = PRINTED = (*model.DIMENSIONAL_STATE, *model.STATE)
PAPER_STARTS = ((0.7, 0.1, 0.1), (0.7, 0.3, 0.3))


def analyse(p: LabourArea) -> Analysis:
    s = model.system(p)
    points, absent = equilibria(s)
    times = np.array(p.times) if p.times else settling_times(s)
    paths = [model.trajectory(s, start, times) for start in starts(p)]
    ends = limits(s, p.initial_states) if p.initial_states else []
    thresholds = {}
    if s.size == 3:
        thresholds["q3_revenue_threshold"] = q3_revenue_threshold(s)
        thresholds["q4_margin_threshold"] = q4_margin_threshold(s)
    values: Row = {"scaled_parameters": _scaled_parameters(s)} | thresholds
    values |= {
        "equilibria": {each.name: _described(p, each) for each in points},
        "stable_equilibria": [each.name for each in points if each.stable],
        "resting_line": resting_line(s),
        "trajectories": [  # only from starts that were asked for
            {"states": path.tolist(), "limit": end} for path, end in zip(paths, ends, strict=False)
        ],
    }
    tables = {
        "outcomes": pd.DataFrame(outcomes(p)),
        "equilibria": pd.DataFrame(
            {"equilibrium": each.name, "meaning": each.meaning, "stability": stability(each.stable)}
            | _levels(p, each.state)
            | {"leading_eigenvalue": each.eigenvalues[-1][0]}
            for each in points
        ),
    }
    if p.form == "dimensional":
        ranges = area.area_ranges(p)
        thresholds["critical_area"] = area.critical_area(p)
        values |= {
            "units": list(model.units(p)),
            "critical_area": thresholds["critical_area"],
            "farm_entry_areas": area.farm_entry_areas(p),
            "fishery_exit_areas": area.fishery_exit_areas(p),
            "coexistence_areas": [
                [each["from_area"], each["to_area"]]
                for each in ranges
                if each["outcome"] == "coexistence"
            ],
        }
        tables["area_ranges"] = pd.DataFrame(ranges).replace(np.inf, np.nan)
    absent |= {name: _NEEDS[name] for name, value in thresholds.items() if value is None}
    tables["trajectories"] = pd.DataFrame(
        {"start": number, "scaled_time": tau}
        | ({"time": tau / p.sigma} if p.form == "dimensional" else {})
        | _levels(p, state)
        for number, path in enumerate(paths, 1)
        for tau, state in zip(times, path, strict=True)
    )
    if s.size == 3:
        tables["thresholds"] = pd.DataFrame(thresholds.items(), columns=["threshold", "value"])
        tables["basins"] = basin_table(s, starts(p)[0][0])
    return Analysis(values, tables, absent, _unsettled(s, tables.get("basins")))


def _unsettled(s: System, basins: pd.DataFrame | None) -> tuple[str, ...]:
    if basins is None or s.farms_unchecked or not any(each.stable for each in equilibria(s)[0]):
        return ()
    count = (basins["limit"] == "none").sum()
    warning = (
        f"{count:,} of the {len(basins):,} starts on the map of basins were still moving when the "
        "search stopped. They may cycle, or settle very slowly."
    )
    return (warning,) if count else ()


_NEEDS = {
    "q3_revenue_threshold": "needs the farms-only equilibrium",
    "q4_margin_threshold": "needs the fishery-only equilibrium",
    "critical_area": "needs growth_impact or catchability_loss_per_area above 0",
}


def outcomes(p: LabourArea) -> list[Row]:
    """Each equilibrium that is not unstable."""
    rows = [
        {"case": each.meaning, "outcome": stability(each.stable)} | _levels(p, each.state, False)
        for each in equilibria(model.system(p))[0]
        if each.stable is not False
    ]
    return rows or [{"case": "farms grow without limit", "outcome": "no stable point"}]


def starts(p: LabourArea) -> tuple[tuple[float, ...], ...]:
    return p.initial_states or PAPER_STARTS


def settling_times(s: System) -> Array:
    """Long enough for the slowest stable point to draw paths in, or for farms to take over."""
    if s.farms_unchecked:
        return path_times(4 / s.g5)
    rates = [-each.eigenvalues[-1][0] for each in equilibria(s)[0] if each.stable]
    return path_times(min(5 / min(rates, default=0.05), 2000))


def basin_table(s: System, stock: float) -> pd.DataFrame:
    eta, theta, ends = basin_map(s, stock)
    start = (stock, np.tile(eta, len(theta)), np.repeat(theta, len(eta)))
    limit = [end or "none" for end in ends]
    return pd.DataFrame(dict(zip(model.STATE, start, strict=True)) | {"limit": limit})


def _scaled_parameters(s: System) -> Row:
    named = {"scaled_wage": s.g1, "scaled_fishery_revenue": s.g2}
    if s.size == 2:
        return named
    farms = {"weak_impact": s.eps} if s.kind == "weak" and s.g4 else {"farm_wage_pressure": s.g4}
    margins = {"scaled_farm_margin": s.g5, "relative_adjustment_speed": s.g6}
    return named | {"fishery_wage_pressure": s.g3} | farms | margins


def _described(p: LabourArea, point: Equilibrium) -> Row:
    row: Row = {
        "state": list(point.state),
        "eigenvalues": point.eigenvalues,
        "stable": point.stable,
    }
    if p.form == "dimensional":
        row["dimensional_state"] = np.multiply(point.state, model.units(p)).tolist()
    return row


def _levels(p: LabourArea, state: Array | tuple[float, ...], both: bool = True) -> Row:
    """In the parameters' own form, and with `both` in scaled form too."""
    scaled = dict(zip(model.STATE, state, strict=False))
    if p.form != "dimensional":
        return scaled
    levels = dict(zip(model.DIMENSIONAL_STATE, np.multiply(state, model.units(p)), strict=True))
    return levels | scaled if both else levels
