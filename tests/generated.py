"""Invented data sets: random ones from a seed, and a tiny one for sums worked by hand."""

import numpy as np
import pandas as pd

from northsea.inputs.data_sets.reader import make_data_set

SALMON = {
    "intercept": 1.1,
    "price_coefficient": 0.3,
    "cost_coefficient": -0.3,
    "lag_coefficient": 0.7,
    "learning_coefficient": 0.19,
    "base_price": 2500,
    "cost": 2400,
    "base_production_t": 300_000,
    "cumulative_production_t": 1_700_000,
}


def _data_set(**tables):
    settings = {
        "format_version": 1,
        "name": "invented",
        "base_year": 2000,
        "currency": "EUR",
        "opportunity_cost": 0.05,
    }
    tables = {name: pd.DataFrame(rows) for name, rows in tables.items() if len(rows)}
    for name, values in (("settings", settings), ("salmon", SALMON)):
        tables[name] = pd.DataFrame(list(values.items()), columns=["key", "value"], dtype=object)
    return make_data_set(tables)


def generated(seed, species=None, countries=None, gears=None):
    """A plausible fishery. With an odd seed, about half its segments are near break-even."""
    rng = np.random.default_rng(seed)
    u = rng.uniform
    fish = [f"fish_{i}" for i in range(species or rng.integers(2, 8))]
    lands = [f"land_{i}" for i in range(countries or rng.integers(2, 8))]
    fleets = [(c, f"gear_{g}") for c in lands for g in range(gears or rng.integers(1, 5))]

    biomass = u(5e4, 5e5, len(fish)) * len(fleets) / 10
    boats, sea_days = u(40, 200, len(fleets)), u(150, 240, len(fleets))
    days = boats * sea_days * u(0.7, 1, len(fleets))
    weights = u(0.1, 1, (len(fleets), len(fish))) * (u(size=(len(fleets), len(fish))) < 0.8)
    weights[np.arange(len(fleets)), rng.integers(len(fish), size=len(fleets))] += 0.1
    weights[rng.integers(len(fleets), size=len(fish)), np.arange(len(fish))] += 0.1
    weights *= days[:, None]
    catch = weights / weights.sum(axis=0) * biomass * u(0.12, 0.3, len(fish))
    price = u(800, 6000, len(fish)) * u(0.9, 1.1, (len(lands), len(fish)))

    segments = []
    for f, (country, gear) in enumerate(fleets):
        bycatch = u(0.05, 0.25) * catch[f] @ price[lands.index(country)]
        sales = catch[f] @ price[lands.index(country)] + bycatch
        crew_share, running = u(0.25, 0.4), u(0.15, 0.3)
        profit = u(-0.02, 0.05) if seed % 2 and u() < 0.5 else u(0.1, 0.3)
        segments.append(
            {
                "country": country,
                "gear": gear,
                "boats": boats[f],
                "base_days": days[f],
                "sea_days": sea_days[f],
                "capacity_t": (catch[f].sum() + bycatch / 2500)
                / days[f]
                * sea_days[f]
                * u(1.05, 1.6),
                "crew": u(3, 6),
                "crew_share": crew_share,
                "running_cost": running * sales / days[f],
                "fuel_share": u(0.3, 0.7),
                "fixed_cost": (1 - crew_share - running - profit) * sales / days[f] * sea_days[f],
                "depreciation": 0.08 * sales / boats[f],
                "capital_value": 0.8 * sales / boats[f],
                "bycatch_value": bycatch / days[f],
                "bycatch_t": bycatch / days[f] / 2500,
                "fleet_cut": u(0, 0.05),
            }
        )
    national = np.array([catch[[c == land for c, _ in fleets]].sum(axis=0) for land in lands])
    goods = [*fish, "salmon"]
    elasticities = u(0, 0.2, (len(goods), len(goods)))
    np.fill_diagonal(elasticities, 0)
    np.fill_diagonal(elasticities, -elasticities.sum(axis=1) - u(0.3, 1.3, len(goods)))
    return _data_set(
        species={
            "species": fish,
            "biomass_t": biomass,
            "growth_rate": u(0.35, 0.8, len(fish)),
            "carrying_capacity_t": biomass * u(2, 4, len(fish)),
            "base_landings_t": catch.sum(axis=0),
            "removal_factor": u(1, 1.2, len(fish)),
        },
        food_web=[
            {"predator": fish[0], "prey": prey, "capacity_gain": 0.3, "predation_rate": 0.01}
            for prey in fish[1:3]
        ],
        segments=segments,
        catchability=[
            {"country": c, "gear": g, "species": fish[s], "catchability": q}
            for f, (c, g) in enumerate(fleets)
            for s, q in enumerate(catch[f] / days[f] / biomass)
            if q
        ],
        quotas=[
            {
                "country": c,
                "species": s,
                "tac_t": national[i, j] * u(0.8, 1.15),
                "price": price[i, j],
            }
            for i, c in enumerate(lands)
            for j, s in enumerate(fish)
        ],
        elasticities=[
            {"interaction": "substitute", "demand_for": g, "price_of": h, "elasticity": e}
            for g, row in zip(goods, elasticities, strict=True)
            for h, e in zip(goods, row, strict=True)
        ],
    )


def tiny(catches=None, tacs=None, food_web=(), cod=None, **segment):
    """Cod at 2,000 a tonne and plaice at 1,000, each with 10,000 t and no surplus at 20,000 t.

    Each segment has 10 boats of 100 days. `catches` gives tonnes a day by (country, gear) and
    species; by default one trawler fleet takes 1 t of cod and 2 t of plaice, worth 4,000 a day.
    Quotas are 600 t of cod and 1,600 t of plaice unless `tacs` names (country, species).
    """
    catches = catches or {("A", "trawl"): {"cod": 1, "plaice": 2}}
    costs = {
        "boats": 10,
        "sea_days": 100,
        "capacity_t": 1000,
        "crew": 4,
        "crew_share": 0.25,
        "running_cost": 500,
        "fixed_cost": 20_000,
        "depreciation": 5_000,
        "capital_value": 100_000,
        "bycatch_value": 0,
        "bycatch_t": 0,
        "fleet_cut": 0,
    }
    stock = {"biomass_t": 10_000, "growth_rate": 0.4, "carrying_capacity_t": 20_000}
    stock["removal_factor"] = 1
    return _data_set(
        species=[
            {"species": "cod", "base_landings_t": 600, **stock, **(cod or {})},
            {"species": "plaice", "base_landings_t": 1600, **stock},
        ],
        food_web=list(food_web),
        segments=[{"country": c, "gear": g, **costs, **segment} for c, g in catches],
        catchability=[
            {"country": c, "gear": g, "species": s, "catchability": per_day / 10_000}
            for (c, g), rates in catches.items()
            for s, per_day in rates.items()
        ],
        quotas=[
            {"country": c, "species": s, "tac_t": (tacs or {}).get((c, s), tac), "price": price}
            for c in sorted({c for c, _ in catches})
            for s, tac, price in (("cod", 600, 2000), ("plaice", 1600, 1000))
        ],
        elasticities=[
            {"interaction": "substitute", "demand_for": g, "price_of": g, "elasticity": -1}
            for g in ("cod", "plaice", "salmon")
        ],
    )
