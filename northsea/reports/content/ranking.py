"""Which scenario earns most, and what undermines that."""

from collections.abc import Iterator

from northsea.fishery.accounts import present_value
from northsea.reports.content.study import Study
from northsea.reports.content.words import quoted, share_of, span

UNRANKED = "The scenarios differ in their years or discount rates, so they are not ranked."


def findings(study: Study) -> Iterator[str]:
    yield _ranking(study) if study.alternatives else _earnings(study)


def _ranking(study: Study) -> str:
    if not study.is_like_for_like:
        return UNRANKED
    profit = study.profit.sort_values(ascending=False, kind="stable")
    top, base = profit.iloc[0], profit[study.baseline]
    leaders = _leaders(study)
    if len(leaders) == len(profit):
        return f"Economic profit is too close to rank the scenarios: about {study.money(top)}."
    verb = "are too close to separate, and give" if len(leaders) > 1 else "gives"
    sentence = f"{quoted(leaders)} {verb} the highest economic profit, {study.money(top)}"
    if study.baseline in leaders:
        name = profit.index[len(leaders)]
        sentence += f". '{name}' gives {_gap(study, profit[name], top)} less."
    else:
        sentence += f": {_gap(study, top, base)} more than the baseline, '{study.baseline}'."
    named = len(leaders) + (study.baseline in leaders)
    if len(profit) > named and base - profit.iloc[-1] > study.noise:
        lowest = f"'{profit.index[-1]}' gives {_gap(study, profit.iloc[-1], base)}"
        sentence += f" {lowest} less than the baseline."
    return sentence


def _leaders(study: Study) -> list[str]:
    return study.profit.index[study.profit.max() - study.profit <= study.noise].tolist()


def doubts(study: Study) -> Iterator[str]:
    if study.unsettled:
        yield f"Do not rely on these figures: not every year settled{study.under(study.unsettled)}."
    yield from _lead_from_prices(study)
    at_bounds = _at_price_bounds(study)
    if bounded := [name for name in study.names if name in at_bounds]:
        # Of many, the one that matters is the one that would be chosen.
        if len(bounded) > 3 and study.focus in bounded:
            bounded = [study.focus]
        yield f"Profit{study.under(bounded)} rests partly on an assumed price ceiling or floor."
    by_goal = any(each.scenario.market.method == "goal" for each in study.results.inputs)
    if by_goal and study.alternatives and study.is_like_for_like:
        yield "The ranking can turn on a weight in the price method that is not estimated."


def _lead_from_prices(study: Study) -> Iterator[str]:
    """How prices respond is the least known part of the model, and can make the whole lead."""
    name = study.focus
    lead = study.profit[name] - study.profit[study.baseline]
    own, base = (
        study.inputs[each].scenario.model_dump(exclude={"name", "description", "market"})
        for each in (name, study.baseline)
    )
    is_policy = own != base and own["data"] == base["data"]
    if not (is_policy and study.is_like_for_like and lead > study.noise):
        return
    left = lead - _gain_from_prices(study, name)
    if left < lead / 2:
        gap = f"{study.money(abs(left))} {'more' if left > 0 else 'less'} than"
        run = " in the central run" * bool(study.central_run)
        yield (
            f"The lead of '{name}'{run} comes {'mostly ' * bool(left > study.noise)}from higher "
            "prices: at the baseline's prices, the same landings would give "
            f"{gap if abs(left) > study.noise else 'about the same as'} the baseline."
        )


def _gain_from_prices(study: Study, name: str) -> float:
    """The present value of landings x (price - the baseline's price), less the crew's share."""
    fleet_year = ["year", "country", "gear"]
    landings = study.tables["landings"].set_index(["scenario", *fleet_year, "species"])
    own, base = (landings.xs(each) for each in (name, study.baseline))
    sales = (own["landings_t"] * (own["price"] - base["price"])).groupby(fleet_year).sum()
    books = study.tables["segments"].set_index(["scenario", *fleet_year]).xs(name)
    kept = sales * (1 - books["crew_pay"] / books["revenue"].where(books["revenue"] > 0))
    yearly = kept.groupby("year").sum()
    return present_value(yearly.tolist(), study.inputs[name].scenario.discount_rate)


def _at_price_bounds(study: Study) -> set[str]:
    """The scenarios in which a wild fish's price stands on its floor or its ceiling."""
    prices = study.tables["species"].groupby("scenario")["price_scale"].agg(["min", "max"])
    found = set()
    for name, (lowest, highest) in prices.iterrows():
        market = study.inputs[name].scenario.market
        on_ceiling = market.method == "demand-system" and highest >= market.price_ceiling - 1e-6
        if on_ceiling or (market.method != "fixed" and lowest <= market.price_floor + 1e-6):
            found.add(name)
    return found


def _gap(study: Study, value: float, reference: float) -> str:
    gap = abs(value - reference)
    return study.money(gap) + share_of(gap, reference)


def _earnings(study: Study) -> str:
    profit, revenue = study.summary.iloc[0][["npv_economic_profit", "npv_revenue"]]
    result = f"an economic {'profit' if profit >= 0 else 'loss'} of {study.money(abs(profit))}"
    sentence = f"The fleets make {result} on revenue of {study.money(revenue)}, as present values."
    years = study.tables["years"]
    if losing := years["year"][years["economic_profit"] < 0].tolist():
        sentence += f" Together they make an economic loss in {span(losing)}."
    return sentence
