"""What happens in the ranching model, and why, in a few sentences."""

from collections.abc import Iterator

from northsea.theory.analysis import Row, figure, listed
from northsea.theory.ranching import dynamics
from northsea.theory.ranching.model import RANCHES, Ranch
from northsea.theory.ranching.parameters import Ranching
from northsea.theory.ranching.results import CASES
from northsea.theory.ranching.thresholds import why_no_coexistence

_REGIMES = {
    "idle": "neither boats nor ranch pay",
    "ranch_only": "the ranch runs and boats do not pay",
    "fishery_only": "boats fish and the ranch does not pay",
    "coexistence": "boats, ranch and wild run coexist",
    "wild_extinct": "the wild run is lost",
}


def summary(m: Ranching, values: Row) -> Iterator[str]:
    yield (
        "Boats cannot tell ranched salmon from wild, so releases draw in effort that the wild run "
        f"must bear too. An effort of {figure(1 - m.a_wild)} ends the run. At a price of "
        f"{figure(m.p)} with no ranch, effort is {figure(values['fishery_alone']['effort'])}."
    )
    for ranch in RANCHES:
        yield _with_ranch(m, ranch, values[f"{ranch}_ranch"])
    if plan := values["cooperative_plan"]:
        how = (
            "fishes in pulses, resting the stocks in between"
            if plan["pulses"]
            else "does not fish in pulses"
        )
        yield (
            f"A sole owner of boats and ranch {how}, and earns a present value of "
            f"{figure(plan['present_value'])} over {m.T} generations in the best plan found. "
            f"Halfway through, the wild stock is {figure(round(plan['wild_stock'][0], 3))}."
        )
    else:
        yield "The price does not cover the ranch's harvest cost, so there is no joint plan."


def _with_ranch(m: Ranching, ranch: Ranch, found: Row) -> str:
    limits, at_rest = found["thresholds"], found["equilibrium"]
    article = "an" if ranch == "open_access" else "a"
    text = f"With {article} {CASES[ranch]}, {_REGIMES[at_rest['regime']]}"
    text += f": {fails}." if (fails := why_no_coexistence(m, ranch)) else "."
    moves = [
        f"{'leaves' if number % 2 else 'returns' if number else 'enters'} at {figure(price)}"
        for number, price in enumerate(limits["ranch_switch_prices"])
    ]
    text += f" As the price rises the ranch {listed(moves)}" if moves else " The ranch never enters"
    if price := limits["wild_extinction_price"]:
        text += f"; the wild run is lost from {figure(price)}."
    else:
        text += "; no price ends the wild run."
    if dynamics.is_stable(m, ranch, at_rest) is False:
        text += " That state is unstable: at this effort_adjustment_speed, effort overshoots it."
    return text
