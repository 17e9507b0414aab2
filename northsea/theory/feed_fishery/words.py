"""What happens in the feed-fishery model, and why, in a few sentences."""

from collections.abc import Iterator

from northsea.theory.analysis import Row, figure
from northsea.theory.feed_fishery.parameters import FeedFishery
from northsea.theory.feed_fishery.results import why_no_state
from northsea.theory.numerics import exceeds, same


def summary(p: FeedFishery, values: Row) -> Iterator[str]:
    limits, alone, states = values["thresholds"], values["baseline"], values["steady_states"]
    I_w, I_bar = limits["baseline_collapse_expenditure"], limits["coexistence_expenditure"]
    fate = "survives" if alone["predator_stock"] else "is fished out"
    yield (
        f"Consumers spend {figure(p.I)} on fish. With no farms the wild food fish, the predator, "
        f"{fate}. It bears any spending below {figure(I_w)}."
    )
    stable = [each for each in states if each["stable"]]
    if stable:
        yield _effect(stable[0], alone)
        yield _cause(p, limits["critical_predation_gain"])
    elif states:
        yield (
            "With farms no steady state that keeps both stocks is stable, so the figures below are "
            "not where the system ends up."
        )
    else:
        yield f"With farms no steady state keeps both stocks: that {why_no_state(p)}."
    if len(stable) > 1:
        yield (
            f"There is a second stable state, with a predator stock of "
            f"{figure(stable[1]['predator_stock'])}. Which one is reached depends on the start."
        )
    if exceeds(p.I, I_bar):
        can = "can also, from a poor start," if stable else "can"
        yield f"Spending is above {figure(I_bar)}, so the two stocks {can} collapse together."
    elif states and not stable and not same(p.I, I_bar):
        yield f"Below a spending of {figure(I_bar)} the stocks cannot both collapse; they cycle."


def _effect(state: Row, alone: Row) -> str:
    share = f"Farms settle at {figure(100 * state['farmed_share'])}% of spending"
    if not alone["predator_stock"]:
        return f"{share} and rescue the predator, at a stock of {figure(state['predator_stock'])}."
    predator, prey = (_change(state[key] / alone[key]) for key in ("predator_stock", "prey_stock"))
    return (
        f"{share}. Against no farms, the predator stock is {predator}, the prey stock {prey} and "
        f"consumers' utility {_change(state['utility_ratio'])}."
    )


def _cause(p: FeedFishery, d_bar: float) -> str:
    if same(p.d1, d_bar):
        verdict = f"The two cancel, as predation_gain is exactly {figure(d_bar)}"
    elif p.d1 > d_bar:
        verdict = f"The loss of food counts for more, as predation_gain is above {figure(d_bar)}"
    else:
        verdict = f"The relief counts for more, as predation_gain is below {figure(d_bar)}"
    return f"Farms draw boats off the predator, but the feed fishery takes its prey. {verdict}."


def _change(ratio: float) -> str:
    if abs(ratio - 1) < 1e-9:
        return "unchanged"
    if ratio >= 3:
        return f"{figure(ratio)} times as high"
    return f"{100 * abs(ratio - 1):.3g}% {'higher' if ratio > 1 else 'lower'}"
