"""What a state is made of: the counts that blocks declare, and other whole numbers with few values."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import inf, prod

import numpy as np

from isles_milp.blocks.lazy import Counts, StartTiers
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.parts import Parts
from isles_milp.engine.states.indicators import indicators
from isles_milp.engine.states.problem import TOLERANCE, Array, Group, IntArray
from isles_milp.engine.states.rows import SparseRows

MOST_OTHER_STATES = 16  # the factor by which whole numbers that nobody declared may multiply the states


def _none() -> IntArray:
    return np.empty(0, dtype=np.int64)


class Tiers:
    """A declared amount that starts are charged, as entries: `factor` on `column` in `period`."""

    def __init__(self, declared: StartTiers, matrix: Matrix, changes: IntArray) -> None:
        self.tiers, self.per_stop = declared.tiers, declared.per_stop
        terms, constants = zip(*map(matrix.terms, declared.amount), strict=True)
        self.constant = np.array(constants)
        self.period = np.repeat(np.arange(len(terms)), [len(one) for one in terms])
        self.column = np.array([column for one in terms for column in one], dtype=np.int64)
        self.factor = np.array([factor for one in terms for factor in one.values()])
        self.is_own = ~np.isin(self.column, changes)

    def take_out(self, cost: Array) -> Array:
        """The price that `cost` pays for the amount in each period, which is taken out of it."""
        prices = np.full(len(self.constant), inf)
        np.minimum.at(prices, self.period[self.is_own], (cost[self.column] / self.factor)[self.is_own])
        prices = np.maximum(np.where(prices < inf, prices, prices.min() if prices.min() < inf else 0), 0)
        paid = prices[self.period] * self.factor
        left = cost[self.column] - paid
        cost[self.column] = np.where(np.abs(left) <= 1e-12 * np.abs(paid), 0, left)
        return prices


@dataclass(frozen=True)
class Axis:
    """A group's columns, by period, and the group with no costs. `rows` are those that it stands in for."""

    on: IntArray
    group: Group
    starts: IntArray = field(default_factory=_none)
    stops: IntArray = field(default_factory=_none)
    tiers: tuple[Tiers, ...] = ()
    rows: IntArray = field(default_factory=_none)

    @property
    def changes(self) -> IntArray:
        """The columns that belong between two periods."""
        return np.concatenate([self.starts, self.stops, *(one.column for one in self.tiers)])

    def within(self, rows: SparseRows) -> "Axis":
        """With its counts held to their columns' bounds."""
        least = np.maximum(self.group.least, np.ceil(rows.lower[self.on] - TOLERANCE)).astype(np.int64)
        most = np.minimum(self.group.most, np.floor(rows.upper[self.on] + TOLERANCE)).astype(np.int64)
        return replace(self, group=replace(self.group, least=least, most=most))

    def priced(self, cost: Array) -> tuple[Group, float]:
        """With the costs of its changes, which are taken out of `cost`, and what they add to the constant.

        A reward for a change stays in `cost`, where it is counted as if the most changes were made.
        """
        if not len(self.starts):
            return self.group, 0.0
        constant, cooling = (
            0.0,
            dict.fromkeys(sorted({r for one in self.tiers for r, _ in one.tiers[1:]}), 0.0),
        )
        for one in self.tiers:
            prices, hottest = one.take_out(cost), one.tiers[0][1]
            cost[self.starts] += prices * hottest
            cost[self.stops] += prices * one.per_stop
            constant -= float(prices @ one.constant)
            for rest in cooling:
                cooling[rest] += prices.min() * (
                    max(c for r, c in one.tiers if r <= rest or c == hottest) - hottest
                )
        start_cost, stop_cost = np.maximum(cost[self.starts], 0), np.maximum(cost[self.stops], 0)
        cost[self.starts] -= start_cost
        cost[self.stops] -= stop_cost
        return replace(
            self.group, start_cost=start_cost, stop_cost=stop_cost, cooling=tuple(cooling.items())
        ), constant


def declared_axes(parts: Parts, periods: int) -> list[Axis]:
    axes = (_declared(counts, parts.matrix) for counts in parts.counts if len(counts.on) == periods)
    return [axis for axis in axes if axis]


def _declared(counts: Counts, matrix: Matrix) -> Axis | None:
    """None if bounds or domains have been changed so that the declaration may not hold."""
    on, starts, stops = (matrix.columns(x).astype(np.int64) for x in (counts.on, counts.starts, counts.stops))
    tiers = tuple(Tiers(one, matrix, np.append(starts, stops)) for one in counts.tiers)
    least, most = np.zeros(len(on), dtype=np.int64), np.full(len(on), counts.units)
    for unit in counts.before or ():
        (least if unit.is_on else most)[: unit.held] += 1 if unit.is_on else -1
    free = np.zeros(len(on))
    group = Group(counts.units, least, most, free, free, (), counts.min_up, counts.min_down, counts.before)
    stood_for = matrix.rows(counts.rows).astype(np.int64)
    axis = Axis(on, group, starts, stops, tiers, stood_for[stood_for >= 0])
    is_within = (
        matrix.lower[np.append(on, axis.changes)].min() >= 0 and matrix.upper[on].max() <= counts.units
    )
    return axis if is_within and matrix.integer[on].all() else None


def other_axes(
    parts: Parts, rows: SparseRows, series: list[IntArray], declared: list[Axis], clash: bool
) -> Iterator[Axis]:
    """Whole numbers that no count decides, while there is room. A store's direction only if they `clash`."""
    matrix, middle = parts.matrix, len(declared[0].on) // 2
    taken = np.concatenate([parts.chords(), *(np.append(axis.on, axis.changes) for axis in declared)])
    is_open = matrix.integer & ~np.isin(np.arange(len(matrix.cost)), taken)
    is_direction = np.isin(np.arange(len(matrix.cost)), parts.directions.is_forward)
    candidates = [on for on in series if is_open[on].all() and (clash or not is_direction[on].any())]
    if not candidates:
        return
    counts = {int(axis.on[middle]): axis.group.counts for axis in declared}
    decided = indicators(
        rows.only((rows.span[1] == middle)[rows.row]), counts, np.flatnonzero(is_open & ~is_direction)
    )
    sizes: list[int] = []
    for on in sorted(candidates, key=lambda on: bool(is_direction[on[0]])):
        if (
            on[middle] not in decided
            and rows.lower[on].min() >= 0
            and rows.upper[on].max() < MOST_OTHER_STATES
        ):
            size = len((axis := _plain(on).within(rows)).group.counts)
            if size > 1 and prod(sizes) * size <= MOST_OTHER_STATES:
                sizes.append(size)
                yield axis


def _plain(on: IntArray) -> Axis:
    least, free = np.zeros(len(on), dtype=np.int64), np.zeros(len(on))
    return Axis(on, Group(MOST_OTHER_STATES, least, least + MOST_OTHER_STATES, free, free))
