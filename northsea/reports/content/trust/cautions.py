"""What the results can and cannot support."""

from collections.abc import Iterator

from northsea.reports.content.study import Study
from northsea.reports.content.trust import methods
from northsea.reports.content.trust.provenance import differing_keys
from northsea.reports.content.words import listed

# Keys that say how the fishery works, and not what is done to it.
_ASSUMPTIONS = (
    *("data", "market.", "harvest.", "stocks.model", "stocks.predation", "fleet.boats"),
    *("fleet.effort", "fleet.days_response", "fleet.avoid", "fleet.entry_rate", "fleet.exit_rate"),
)


def caveats(study: Study) -> Iterator[str]:
    inputs = study.results.inputs
    notes = {each.data.settings["name"]: each.data.settings.get("note") for each in inputs}
    for name, note in notes.items():
        if isinstance(note, str) and note:
            yield note if len(notes) == 1 else f"{name}: {note}"
    differing = differing_keys(study)
    assumptions = [key for key in differing if key.startswith(_ASSUMPTIONS)]
    if differing == ["market.interaction"]:
        yield (
            "These scenarios differ only in how buyers are assumed to treat salmon and wild fish. "
            "They are not options that a manager can choose between."
        )
    elif assumptions and assumptions != differing:
        yield (
            f"These scenarios also differ in their assumptions ({listed(assumptions, 4)}), so the "
            "gaps between them are not the effect of policy alone."
        )
    elif assumptions:
        yield (
            f"These scenarios differ only in their assumptions ({listed(assumptions, 4)}). They "
            "are not options that a manager can choose between."
        )
    elif study.alternatives and not study.has("optimisation"):
        yield (
            "Scenarios are ranked by the present value of the fleets' economic profit. That leaves "
            "out what buyers pay, and the worth of the stocks after the last year."
        )
    yield from _circumstances(differing)
    yield from methods.caveats(study)


def _circumstances(differing: list[str]) -> Iterator[str]:
    if any(key.endswith("fuel_price_factor") for key in differing):
        yield (
            "These scenarios differ in the price of fuel, which no manager chooses. A gap in it "
            "shows exposure to a shock, not the worth of a policy."
        )
