"""How much of a fuel a window may use, going by a merit order of the periods that are still to come."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from isles_milp.system.resource_hooks import at_full_output
from isles_milp.system.rule import WholeCase
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array

# Without a price on lost load, a MWh on borrowed fuel counts as this many of the dearest unit's.
DEAR = 100.0


@dataclass(frozen=True)
class Pace:
    """Estimates of the use in each period, which leave out stores, starts, reserve and part load."""

    least: Array  # if it were spared wherever another asset can serve the load
    wanted: Array  # if it had no limit
    load: Array
    lowest_rate: float  # of those that use it, for each MWh
    highest_rate: float
    unserved_cost: float  # of a MWh

    def share(self, periods: range, end: int, left: float) -> tuple[float, float]:
        """The window's part of what is `left` until `end`, and the penalty on each unit beyond that.

        Each period gets its least use, then an equal part of what it wants on top, and then by its load.
        A window borrows from later ones rather than shed load, unless they will have to shed load too.
        """
        share, rest = 0.0, left
        for tier in (self.least, self.wanted - self.least):
            asked = float(tier[periods.start : end].sum())
            given = min(rest, asked)
            share += given * float(tier[periods.start : periods.stop].sum()) / asked if asked > 0 else 0.0
            rest -= given
        weights = self.load[periods.start : end] + 1e-9
        share += rest * float(weights[: len(periods)].sum() / weights.sum())
        is_short = left < self.least[periods.start : end].sum() * (1 - 1e-9)
        per_mwh = 2 / self.lowest_rate if is_short else 0.5 / self.highest_rate
        return min(share, left), per_mwh * self.unserved_cost


_KNOWN: WeakKeyDictionary[Timeline, dict[str, Pace]] = WeakKeyDictionary()


def pace_of(whole: WholeCase, resource: str) -> Pace:
    """Worked out once for all the windows of a case."""
    known = _KNOWN.setdefault(whole.timeline, {})
    if resource not in known:
        known[resource] = _estimate(whole, resource)
    return known[resource]


def unserved_cost(whole: WholeCase) -> float:
    costs = (float(np.max(at_full_output(asset, whole.timeline).cost)) for asset in whole.assets)
    return whole.lost_load_cost or DEAR * max([1.0, *costs])


def _estimate(whole: WholeCase, resource: str) -> Pace:
    time = whole.timeline

    def mean(values: Array | float) -> Array:
        return np.asarray(time.tree.scenario_probability @ np.broadcast_to(values, time.tree.paths.shape))

    load, full = mean(time.by_scenario(whole.load)), [at_full_output(a, time) for a in whole.assets]
    shape = (len(full), len(load))
    power = np.reshape([mean(one.power) for one in full], shape)
    cost = np.reshape([mean(one.cost) for one in full], shape)
    rate = np.reshape([mean(one.uses.get(resource, 0.0)) for one in full], shape)

    def use_in_order_of(merit: Array) -> Array:
        order = np.argsort(merit, axis=0, kind="stable")
        sizes, rates = (np.take_along_axis(values, order, axis=0) for values in (power, rate))
        given = np.clip(load - (sizes.cumsum(axis=0) - sizes), 0, sizes)
        return np.asarray(time.dt * (given * rates).sum(axis=0))

    least, rates = use_in_order_of(rate), rate[rate > 0] if rate.any() else np.ones(1)
    wanted = np.maximum(use_in_order_of(cost), least)
    return Pace(least, wanted, load, float(rates.min()), float(rates.max()), unserved_cost(whole))
