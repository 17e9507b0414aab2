"""Who decides farm output: the farmer, the fishers, a planner or a market in rights."""

from numpy.polynomial import Polynomial

from northsea.theory.analysis import Row
from northsea.theory.externalities import model
from northsea.theory.externalities.model import Harm
from northsea.theory.externalities.parameters import Externalities
from northsea.theory.numerics import polynomial_roots


def fishery_rent(m: Externalities, h: Harm, S: float) -> float:
    return model.fishery(m, h, S)["sole_owner_rent"]


def joint_rent(m: Externalities, h: Harm, S: float) -> float:
    return model.farm_rent(m, S) + fishery_rent(m, h, S)


def farmers_choice(m: Externalities, h: Harm) -> float:
    """Sa, as far as the model reaches."""
    return min(model.private_output(m), model.output_limit(m, h))


def stationary_outputs(m: Externalities, h: Harm) -> list[float]:
    """(10), (16), (19): every root of pa - 2 v S = MD(S) while the fishery is open.

    MD is the sum of the three channels' damages; times 4 p q^3 K^2 it is a polynomial.
    """
    if not (closing := model.closing_output(m, h)):
        return []
    S = Polynomial([0, closing])
    K, r, q = model.conditions(m, h, S)
    surplus = m.p * q * K - m.c
    damage = surplus * (
        h.phi * r * q * (m.p * q * K + m.c) + h.alpha * q * K * surplus + 2 * h.beta * r * m.c * K
    )
    gain = (m.pa - 2 * m.v * S) * 4 * m.p * q**3 * K**2
    return [closing * share for share in polynomial_roots(gain - damage, 0.0, 1.0)]


def planner(m: Externalities, h: Harm) -> Row:
    """The joint rent need not be concave, so every stationary point meets both ends."""
    stationary, private = stationary_outputs(m, h), farmers_choice(m, h)
    best = max([0.0, *stationary, private], key=lambda S: joint_rent(m, h, S))
    is_open = model.is_open(m, h, best)
    solution = "fishery_closed" if not is_open else "interior" if best else "no_farming"
    return {
        "closing_output": model.closing_output(m, h),
        "stationary_outputs": stationary,
        "optimal_output": best,
        "solution": solution,
        "joint_rent": joint_rent(m, h, best),
        "joint_rent_at_private_output": joint_rent(m, h, private),
        "access_price": m.pa - 2 * m.v * best if solution == "interior" else None,  # (13)
    }


def tradable_rights(m: Externalities, h: Harm, plan: Row) -> Row:
    """(11)-(14): the fishers hold the right and lease the planner's output to the farmer.

    Both gain from any total payment between the least and the greatest. The access price brings
    in less than the least where damage is steepest at first, as through capacity.
    """
    S, price = plan["optimal_output"], plan["access_price"]
    loss = fishery_rent(m, h, 0.0) - fishery_rent(m, h, S)
    payment = None if price is None else price * S
    return {
        "least_payment": loss,
        "greatest_payment": model.farm_rent(m, S),
        "payment_at_access_price": payment,
        "price_covers_loss": None if payment is None else payment >= loss * (1 - 1e-9),
    }
