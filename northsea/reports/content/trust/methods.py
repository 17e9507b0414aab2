"""Cautions about the methods that the scenarios use, and about what those take as given."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from northsea.inputs.scenarios.keys import AVOIDABLE_SHARE, AVOIDANCE, FLEXIBILITY, MarketKeys
from northsea.reports.content.study import Study
from northsea.reports.content.words import listed
from northsea.simulation.loading import Inputs

_FOR_ADVICE = (
    "For policy advice start from the scenarios frozen-tacs, ices-advice and discard-ban, whose "
    "prices, fleets and stocks are made for it."
)


def caveats(study: Study) -> Iterator[str]:
    yield from _papers_prices(study)
    yield from _papers_fleets(study)
    yield from _flexibilities(study)
    yield from _calibrated_fleets(study)
    yield from _ages(study)
    if study.has("quota_trade"):
        yield (
            "With quota trade, any country leases to any other at no cost, even quota that it "
            "would have left unused. Owners, not crews, pay and receive the leases."
        )
    if assumed := list(dict.fromkeys(_assumed(study))):
        yield f"Assumed, not measured: {'; '.join(assumed)}."


def _using(study: Study, method: str) -> list[Inputs]:
    return [each for each in study.inputs.values() if each.scenario.market.method == method]


def _numbers(keys: Iterable[Any]) -> list[float]:
    """Every distinct value in keys that may be tables by species and year."""
    found: set[float] = set()
    for key in keys:
        found |= set(_numbers(key.values())) if isinstance(key, Mapping) else {key} - {None}
    return sorted(found)


def _range(numbers: list[float], specification: str = "g") -> str:
    return " to ".join(
        dict.fromkeys(format(each, specification) for each in (numbers[0], numbers[-1]))
    )


def _papers_prices(study: Study) -> Iterator[str]:
    if weights := sorted({each.scenario.market.balance_weight for each in _using(study, "goal")}):
        default = MarketKeys().balance_weight
        used = f" This report uses {listed(f'{each:g}' for each in weights)}."
        yield (
            "Prices come from the goal programme of Pascoe et al. (1999). Its default weight of "
            f"{default:g} is calibrated to their Table 4, not estimated."
            + used * (weights != [default])
            + f" {_FOR_ADVICE}" * (not study.maximisers)
        )
    if any(_is_whole_market(each) for each in _using(study, "demand-system")):
        yield (
            "The modelled landings are taken to be the market's whole supply. Where they are only "
            "part of it, prices respond less than shown (market_supply_t in the species table)."
        )


def _is_whole_market(inputs: Inputs) -> bool:
    unknown = inputs.data.tables["species"]["market_supply_t"].isna().all()
    return unknown and not inputs.scenario.market.supply_share


def _papers_fleets(study: Study) -> Iterator[str]:
    if not study.maximisers:
        return
    under = study.under(study.maximisers) * (study.maximisers != study.names)
    sheds = any(study.inputs[name].scenario.fleet.boats == "fewest" for name in study.maximisers)
    yield (
        f"The fleets{under} are the paper's linear programme"
        + ", in which an idle boat costs nothing" * sheds
        + "."
        + " It gives a scarce quota wholly to the fleet that earns most from a tonne, however "
        "slight its edge, so the findings name no fleet as winner or loser."
        * bool(study.fleets_share_by_margin)
        + f" {_FOR_ADVICE}"
    )


def _flexibilities(study: Study) -> Iterator[str]:
    if not (inputs := _using(study, "flexibility")):
        return
    values = _numbers(
        _for_each_stock(each, each.scenario.market.flexibility, FLEXIBILITY) for each in inputs
    )
    origin = "as the scenarios set it"
    if values == [FLEXIBILITY]:
        origin = "an estimate pooled over North Sea species that may be too small"
    yield (
        f"A wild fish's price is taken to fall by {_range(sorted(map(abs, values)))}% for 1% more "
        f"supply in its whole market, {origin}."
    )


def _for_each_stock(inputs: Inputs, key: Any, default: float) -> Any:
    """A key by species, with the default for those that its table leaves out."""
    if not isinstance(key, Mapping):
        return key
    return {each: key.get(each, default) for each in inputs.data.tables["species"]["species"]}


def _calibrated_fleets(study: Study) -> Iterator[str]:
    if not study.calibrated:
        return
    fleets = [study.inputs[name].scenario.fleet for name in study.calibrated]
    under = study.under(study.calibrated) * (study.calibrated != study.names)
    rates = _numbers(policy.exit_rate for each in fleets for policy in each.policies().values())
    boats = "No boat leaves because of losses, and each pays its fixed and capital costs in port."
    if any(rates):
        boats = (
            f"A fleet that makes a loss sheds boats, at a rate ({_range(rates)}) that is poorly "
            "known. Their fixed and capital costs end with them, and nothing is counted for "
            "scrapping or redundancy."
        )
    fitted = " How far they can avoid a stock rests on one episode, the cod cuts of 2019-2021."
    yield (
        f"The fleets{under} are calibrated to reproduce the base year, which is no test of them. "
        f"{boats}" + fitted * any(each.avoidance == AVOIDANCE for each in fleets)
    )


def _ages(study: Study) -> Iterator[str]:
    if not study.has_ages:
        return
    recruits = "Recruitment is at its usual level unless SSB is below Blim, so no strong or weak "
    recruits += "year class appears after the first year. "
    is_banned = any(each.scenario.fleet.landing_obligation for each in study.inputs.values())
    yield (
        recruits * (not study.has("draws"))
        + "Growth, maturity and natural mortality do not change, and fleets outside the model "
        + "follow those in it."
        + " The discard ban covers over-quota catch only, not undersized fish." * is_banned
        + f" {study.stand_in}".rstrip()
    )


def _assumed(study: Study) -> Iterator[str]:
    """The inputs of the policy model that no data settle."""
    calibrated = [study.inputs[name] for name in study.calibrated]
    fleets = [each.scenario.fleet for each in calibrated]
    if penalties := _numbers(each.discard_penalty for each in fleets):
        cost = f"{_range(penalties)} times its price" if any(penalties) else "nothing"
        yield f"discarding a tonne over quota costs {cost} beyond the lost sale"
    if any(each.landing_obligation for each in fleets):
        yield "a discard ban is fully obeyed"
    if shares := _numbers(
        _for_each_stock(each, each.scenario.fleet.avoidable_share, AVOIDABLE_SHARE)
        for each in calibrated
    ):
        yield f"at most {_range(shares, '.0%')} of a day's catch of a stock can be avoided"
    if elasticities := _numbers(
        _for_each_stock(each, each.scenario.harvest.stock_elasticity, 1.0) for each in calibrated
    ):
        yield f"a day's catch rises by {_range(elasticities)}% for 1% more fish"
    if any(_is_assumed(each, "lease_price") for each in calibrated):
        yield "the base year's lease prices"
    if any(_is_assumed(each, "market_supply_t") for each in _using(study, "flexibility")):
        yield "the size of each market"
    if any(each.scenario.stocks.selectivity for each in study.inputs.values()):
        yield "what a change of gear does to F at age"


def _is_assumed(inputs: Inputs, column: str) -> bool:
    sources = inputs.data.tables["sources"]
    return bool((sources["status"][sources["column"] == column] == "assumed").any())
