"""Summed rules across windows: what earlier windows have added, and how much the next one may add."""

from collections.abc import Callable, Iterator, Mapping
from math import ceil, floor, inf, isfinite

import numpy as np

from isles_milp.blocks.grid_code.keys import Limits
from isles_milp.blocks.grid_code.linear import LinearRule, RuleRow
from isles_milp.blocks.grid_code.merit_order import pace_of, unserved_cost
from isles_milp.blocks.grid_code.text import COUNTS, Quantity
from isles_milp.system.asset import Asset, rating_in
from isles_milp.system.rule import Totals, WholeCase
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array

LimitsLeft = Iterator[tuple[str, Limits]]  # as `InWindow.limits` has them


def sum_so_far(one: LinearRule, totals: Totals, periods: int, before: float | None = None) -> float:
    """The expected sum over the stretch that is under way after so many periods, and 0 if one has just ended.

    `before` is that of the first stretch before period 0, if it is not the rule's own.
    """
    every, dt = one.rule.every_hours, one.time.dt
    elapsed = round(one.rule.elapsed_hours / dt) + periods
    so_far = inf if every == "all" else elapsed % round(float(every or dt) / dt)
    values = one.time.tree.scenario_probability @ one.values(totals)
    earlier = (one.elapsed if before is None else before) * (so_far >= periods and so_far > 0)
    return earlier + float(values[int(max(periods - so_far, 0)) : periods].sum())


def limits_in_window(
    one: LinearRule, whole: WholeCase, window: range, so_far: float | None, floor_share: float
) -> LimitsLeft:
    """Without `so_far`, as in a sample of windows, earlier periods count as having had their share."""
    for stretch, limits, _ in _touching(one, window):
        rest = range(max(stretch.start, window.start), stretch.stop)
        least, most = limits[:2]
        if rest.start > stretch.start and so_far is None:
            least, most = (limit * len(rest) / len(stretch) for limit in (least, most))
        elif rest.start > stretch.start and so_far is not None:
            least, most = (limit - so_far + one.elapsed * (stretch.start == 0) for limit in (least, most))
            if one.applies[stretch.start : rest.start].any():  # a miss that they have made is theirs
                low, high = (float(reach[rest].sum()) for reach in _reach(one))
                least, most = min(least, high), max(most, low)
        limits = Limits(least, most, least, most)
        if window.stop < rest.stop:
            limits = _paced(one, whole, rest, window.stop, limits, floor_share)
        yield f"{rest.start - window.start} {one.unit}", limits


def limits_as_planned(one: LinearRule, planned: Totals, periods: int) -> LimitsLeft:
    """The limits for a window's first `periods`: its target, less what its plan adds after them."""
    values = one.time.tree.scenario_probability @ one.values(planned)
    for stretch, limits, _ in (row for row in one.rows() if row.periods.start < periods):
        later, total = range(periods, stretch.stop), float(values[stretch].sum())
        if later:
            aims = (min(limits.aim_least, total), max(limits.aim_most, total))
            left = [aim - float(values[later].sum()) for aim in aims]
            limits = _leaving(one, later, limits, left, limits.penalty)
        yield f"{stretch.start} {one.unit}", limits


def _touching(one: LinearRule, window: range) -> list[RuleRow]:
    """The stretches of the window's first period and of its last."""
    return [row for row in one.stretches() if window[0] in row.periods or window[-1] in row.periods]


def _paced(
    one: LinearRule, whole: WholeCase, rest: range, stop: int, left: Limits, floor_share: float
) -> Limits:
    """The window's share of a sum: by merit order for a fuel's cap, else by what each period could add."""
    now, later = range(rest.start, stop), range(stop, rest.stop)
    quantity, factor = next(iter(one.factors.items()))
    is_cap = one.rule.parsed.sense == "<=" and len(one.factors) == 1 and not one.given.any()
    if is_cap and quantity.name == "use" and (factor == one.time.dt).all():
        share, penalty = pace_of(whole, quantity.of[0]).share(now, rest.stop, max(left.most, 0.0))
        return _leaving(one, later, left, [-inf, share], penalty)
    low, high = _reach(one)
    is_bounded = np.isfinite(high - low)[rest].all()
    weights = (high - low if is_bounded else one.load.mean(axis=0) * one.applies) + 1e-12
    base = next((edge for edge in (low, high) if np.isfinite(edge[rest]).all()), np.zeros(len(low)))
    share = weights[now].sum() / weights[rest].sum()
    aims = [float(base[now].sum() + share * (limit - base[rest].sum())) for limit in left[:2]]
    size = max(float(np.abs(factor).max()) for factor in one.factors.values()) or 1.0
    if all(quantity.name in COUNTS for quantity in one.factors):  # half a start is of no use
        whole_ways: tuple[Callable[[float], int], ...] = (floor, ceil)
        aims = [
            size * way(round(aim / size, 9)) if isfinite(aim) else aim
            for way, aim in zip(whole_ways, aims, strict=True)
        ]
    units = [unit for q in one.factors if q.name in ("on", *COUNTS) for unit in q.of]
    ratings = (rating_in(one.time.selectors.units[unit], one.time) for unit in units)
    mwh = max(filter(isfinite, ratings), default=1.0) * one.time.dt / size  # for each unit of the sum
    return _leaving(one, later, left, aims, floor_share * 0.5 * unserved_cost(whole) * mwh)


def _leaving(one: LinearRule, later: range, left: Limits, aims: list[float], penalty: float) -> Limits:
    """Limits that leave the `later` periods no more than they could do at best."""
    low, high = (float(reach[later].sum()) for reach in _reach(one))
    least, most = left.least - high, left.most - low
    aim_least, aim_most = (min(max(aim, least), most) for aim in aims)
    price = one.rule.shortfall_cost
    return Limits(least, most, aim_least, aim_most, penalty if price is None else min(penalty, price))


def _reach(one: LinearRule) -> tuple[Array, Array]:
    """The least and the most that each period can add, in any scenario."""
    low, high = one.given, one.given
    for quantity, factor in one.factors.items():
        with np.errstate(invalid="ignore"):
            ends = [np.where(factor == 0, 0.0, factor * end) for end in _range(quantity, one.time)]
        low, high = low + np.minimum(*ends), high + np.maximum(*ends)
    return low.min(axis=0), high.max(axis=0)


def _range(quantity: Quantity, time: Timeline) -> tuple[Array | float, Array | float]:
    if quantity.name in ("use", "inertia"):
        return 0.0, inf
    each = [_asset_range(quantity.name, time.selectors.units[unit], time) for unit in quantity.of]
    return sum((low for low, _ in each), 0.0), sum((high for _, high in each), 0.0)


def _asset_range(name: str, asset: Asset, time: Timeline) -> tuple[Array | float, Array | float]:
    reach, store = asset.reach(time), asset.store
    drawn = np.maximum(-np.asarray(reach.least), 0)
    most: Mapping[str, Array | float] = {
        **reach._asdict(),
        "power": reach.most,
        "charge": drawn,
        "discharge": reach.most if store else 0.0,
        "stored": max(store.highest, store.initial) if store else inf,
    }
    return -drawn if name == "power" else 0.0, most.get(name, 1.0)
