"""Where to begin the whole runs, from a search of all the ranges on a sample of the windows.

Each unit that a larger battery can stop is a step down in the cost, and beyond it the investment climbs.
So the cost has several dips. A relaxation sees none of them, and a local search ends in the nearest.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import ceil, inf, sqrt

import numpy as np

from isles_milp.planners.rolling.hooks import carries_sums
from isles_milp.planners.rolling.horizon import Span
from isles_milp.planners.rolling.seasons import is_seasonal
from isles_milp.planners.sizing.pattern import Costs, Point, Space, Trial, search
from isles_milp.system.case import Case

FEWEST_WINDOWS = 25  # of the horizon. Below that, a sample is over a fifth of it
SCATTERED = 4  # points for each size
STARTS = 3
APART = 0.25  # of some size's range, for two points to count as two dips
RIVAL = 3e-3  # the share of the cost by which the sample may misjudge one dip against another


def sample_of(spans: Sequence[Span]) -> list[Span]:
    """Evenly spread windows, each kept whole: 12 of a year's 364."""
    if len(spans) < FEWEST_WINDOWS:
        return []
    count = max(ceil(0.6 * sqrt(len(spans))), FEWEST_WINDOWS // 5)
    chosen = (spans[int((k + 0.5) * len(spans) / count)] for k in range(count))
    return [Span(span.start, span.stop, span.stop) for span in chosen]


def has_long_memory(case: Case) -> bool:
    """Whether a sum or a seasonal store ties far windows together, which no sample can see."""
    return any(carries_sums(rule) for _, rule in case.rule_sections) or any(
        asset.store and is_seasonal(asset, asset.store, case) for asset in case.assets
    )


def screen(space: Space, start: Point, costs_with: Trial, gap: float) -> None:
    """A local search from each of the cheapest points of a scatter that lie apart."""
    costs = costs_with([start, *map(space.at, (0, 0.5, 1)), *_scattered(space)])
    ends: list[Point] = []
    for point in _apart(space, costs)[:STARTS]:
        descent = _Descent(space, costs_with, ends)
        with suppress(_JoinedError):
            search(space, point, descent.costs_with, gap)
            ends.append(descent.lowest)


def dips(space: Space, costs: Costs) -> list[Point]:
    """The cheapest point of a screening, and any rival."""
    points = _apart(space, costs)[:STARTS]
    return [point for point in points if costs[point] - costs[points[0]] <= RIVAL * abs(costs[points[0]])]


def is_borne_out(sampled: Costs, whole: Costs, point: Point, smallest: Point) -> bool:
    """Whether whole runs at these two sizes differ about as the sample said that they would."""
    if not all(0 < costs.get(one, inf) < inf for costs in (sampled, whole) for one in (point, smallest)):
        return False
    expected, found = (1 - costs[point] / costs[smallest] for costs in (sampled, whole))
    return abs(found - expected) <= max(RIVAL, abs(expected) / 4)


def _scattered(space: Space) -> Iterator[Point]:
    """Roberts's sequence (2018), which is even in any number of dimensions and needs no seed."""
    count = len(space.sizes)
    ratio = np.roots([1, *[0] * (count - 1), -1, -1]).real.max()
    stride = ratio ** -np.arange(1.0, count + 1)
    for k in range(1, SCATTERED * count + 1):
        yield space.point(space.low + (0.5 + k * stride) % 1 * (space.high - space.low))


def _apart(space: Space, costs: Costs) -> list[Point]:
    """From the cheapest up, those with a schedule that are far from each cheaper one in the list."""
    kept: list[Point] = []
    for point in sorted(costs, key=lambda p: (costs[p], p)):
        if costs[point] < inf and _is_apart(space, point, kept):
            kept.append(point)
    return kept


def _is_apart(space: Space, point: Point, others: list[Point]) -> bool:
    return all(
        (np.abs(np.subtract(point, other)) > APART * (space.high - space.low)).any() for other in others
    )


class _JoinedError(Exception):
    """A descent has reached a dip that is known."""


class _Descent:
    """A local search. It sees only its own points, or it would leave its basin for the best one so far."""

    def __init__(self, space: Space, costs_with: Trial, ends: list[Point]) -> None:
        self._space, self._costs_with, self._ends = space, costs_with, ends
        self._own: Costs = {}

    @property
    def lowest(self) -> Point:
        return min(self._own, key=self._own.__getitem__)

    def costs_with(self, points: list[Point]) -> Costs:
        costs = self._costs_with(points)
        self._own |= {point: costs[point] for point in points}
        cheaper = [end for end in self._ends if costs[end] <= costs[self.lowest]]
        if not _is_apart(self._space, self.lowest, cheaper):
            raise _JoinedError
        return dict(self._own)
