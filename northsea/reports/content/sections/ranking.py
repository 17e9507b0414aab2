"""Which scenario earns most, and what undermines that."""

from collections.abc import Iterator

from northsea.fishery.accounts import present_value
from northsea.reports.content.sections import checks
from northsea.reports.content.sections.stocks import limit_of
from northsea.reports.content.study import Study
from northsea.reports.content.words import listed, quoted, share_of, span
from northsea.simulation.market import PRICE_METHODS

UNRANKED = "The scenarios differ in their years or discount rates, so they are not ranked."


def findings(study: Study) -> Iterator[str]:
    if not study.alternatives:
        yield _earnings(study)
    elif not study.is_like_for_like:
        yield UNRANKED
    else:
        yield from _ranking(study)
        yield from _lead_from_fewer_boats(study)
        yield from checks.upsets(study)


def _ranking(study: Study) -> Iterator[str]:
    profit = study.profit.sort_values(ascending=False, kind="stable")
    top, base = profit.iloc[0], profit[study.baseline]
    leaders = _leaders(study)
    but = _left_below_limit(study, leaders)
    if len(leaders) == len(profit):
        yield f"Economic profit is too close to rank the scenarios: about {study.money(top)}{but}."
        return
    verb = "are too close to separate, and give" if len(leaders) > 1 else "gives"
    best = f"{quoted(leaders)} {verb} the highest economic profit, {study.money(top)}"
    told = {*leaders, study.best_within_limits if but else None}
    if study.baseline in leaders:
        yield f"{best}{but}."
        if (second := profit.index[len(leaders)]) not in told:
            yield f"'{second}' gives {_gap(study, profit[second], top)} less."
            told.add(second)
    elif but:
        yield f"{best}{but}."
        if study.baseline not in told:
            yield f"The baseline, '{study.baseline}', gives {_gap(study, base, top)} less."
    else:
        yield f"{best}: {_gap(study, top, base)} more than the baseline, '{study.baseline}'."
    if profit.index[-1] not in told and base - profit.iloc[-1] > study.noise:
        gap = _gap(study, profit.iloc[-1], base)
        yield f"'{profit.index[-1]}' gives {gap} less than the baseline."


def _lead_from_fewer_boats(study: Study) -> Iterator[str]:
    """Profit can rise while the fishing itself earns less."""
    best = study.profit.idxmax()
    gaps = study.summary.loc[best] - study.summary.loc[study.baseline]
    boats = study.tables["years"].groupby("scenario")["boats"].sum()
    is_ahead = gaps["npv_economic_profit"] > study.noise
    if is_ahead and gaps["npv_gross_margin"] < -study.noise and boats[best] < boats[study.baseline]:
        yield (
            f"The lead of '{best}' is a saving in fixed and capital costs, with fewer boats: its "
            f"gross margin is {study.money(-gaps['npv_gross_margin'])} below the baseline's."
        )


def _left_below_limit(study: Study, leaders: list[str]) -> str:
    """Profit that comes from mining a stock must not be read as advice."""
    if not (mining := [name for name in leaders if study.left_low[name]]):
        return ""
    low = [each for each in study.stocks if any(each in study.left_low[name] for name in mining)]
    who = f"{quoted(mining)} " * (len(leaders) > 1)
    verb = "leave" if len(mining) > 1 else "leaves"
    but = f", but {who}{verb} {listed(low)} below {limit_of(study, mining[0], low)}"
    but += f" in {study.last_year}"
    if (safe := study.best_within_limits) is None:
        if len({tuple(each) for each in study.left_low.values()}) > 1:
            return f"{but}; every scenario leaves some stock below its limit"
        return but + ", as does every scenario" * (len(mining) < len(study.names))
    gap = _gap(study, study.profit[safe], study.profit.max())
    return f"{but}; the best that leaves no stock below its limit is '{safe}', which gives " + (
        "about as much" if safe in leaders else f"{gap} less"
    )


def _leaders(study: Study) -> list[str]:
    return study.profit.index[study.profit.max() - study.profit <= study.noise].tolist()


def doubts(study: Study) -> Iterator[str]:
    if study.unsettled:
        yield f"Do not rely on these figures: not every year settled{study.under(study.unsettled)}."
    if not checks.has_fixed_prices(study):
        yield from _lead_from_prices(study)
    yield from checks.findings(study)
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
        reads = PRICE_METHODS[market.method].reads
        on_ceiling = "price_ceiling" in reads and highest >= market.price_ceiling - 1e-6
        if on_ceiling or ("price_floor" in reads and lowest <= market.price_floor + 1e-6):
            found.add(name)
    return found


def _gap(study: Study, value: float, reference: float) -> str:
    gap = abs(value - reference)
    return study.money(gap) + share_of(gap, reference)


def _earnings(study: Study) -> str:
    profit, revenue = study.summary.iloc[0][["npv_economic_profit", "npv_revenue"]]
    result = study.result(profit)
    sentence = f"The fleets make {result} on revenue of {study.money(revenue)}, as present values."
    years = study.tables["years"]
    if losing := years["year"][years["economic_profit"] < 0].tolist():
        sentence += f" Together they make an economic loss in {span(losing)}."
    if len(years) > 1:
        worst = years.loc[years["economic_profit"].idxmin()]
        sentence += (
            f" Their worst year is {worst['year']}, with {study.result(worst['economic_profit'])}."
        )
    return sentence
