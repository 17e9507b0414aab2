"""The TAC rules, for all stocks and for each."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from northsea.app.controls.start import OWN, Start, plain
from northsea.app.fields import Field, Keys, Texts, Values, put

_RULES = {
    "msy": "MSY advice rule",
    "frozen": "Keep the TAC",
    "proportional": "Follow the stock",
    "harvest-rate": "Catch a fixed %",
    "path": "Set the TAC",
}
_RULES_MEAN = (
    "The MSY advice rule fishes at a target, and cuts that while the stock is below its trigger. "
    "The others keep the base year's TAC, move the TAC in step with the stock, or take a fixed "
    "part of the stock each year."
)


def quotas(start: Start) -> Iterator[Field]:
    tac = start.scenario.tac
    rules = [(rule, words) for rule, words in _RULES.items() if rule != "path" or tac.rule == rule]
    yield plain(
        "rule", "Rule for all stocks", ("tac", "rule"), tac.rule, choices=rules, meaning=_RULES_MEAN
    )
    yield plain(
        "cap",
        "Cap on a TAC's yearly change (%)",
        ("tac", "max_change"),
        tac.max_change,
        percent=True,
        step=5,
        optional=True,
        blank="No cap",
        hint="A stock with a cap of its own in the scenario keeps it."
        * any(each.max_change is not None for each in tac.species.values()),
    )
    yield plain(
        "cap_lifted",
        "The cap holds",
        ("tac", "cap_only_above_trigger"),
        tac.cap_only_above_trigger,
        choices=[(False, "Always"), (True, "Only while the stock is above its trigger")],
    )


def stocks(start: Start) -> Iterator[Field]:
    for s in np.flatnonzero(start.fishery.tac_t.any(axis=0)):
        yield from _stock(start, int(s))


def _stock(start: Start, s: int) -> Iterator[Field]:
    name, tac = start.fishery.species[s], start.scenario.tac
    key, options, title = (
        ("tac", "species", name),
        tac.for_stock(name),
        name[:1].upper() + name[1:],
    )
    own_rule = name in tac.species and "rule" in tac.species[name].model_fields_set

    def under(*rules: str) -> Callable[[Texts], bool]:
        return lambda texts: (texts[f"rule:{name}"] or texts["rule"]) in rules

    def write_rule(keys: Keys, got: Values) -> None:
        put(keys, (*key, "rule"), got[f"rule:{name}"] or None)
        if options.path is None or f"tac:{name}" not in got:
            put(keys, (*key, "path"), got.get(f"tac:{name}"))

    yield Field(
        f"rule:{name}",
        f"{title}: rule",
        (*key, "rule"),
        options.rule if own_rule else "",
        write_rule,
        [("", "As all stocks"), *_RULES.items()],
        width="left",
    )
    target_f = _target_f(start, s, options.f) if options.rate is None else None
    if target_f is not None:
        yield plain(
            f"f:{name}",
            f"{title}: target F",
            (*key, "f"),
            target_f,
            step=0.01,
            meaning="F is fishing mortality: how hard the stock is fished.",
            width="right",
            shown=under("msy"),
        )
    yield plain(
        f"rate:{name}",
        f"{title}: % caught",
        (*key, "rate"),
        options.rate,
        percent=True,
        optional=tac.rate is None,
        blank="As at MSY",
        width="right",
        shown=under("harvest-rate", *["msy"] * (target_f is None)),
    )
    base_t = float(start.fishery.tac_t[:, s].sum().round())
    yield plain(
        f"tac:{name}",
        f"{title}: TAC (t)",
        (*key, "path"),
        start.steady(options.path, base_t),
        step=100,
        blank=OWN,
        hint=f"Every year from {start.first}. In {start.base} it was {base_t:,.0f} t.",
        width="right",
        shown=under("path"),
    )


def _target_f(start: Start, s: int, f: Any) -> float | None:
    """None for a stock that is not run by age."""
    ages = start.fishery.ages
    if ages is None or start.scenario.stocks.model != "ages" or s not in ages.index:
        return None
    named = {"fmsy": ages.fmsy, "lower": ages.fmsy_lower, "upper": ages.fmsy_upper}
    return float(named[f][ages.index == s][0] if f in named else f)
