"""The catch equation (7) and its nonlinear form, for numbers, arrays and Pyomo expressions."""

from typing import Any


def catch_t(catchability: Any, effort: Any, biomass_t: Any) -> Any:
    """(7) CATCH = catchability x DAYS x B. For the NLP, pass `effective` days and biomass."""
    return catchability * effort * biomass_t


def effective(actual: Any, base: Any, elasticity: Any) -> Any:
    """base x (actual / base) ^ elasticity: days or biomass as the catch feels them.

    With 1 / elasticity it turns an effective figure back into an actual one.
    """
    if isinstance(elasticity, int | float) and elasticity == 1:
        return actual
    return base * (actual / base) ** elasticity
