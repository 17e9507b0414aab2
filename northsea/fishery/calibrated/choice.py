"""What calibrated fleets choose in one year, at any prices."""

from dataclasses import replace
from typing import Any

import numpy as np

from northsea.fishery.arrays import Array, Fishery, dot, ratio
from northsea.fishery.calibrated import newton
from northsea.fishery.calibrated.calibration import Calibration, other_margin
from northsea.fishery.calibrated.pools import Pools
from northsea.fishery.responses import Responses
from northsea.fishery.season import Plan, Season

# Newton's tolerance must not show as fishing, or as discards.
_LEAST_DAYS, _LEAST_DISCARD = 1e-9, 1e-7


class Terms:
    """The year's figures, by segment or by country and species. The Pyomo problem reads them."""

    def __init__(
        self, fishery: Fishery, base: Calibration, responses: Responses, season: Season
    ) -> None:
        self.per_day_t = season.catch_t(fishery, np.ones(len(fishery.segments)))
        self.other_margin = other_margin(fishery, season.running_cost) + base.shift
        self.usual_days = fishery.base_days * ratio(season.max_boats, fishery.boats)
        limited = np.isfinite(season.days_limit)
        self.most_days = np.where(limited, 0.0, np.inf) + (
            np.where(limited, season.days_limit, 0.0) * season.max_boats
        )
        avoids = (responses.avoidance > 0) & (responses.avoidable_share > 0)
        self.share = (responses.avoidable_share * avoids)[..., np.newaxis, :]
        steepness = np.where(avoids, ratio(responses.avoidance, responses.avoidable_share), 1.0)
        self.rate = steepness[..., np.newaxis, :] / np.where(fishery.has_quota, fishery.price, 1.0)
        self.usable_t = season.tac_t * base.usable
        # Under the obligation the catch may reach quota / (1 - de_minimis), and L has no cap.
        self.obligated = season.must_land > 0
        self.allowed_t = self.usable_t / np.where(self.obligated, season.must_land, 1.0)


class Choice:
    """Arrays have the draws first, even for one. Pools are countries, or all of them with trade."""

    def __init__(
        self,
        fishery: Fishery,
        base: Calibration,
        responses: Responses,
        season: Season,
        draws: int,
    ) -> None:
        self._fishery, self._season, self._draws = fishery, season, draws
        self._trade = quota_trade = season.quota_trade
        self._terms = terms = Terms(fishery, base, responses, season)
        self._pool_of = np.zeros_like(fishery.country_of) if quota_trade else fishery.country_of
        self._count = 1 if quota_trade else len(fishery.countries)
        # Segments are sorted by country, so each pool's are a run of them.
        self._place = np.arange(len(self._pool_of)) - np.searchsorted(self._pool_of, self._pool_of)

        self._weights = base.weights
        per_day_t = self._members(terms.per_day_t, 0.0, species=True)
        base_lease = self._shared(base.lease_price)
        self._price = self._pooled(fishery.price, mean=True)
        self._cap = np.where(terms.obligated, np.inf, 1 + season.discard_penalty)
        self._value = per_day_t * self._shared(fishery.price)
        self.base_lease = self._pooled(base.lease_price, mean=True)
        self._pools = Pools(
            per_day_t=per_day_t,
            base_lease=base_lease,
            rate=self._shared(terms.rate),
            share=self._rows(terms.share[..., np.newaxis, :], (1, len(fishery.species))),
            margin=self._members(terms.other_margin, 0.0) - (per_day_t * base_lease).sum(axis=-1),
            base_margin=self._members(base.margin, 1.0),
            usual_days=self._members(terms.usual_days, 0.0),
            most_days=self._members(terms.most_days, 0.0),
            response=self._rows(responses.days_response[..., np.newaxis], (1,)),
            allowed_t=self._pooled(terms.allowed_t),
            most_lease=self._price,
        )
        self._usable_t = self._pooled(terms.usable_t)

    def lease_prices(self, price_scale: Array, start: Array, draws: Any = slice(None)) -> Array:
        """`start`, with the lease prices of `draws` replaced by those that clear their quotas."""
        rows = np.arange(len(start)).reshape(self._draws, -1)[draws].ravel()
        pools, lease = self._at(price_scale), start.copy()
        price = np.where(self._price > 0, self._price, 1.0)
        if len(rows) < len(start):
            pools = pools.take(rows)
        lease[rows] = newton.clear(pools, start[rows], price[rows])
        return lease

    def plan(self, price_scale: Array, lease: Array) -> Plan:
        """Landings are the catch up to the usable quota, shared in proportion to catch."""
        pools, season = self._at(price_scale), self._season
        reply = pools.reply(lease)
        days = np.where(reply.days > _LEAST_DAYS * pools.usual_days, reply.days, 0.0)
        pooled_t = dot(reply.per_day_t.swapaxes(-1, -2), days)
        # If a stock cannot supply the catch, all catches shrink alike.
        removals_t = season.removal_factor * self._by_draw(pooled_t).sum(axis=1)
        room = self._each_pool(np.minimum(ratio(season.removable_t, removals_t, 1.0), 1.0))
        landed = ratio(self._usable_t, pooled_t * room, 1.0)
        landed = np.where(landed > 1 - _LEAST_DISCARD, 1.0, landed)
        catch_t = reply.per_day_t * days[..., np.newaxis] * room[:, np.newaxis]
        landings_t = catch_t * landed[:, np.newaxis]
        return Plan(*map(self._by_segment, (days, catch_t, landings_t)))

    def national(self, lease: Array) -> Array:
        """By draw, country and species."""
        return self._by_draw(lease) * self._fishery.has_quota

    def lost_days(self, price_scale: Array, lease: Array) -> tuple[Array, Array]:
        """By draw and segment: the part of its days that dearer quota costs it, and by species
        the margin a day that goes on that."""
        pools = self._at(price_scale)
        eased = np.minimum(lease[:, np.newaxis], pools.base_lease)
        unhindered = replace(pools, base_lease=pools.base_lease - eased).reply(0 * lease)
        reply = pools.reply(lease)
        burden = reply.per_day_t * (lease[:, np.newaxis] - eased)
        lost = 1 - ratio(reply.days, unhindered.days, 1.0)
        return self._by_segment(lost), self._by_segment(burden)

    def _at(self, price_scale: Array) -> Pools:
        scale = self._each_pool(price_scale)
        most_lease = np.where(self._price > 0, self._cap, 0.0) * self._price * scale
        margin = self._pools.margin + dot(self._value, scale)
        return replace(self._pools, margin=margin, most_lease=most_lease)

    def _rows(self, figures: Array, shape: tuple[int, ...]) -> Array:
        """From figures by pool, with or without draws before that."""
        return np.broadcast_to(figures, (self._draws, self._count, *shape)).reshape(-1, *shape)

    def _each_pool(self, by_draw: Array) -> Array:
        return np.repeat(by_draw, self._count, axis=0)

    def _by_draw(self, by_row: Array) -> Array:
        return by_row.reshape(self._draws, self._count, *by_row.shape[1:])

    def _members(self, by_segment: Array, filler: float, species: bool = False) -> Array:
        shape = (self._place.max() + 1, *by_segment.shape[-1:] * species)
        members = np.full((self._draws, self._count, *shape), filler)
        members[:, self._pool_of, self._place] = by_segment
        return members.reshape(-1, *shape)

    def _by_segment(self, members: Array) -> Array:
        return np.ascontiguousarray(self._by_draw(members)[:, self._pool_of, self._place])

    def _shared(self, national: Array) -> Array:
        """Figures by country and species, for each pool's segments."""
        if self._trade:
            return self._members(national[..., self._fishery.country_of, :], 1.0, species=True)
        return self._rows(national[..., np.newaxis, :], (1, national.shape[-1]))

    def _pooled(self, national: Array, mean: bool = False) -> Array:
        """A pool's sum of its countries' figures, or their mean weighted by base catch."""
        if self._trade:
            national = (national * self._weights if mean else national).sum(-2, keepdims=True)
        return self._rows(national, national.shape[-1:])
