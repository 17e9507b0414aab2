"""What happens in the externalities model, and why, in a few sentences."""

from collections.abc import Iterator

from northsea.theory.analysis import Row, figure, listed
from northsea.theory.externalities.model import CHANNELS, SINGLE_CHANNELS
from northsea.theory.externalities.parameters import Externalities

_CATCHABILITY = {
    1: "Harm to catchability raises both: the stock is fished below half its capacity, so boats "
    "that catch less well let it recover.",
    0: "Harm to catchability leaves both as they are: the stock is at exactly half its capacity.",
    -1: "So does harm to catchability, because the stock is above half its capacity.",
}


def summary(m: Externalities, values: Row) -> Iterator[str]:
    if not values["no_farm"]["sole_owner_rent"]:
        yield "Fishing does not pay even with no farm, so there is no rent for the farm to harm."
        return
    signs = {channel: values[channel]["signs"] for channel in SINGLE_CHANNELS}
    text = (
        "While a fishery is open, harm to its capacity or growth lowers open-access effort and "
        "catch."
    )
    if signs["catchability"]:
        text += " " + _CATCHABILITY[signs["catchability"]["open_access_effort"]]
    if closed := [channel for channel in CHANNELS if not values[channel]["signs"]]:
        text += f" A farm output of {figure(m.S)} closes the fishery ({listed(closed)})."
    yield text

    plans = {channel: values[channel]["planner"] for channel in CHANNELS}
    outputs = [f"{figure(plan['optimal_output'])} ({name})" for name, plan in plans.items()]
    text = (
        f"Left alone, the farmer wants to produce {figure(values['private_output'])}. A planner, "
        f"who also counts the rent of a well-managed fishery, picks {listed(outputs)}."
    )
    if given_up := [name for name, plan in plans.items() if plan["solution"] == "fishery_closed"]:
        text += f" The planner gives up the fishery altogether for {listed(given_up)}."
    yield text

    rights = {name: values[name]["tradable_rights"]["price_covers_loss"] for name in CHANNELS}
    if any(covers is not None for covers in rights.values()):
        text = "Paying the access price on each unit makes the farmer choose the planner's output."
        if short := [name for name, covers in rights.items() if covers is False]:
            text += (
                f" For {listed(short)} harm it pays the fishers less than they lose, so they would "
                "also need a lump sum."
            )
        yield text
