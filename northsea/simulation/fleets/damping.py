"""Additions to the harvest problem that let the price loop settle. They vanish at its end.

The harvest LP jumps between corners, so undamped landings and prices flip back and forth.
"""

from typing import Any

from pyomo.core import Constraint, Param, RangeSet, Var

from northsea.fishery.harvest import Shape, build_harvest_model, total_gross_margin

PIECES = 8
# A segment then accepts a loss of about a thousandth of its gross margin, at most.
LOSS_PENALTY = 2000.0


def move_from_last_round(m: Any, species: str) -> Any:
    """The owners' part of a species' landings, at base prices = last round's + RISE - FALL."""
    earned = sum(
        (1 - m.crew_share[f]) * m.price[*f, species] * m.LAND[*f, species]
        for f in m.CATCHING[species]
    )
    move = sum(m.RISE[species, k] - m.FALL[species, k] for k in m.PIECES)
    return earned - move == m.last_earned[species]


def elastic_break_even(m: Any, *f: str) -> Any:
    """FPROF + LOSS >= 0, so that a segment's days can be stepped down."""
    return m.FPROF[f] + m.LOSS[f] >= 0


def damped_margin(m: Any) -> Any:
    """Gross margin, less a rising charge on moves that mimics the market's reply."""
    charges = sum(m.charge[key] * (m.RISE[key] + m.FALL[key]) for key in m.charge)
    return total_gross_margin(m) - charges - LOSS_PENALTY * sum(m.LOSS.values())


def build_damped_model(shape: Shape) -> Any:
    m = build_harvest_model(shape)
    m.PIECES = RangeSet(PIECES)
    m.last_earned = Param(m.FISHED_SPECIES, mutable=True, initialize=0.0)
    m.width = Param(m.FISHED_SPECIES, m.PIECES, mutable=True, initialize=0.0)
    m.charge = Param(m.FISHED_SPECIES, m.PIECES, mutable=True, initialize=0.0)
    m.most_loss = Param(mutable=True, initialize=0.0)
    m.RISE = Var(m.FISHED_SPECIES, m.PIECES, bounds=lambda m, *key: (0, m.width[key]))
    m.FALL = Var(m.FISHED_SPECIES, m.PIECES, bounds=lambda m, *key: (0, m.width[key]))
    m.LOSS = Var(m.SEGMENTS, bounds=(0, m.most_loss))
    m.move_from_last_round = Constraint(m.FISHED_SPECIES, rule=move_from_last_round)
    if shape.break_even:
        m.del_component(m.break_even)
        m.break_even = Constraint(m.SEGMENTS, rule=elastic_break_even)
    m.total_gross_margin.expr = damped_margin(m)
    return m
