"""A pattern search (Hooke and Jeeves 1961) for the cheapest sizes, where each try is dear.

Each round tries a step either way along a few directions, all at once. If that pays it strides on that way,
and else it halves the step until the neighbours are nearly as cheap as the centre. A convex cost can then
fall between them by no more than they rise. Whole units make the true cost only roughly convex, so this
proves nothing.
"""

from collections.abc import Callable, Iterator, Sequence
from math import inf, isfinite

import numpy as np

from isles_milp.system.size import Chosen
from isles_milp.system.sizing import OpenSize
from isles_milp.system.values import Array

Point = tuple[float, ...]
Pairs = list[tuple[Point, Point]]  # a step back and a step forth
Costs = dict[Point, float]  # inf where there is no schedule
Trial = Callable[[list[Point]], Costs]  # tries those that are new, and returns all costs so far
MOST_ROUNDS = 20
# As shares of a size, or of a quarter of its range if that is more.
FIRST_STEP, NEAR_STEP, FINEST_STEP = 0.3, 0.15, 0.015
# As shares of the cost: the least gain that is worth a round, and the rise at which the neighbours are flat.
WORTH, FLAT = 5e-4, 4e-3


class Space:
    def __init__(self, sizes: Sequence[OpenSize]) -> None:
        self.sizes = sizes
        self.low, self.high = np.array([(one.size.min, one.size.max) for one in sizes]).T

    def point(self, values: Array) -> Point:
        """Within the ranges, and rounded to about a thousandth of each, so that near points are one."""
        places = 3 - np.floor(np.log10(self.high - self.low)).astype(int)
        rounded = [
            round(value, digits) for value, digits in zip(values.tolist(), places.tolist(), strict=True)
        ]
        inside = np.where(values <= self.low, self.low, np.where(values >= self.high, self.high, rounded))
        return tuple(one.size.nearest(x) + 0.0 for one, x in zip(self.sizes, inside.tolist(), strict=True))

    def at(self, share: float) -> Point:
        return self.point((1 - share) * self.low + share * self.high)

    def chosen(self, point: Point) -> Chosen:
        chosen: dict[str, dict[str, float]] = {}
        for one, value in zip(self.sizes, point, strict=True):
            chosen.setdefault(one.asset, {})[one.key] = value
        return chosen

    def told(self, point: Point) -> str:
        return ", ".join(
            f"{one.asset} {one.key} {size:g}" for one, size in zip(self.sizes, point, strict=True)
        )

    def around(self, centre: Point, share: float, *, singly: bool = False) -> Pairs:
        here = np.array(centre)
        return [
            (self.point(here - step), self.point(here + step)) for step in self._steps(here, share, singly)
        ]

    def _steps(self, centre: Array, share: float, singly: bool) -> Iterator[Array]:
        """An asset's sizes move together too, since a battery's power is of little use without its energy."""
        lengths = share * np.maximum(centre, (self.high - self.low) / 4)
        lengths = np.minimum(lengths, share * (self.high - self.low))
        lengths = np.maximum(lengths, [one.size.step or 0 for one in self.sizes])
        if singly:
            yield from np.diag(lengths)
            return
        has_room = (centre - lengths >= self.low) & (centre + lengths <= self.high)
        for asset in dict.fromkeys(one.asset for one in self.sizes):
            own = np.array([one.asset == asset for one in self.sizes])
            yield lengths * own
            # Away from the ends, the other steps add up to one of the first size alone.
            for k in np.flatnonzero(own)[int(has_room[own].all() or own.sum() == 1) :]:
                yield lengths * (np.arange(len(own)) == k)


def search(space: Space, start: Point, costs_with: Trial, gap: float = 0.0, *, is_near: bool = False) -> bool:
    """False if the rounds ran out. Each cost may be too high by the share `gap`, so less is not pursued.

    A start that `is_near` the best gets a short step in each size alone, and stands unless one of them pays.
    """
    worth, flat = max(WORTH, gap / 4), max(FLAT, gap)
    centre, share = start, NEAR_STEP if is_near else FIRST_STEP
    for _ in range(MOST_ROUNDS):
        is_trusted = is_near and centre == start
        pairs = space.around(centre, share, singly=is_trusted)
        around = [point for pair in pairs for point in pair]
        costs = costs_with([centre, *around])
        if min(costs.values()) == inf and (costs := costs_with([space.at(1)]))[space.at(1)] == inf:
            return True
        scale = max(abs(min(costs.values())), 1.0)
        if costs[centre] - min(costs.values()) <= worth * scale:
            if is_trusted:
                return True
            lowest, gain = _lowest_between(centre, pairs, costs)
            if gain > worth * scale:
                costs = costs_with([space.point(lowest)])
            if max(costs[point] for point in around) - costs[centre] <= flat * scale:
                return True
            if (share := share / 2) < FINEST_STEP:
                return True
        elif isfinite(costs[centre]):
            costs = _stride(space, centre, pairs, costs, costs_with)
        centre = min(costs, key=costs.__getitem__)
    return False


def _stride(space: Space, centre: Point, pairs: Pairs, costs: Costs, costs_with: Trial) -> Costs:
    """Twice all the steps that paid, and then twice as far again for as long as that pays too."""
    paid = [min(pair, key=costs.__getitem__) for pair in pairs]
    paid = [point for point in paid if costs[point] < costs[centre]]
    way = 2 * sum((np.subtract(point, centre) for point in paid), np.zeros(len(centre)))
    while (point := space.point(centre + way)) not in costs:
        least, costs, way = min(costs.values()), costs_with([point]), 2 * way
        if costs[point] >= least:
            break
    return costs


def _lowest_between(centre: Point, pairs: Pairs, costs: Costs) -> tuple[Array, float]:
    """By a parabola along each direction: where the cost is least, and by how much it falls."""
    lowest, gain = np.array(centre), 0.0
    for back, forth in pairs:
        behind, ahead = costs[back] - costs[centre], costs[forth] - costs[centre]
        if centre not in (back, forth) and isfinite(behind + ahead) and behind + ahead > 0:
            steps = float(np.clip((behind - ahead) / (2 * (behind + ahead)), -1, 1))
            lowest += abs(steps) * np.subtract(forth if steps > 0 else back, centre)
            gain += (behind + ahead) * steps**2 / 2
    return lowest, gain
