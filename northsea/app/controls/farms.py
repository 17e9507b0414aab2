"""Salmon's output, and what it does to wild prices."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from northsea.app.controls.start import OWN, Start, only, plain
from northsea.app.fields import Field, Keys, Values, put
from northsea.fishery.arrays import SALMON
from northsea.inputs.scenarios.kinds import for_species

_INTERACTIONS = {
    "substitute": "A substitute",
    "none": "A separate market",
    "complement": "A complement to some, a substitute for others",
    "complement-only": "A complement",
}
# Only where the field starts, once salmon is made a substitute or a complement.
_FIRST_STRENGTH = 0.1


def salmon(start: Start) -> Iterator[Field]:
    if (supply := start.fishery.salmon) is None:
        return
    market, cap_t = start.scenario.market, start.scenario.salmon.cap_t
    yield Field(
        "salmon_cap",
        f"Most that farms may sell from {start.first} (t)",
        ("salmon", "cap_t"),
        start.steady(cap_t, None),
        lambda keys, got: put(keys, ("salmon", "cap_t"), start.then(cap_t, got["salmon_cap"])),
        step=10_000,
        optional=True,
        blank=start.blank(cap_t, "No limit"),
        hint=f"In {start.base - 1} they sold {supply.base_production_t:,.0f} t.",
    )
    growth = market.demand_growth.get(SALMON, 0.0)
    label = "Growth in demand for salmon (% a year)"
    yield plain("salmon_demand", label, ("market", "demand_growth", SALMON), growth, percent=True)
    # The price method reads one of these two, and only that one is shown.
    label = "To wild fish, salmon is"
    if sets := [(name, _INTERACTIONS.get(name, name)) for name in start.fishery.elasticities]:
        yield plain(
            "interaction", label, ("market", "interaction"), market.interaction, choices=sets
        )
    yield from _salmon_flexibility(start, label)


def _salmon_flexibility(start: Start, label: str) -> Iterator[Field]:
    key, table = ("market", "salmon_flexibility"), start.scenario.market.salmon_flexibility
    own = only(for_species(table, name) or 0.0 for name in start.fishery.species)
    signs: list[tuple[Any, str]] = [(0, "A separate market")]
    signs += [(-1, "A substitute"), (1, "A complement"), *[(None, OWN)] * (own is None)]

    def write(keys: Keys, got: Values) -> None:
        put(keys, key, got["salmon_is"] * got.get("salmon_strength", 0.0))

    yield Field("salmon_is", label, key, None if own is None else int(np.sign(own)), write, signs)
    yield Field(
        "salmon_strength",
        "1% more salmon moves wild prices by (%)",
        key,
        abs(own or _FIRST_STRENGTH),
        write,
        step=0.05,
        unsigned=True,
        hint="Down for a substitute, and up for a complement. The size is your assumption.",
        shown=lambda texts: texts["salmon_is"] in ("-1", "1"),
    )
