"""What the results can and cannot support."""

from collections.abc import Iterator

from northsea.inputs.scenario import MarketKeys
from northsea.reports.content.provenance import differing_keys
from northsea.reports.content.study import Study
from northsea.reports.content.words import listed


def caveats(study: Study) -> Iterator[str]:
    inputs = study.results.inputs
    notes = {each.data.settings["name"]: each.data.settings.get("note") for each in inputs}
    for name, note in notes.items():
        if isinstance(note, str) and note:
            yield note if len(notes) == 1 else f"{name}: {note}"
    differing = differing_keys(study)
    assumptions = [key for key in differing if key == "data" or key.startswith("market.")]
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
    elif study.alternatives and not study.has("optimisation"):
        yield (
            "Scenarios are ranked by the present value of the fleets' economic profit. That leaves "
            "out what buyers pay, and the worth of the stocks after the last year."
        )
    markets = [each.scenario.market for each in inputs]
    if weights := sorted({each.balance_weight for each in markets if each.method == "goal"}):
        default = MarketKeys().balance_weight
        used = f" This report uses {listed(f'{each:g}' for each in weights)}."
        yield (
            "Prices come from the goal programme of Pascoe et al. (1999). Its default weight of "
            f"{default:g} is calibrated to their Table 4, not estimated."
            f"{used if weights != [default] else ''} For policy advice use "
            "--set market.method=demand-system."
        )
    if any(each.method == "demand-system" and not each.supply_share for each in markets):
        yield (
            "The modelled landings are taken to be the market's whole supply. Where they are only "
            "part of it, prices respond less than shown (market.supply_share)."
        )
