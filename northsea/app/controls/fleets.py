"""Days at sea, fleet cuts and the fuel price."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from northsea.app.controls.start import OWN, Start, only
from northsea.app.fields import Field, Keys, Values, put
from northsea.errors import InputError
from northsea.inputs.scenarios.kinds import in_year


def effort(start: Start) -> Iterator[Field]:
    fleet, segments = start.scenario.fleet, start.fishery.segments
    fleets: list[tuple[Any, str]] = [(("fleet",), "All fleets")]
    for part, table in enumerate(("country", "gear")):
        names = sorted({segment[part] for segment in segments})
        fleets += [(("fleet", table, name), f"All {name.replace('_', ' ')}") for name in names]
    fleets += [(("fleet", "segment", *each), " ".join(each).replace("_", " ")) for each in segments]

    def write_days(keys: Keys, got: Values) -> None:
        days = start.then(fleet.sea_days_factor, got["days"])
        put(keys, (*got["fleets"], "sea_days_factor"), days)

    def write_cut(keys: Keys, got: Values) -> None:
        cut = start.then(fleet.cut, got["cut"])
        if cut and not got["cut_yearly"]:
            cut[str(start.first + 1)] = 0.0
        put(keys, (*got["fleets"], "cut"), cut)

    yield Field("fleets", "Change these for", (), ("fleet",), lambda keys, got: None, fleets)
    yield Field(
        "days",
        f"Limit on days at sea from {start.first} (% of usual)",
        ("fleet", "sea_days_factor"),
        start.steady(fleet.sea_days_factor, None),
        write_days,
        percent=True,
        step=5,
        optional=True,
        blank=start.blank(fleet.sea_days_factor, "No limit"),
        hint=start.exceptions("sea_days_factor"),
    )
    yearly = start.steady(fleet.cut, None)
    in_data = start.fishery.fleet_cut.any()
    yield Field(
        "cut",
        "Boats removed (%)",
        ("fleet", "cut"),
        yearly,
        write_cut,
        percent=True,
        optional=True,
        blank=start.blank(fleet.cut, "As in the data" if in_data else "None"),
        hint="It replaces the data's yearly cuts. " * bool(in_data) + start.exceptions("cut"),
    )
    yield Field(
        "cut_yearly",
        "They are removed",
        ("fleet", "cut"),
        yearly is not None,
        write_cut,
        [(False, f"Once, in {start.first}"), (True, f"Every year from {start.first}")],
        shown=lambda texts: texts["cut"] != "",
    )


def costs(start: Start) -> Iterator[Field]:
    has_fuel = not np.isnan(start.fishery.fuel_share).any()
    name = "fuel_price_factor" if has_fuel else "running_cost_factor"
    own = getattr(start.scenario.fleet, name)
    factors = {year: in_year(own, year, 1.0) for year in start.years}
    moved = [year for year, factor in factors.items() if factor != 1] or list(start.years)
    factor = only(factors[year] for year in range(moved[0], moved[-1] + 1))

    def write(keys: Keys, got: Values) -> None:
        if got["fuel"] is not None:
            if got["fuel_to"] < got["fuel_from"]:
                raise InputError("The last year of that price is before its first year.")
            new = start.then(own, 1.0) if own is not None else {}
            new[str(got["fuel_from"])] = got["fuel"]
            if got["fuel_to"] < start.years[-1]:
                new[str(got["fuel_to"] + 1)] = 1.0
            put(keys, ("fleet", name), new)

    yield Field(
        "fuel",
        f"{'Fuel price' if has_fuel else 'Running costs'} (% of {start.base}'s)",
        ("fleet", name),
        factor,
        write,
        percent=True,
        step=10,
        blank=OWN,
        hint="These data do not tell fuel from other running costs. " * (not has_fuel)
        + start.exceptions(name),
    )
    for end, label, year in (("from", "First year", moved[0]), ("to", "Last year", moved[-1])):
        yield Field(
            f"fuel_{end}",
            f"{label} of that",
            (),
            year,
            write,
            [(each, str(each)) for each in start.years],
            width="left" if end == "from" else "right",
            shown=lambda texts: texts["fuel"] not in ("", "100"),
        )
