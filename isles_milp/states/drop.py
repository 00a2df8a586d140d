"""The limit on the frequency's drop, as a cap on each unit that falls as the store discharges.

All room is reserve, so the total T of it does not depend on who gives the power. With F the fast part of it,
a unit's deficit x = P − F and e = ease·(the inertia left), the limit reads x² ≤ e·(T − p_max + x). So

    P ≤ F + (e + √(e² + 4·e·(T − p_max)))/2,   F = the store's rating − its net discharge d

The period's cost is convex in d, and is understated by its tangents at a few places. T is taken at its
largest, so the cap is exact only while whatever holds no reserve gives all that it can.
"""

import numpy as np

from isles_milp.states.fleet import Fleet
from isles_milp.states.levels import Levels
from isles_milp.states.products import weighted
from isles_milp.states.statement import SLACK, Array, Whole

# As shares of the range of d. At its very ends the dispatch has many prices.
PLACES = np.linspace(1e-4, 1 - 1e-4, 9)


def under_drop(fleet: Fleet, t: int, counts: Whole, tops: Array, levels: Levels, prices: Array) -> Levels:
    """The `levels` of these counts, made dearer and narrower. `tops` are the caps by other rules."""
    store, caps = fleet.store, _caps_at_rest(fleet, t, counts)
    if store.reserve is None:
        tops = np.minimum(tops, caps)
        caps = tops + store.discharge_max[t]
    least, most = _discharge_range(fleet, t, counts, tops, caps)
    ends = np.minimum(least, most), most
    places = ends[0] + (PLACES if (most - least > SLACK).any() else PLACES[:1])[:, None] * (most - ends[0])
    costs, slopes = np.stack(
        [_tangent(fleet, t, counts, np.minimum(tops, caps - d), tops, d) for d in places], 1
    )
    offsets = costs - slopes * places
    meeting = -np.diff(offsets, axis=0) / np.maximum(np.diff(slopes, axis=0), 1e-12)
    heights = np.full(levels.heights.shape, np.inf)
    for d in (*ends, np.clip(0, *ends), *np.clip(meeting, places[:-1], places[1:])):
        cost = (offsets + slopes * d).max(axis=0) + np.maximum(d, 0) * store.discharge_cost
        cost -= np.minimum(d, 0) * store.charge_cost
        np.minimum(heights, cost - prices[:, None] * _level_move(fleet, d), out=heights)
    lowest, highest = (limit[t] for limit in fleet.drift)
    heights -= np.maximum(prices * lowest, prices * highest)[:, None]
    low = np.maximum(levels.low, _level_move(fleet, most) + lowest)
    high = np.minimum(levels.high, _level_move(fleet, ends[0]) + highest)
    heights[:, (least > most + SLACK) | (low > high + SLACK)] = np.inf
    return Levels(np.maximum(levels.heights, heights), np.minimum(low, high), np.maximum(low, high))


def _level_move(fleet: Fleet, discharge: Array) -> Array:
    return np.asarray(-discharge * np.where(discharge > 0, fleet.store.drawn, fleet.store.stored))


def _caps_at_rest(fleet: Fleet, t: int, counts: Whole) -> Array:
    """By group and row. The reserve of any store counts as fast, which can only raise a cap."""
    rules, rating, p_max = fleet.rules, fleet.store.discharge_max[t], fleet.p_max[t]
    assert rules.drop is not None
    room = weighted(p_max, counts) + fleet.most[t].sum() + rating - fleet.load[t]
    inertia = np.broadcast_to(rules.inertia, fleet.periods)[t] + weighted(fleet.inertia, counts)
    eased = rules.drop * np.maximum(inertia - fleet.inertia[:, None], 0)
    deficit = (eased + np.sqrt(eased**2 + 4 * eased * np.maximum(room - p_max[:, None], 0))) / 2
    fast = (fleet.most[t] - fleet.least[t]) @ fleet.holds + rating * (fleet.store.reserve is not None)
    return np.asarray(deficit + fast)


def _discharge_range(fleet: Fleet, t: int, counts: Whole, tops: Array, caps: Array) -> tuple[Array, Array]:
    """The least and the most d. A MW more of it takes a MW from each unit that is capped."""
    store, load = fleet.store, fleet.load[t]
    spare = (counts * tops).sum(axis=0) + fleet.most[t].sum() - load
    order = np.argsort(caps - tops, axis=0)
    capped, left = (
        np.take_along_axis(each, order, axis=0).cumsum(axis=0) for each in (counts, counts * (caps - tops))
    )
    left += spare
    by_supply = np.where(capped > 1, left / np.maximum(capped - 1, 1), np.inf)
    by_supply[(capped == 1) & (left < -SLACK)] = -np.inf
    by_minimum = np.where(counts > 0, caps - fleet.p_min[:, None], np.inf)
    most = np.minimum(by_supply, by_minimum).min(axis=0, initial=store.discharge_max[t])
    most = np.minimum(most, load - weighted(fleet.p_min, counts) - fleet.least[t].sum())
    return np.maximum(-spare, -store.charge_max[t]), np.maximum(most, -store.charge_max[t] - 1)


def _tangent(fleet: Fleet, t: int, counts: Whole, caps: Array, tops: Array, discharge: Array) -> Array:
    """The cost in merit order and its slope in d, both from the price of energy, so that they understate."""
    group, least, most = fleet.piece_group, fleet.least[t], fleet.most[t]
    along = np.maximum(caps, fleet.p_min[:, None])[group] - fleet.piece_start[t, :, None]
    widths = counts[group] * np.clip(along, 0, fleet.widths[t, :, None])
    offered = np.vstack([widths, np.repeat((most - least)[:, None], counts.shape[1], axis=1)])
    asked = np.append(fleet.slopes[t], fleet.price[t])
    needed = fleet.load[t] - discharge - weighted(fleet.p_min, counts) - least.sum()
    order = np.argsort(asked, kind="stable")
    passed = (offered[order].cumsum(axis=0) < needed).sum(axis=0)
    price = np.append(asked[order], asked.max(initial=0))[passed]
    gains = np.maximum(price - asked[:, None], 0)
    cost = weighted(fleet.at_minimum[t], counts) + fleet.price[t] @ least + price * needed
    is_cut = (caps < tops)[group] & (along >= 0) & (along < fleet.widths[t, :, None])
    slope = (gains[: len(group)] * counts[group] * is_cut).sum(axis=0) - price
    return np.array([cost - (gains * offered).sum(axis=0), slope])
