"""The externalities model's values and tables."""

import pandas as pd

from northsea.theory.analysis import Analysis, Row, figure
from northsea.theory.externalities import model, regimes
from northsea.theory.externalities.model import CHANNELS
from northsea.theory.externalities.parameters import Externalities

CHARTED = (
    "optimal_output",
    "joint_rent",
    "access_price",
    "open_access_effort",
    "open_access_yield",
    "sole_owner_rent",
)
PRINTED = ("optimal_output", "joint_rent", "access_price", "open_access_yield", "sole_owner_rent")
_SIGNS = {-1: "falls", 0: "same", 1: "rises"}
_NO_PRICE = {
    "no_farming": "the best output is zero, so no access is sold",
    "fishery_closed": "the fishery is closed at the best output, so only a lump sum can be agreed",
}


def analyse(m: Externalities) -> Analysis:
    Sa = model.private_output(m)
    no_farm = model.fishery(m, model.harm(m, "capacity"), 0.0)
    values: Row = {"private_output": Sa, "private_rent": model.farm_rent(m, Sa), "no_farm": no_farm}
    absent, warnings, signs, by_regime, rights = {}, [], [], [], []
    for channel in CHANNELS:
        h = model.harm(m, channel)
        plan = regimes.planner(m, h)
        lease = regimes.tradable_rights(m, h, plan)
        values[channel] = {
            "fishery": model.fishery(m, h, m.S),
            "signs": model.signs(m, h, m.S),
            "planner": plan,
            "tradable_rights": lease,
        }
        if directions := model.signs(m, h, m.S):
            signs.append({"channel": channel} | {k: _SIGNS[v] for k, v in directions.items()})
        else:
            closing = plan["closing_output"]
            absent[f"{channel}: open fishery"] = (
                f"needs farm_output below {figure(closing)}"
                if closing
                else "needs effort_cost below wild_price x catchability x carrying_capacity"
            )
        if plan["access_price"] is None:
            absent[f"{channel}: access_price"] = _NO_PRICE[plan["solution"]]
        if Sa > model.output_limit(m, h):
            warnings.append(f"{figure(model.output_limit(m, h))} ({channel})")
        by_regime += _regimes(m, channel, plan["optimal_output"])
        leased = {"farm_output": plan["optimal_output"], "access_price": plan["access_price"]}
        rights.append({"channel": channel} | leased | lease)
    rows = {
        "outcomes": outcomes(m),
        "signs": signs,
        "regimes": by_regime,
        "tradable_rights": rights,
    }
    tables = {name: pd.DataFrame(each) for name, each in rows.items() if each}
    beyond = (
        f"The farmer would produce {figure(Sa)}, but the model ends where capacity, growth or "
        f"catchability reaches zero. Output is held at {', '.join(warnings)}."
    )
    return Analysis(values, tables, absent, (beyond,) if warnings else ())


def outcomes(m: Externalities) -> list[Row]:
    """For each channel, the planner's choice and then the fishery at `farm_output`."""
    rows = []
    for channel in CHANNELS:
        h = model.harm(m, channel)
        plan = regimes.planner(m, h)
        del plan["stationary_outputs"]
        outcome = plan.pop("solution").replace("_", " ")
        if plan["optimal_output"] == model.output_limit(m, h):
            outcome += ", at the model's limit"
        rows.append({"case": channel, "outcome": outcome} | plan | model.fishery(m, h, m.S))
    return rows


def _regimes(m: Externalities, channel: str, optimum: float) -> list[Row]:
    h = model.harm(m, channel)
    outputs = {
        "fishers first": 0.0,
        "planner": optimum,
        "farmer first": regimes.farmers_choice(m, h),
    }
    return [
        {"channel": channel, "regime": regime, "farm_output": S}
        | {"farm_rent": model.farm_rent(m, S), "joint_rent": regimes.joint_rent(m, h, S)}
        | model.fishery(m, h, S)
        for regime, S in outputs.items()
    ]
