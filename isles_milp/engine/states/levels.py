"""Cost as a convex function f of a store's level, or of a move of that level.

Each is held by its domain and its tangents at a fixed list of prices π:

    heights[k] = min over E of f(E) − π[k]·E

Then a label and a period's move join by adding their heights, and the convex hull of two functions is the
lesser of their heights. Where the prices include every slope of f, nothing is lost; else f is understated.
"""

from dataclasses import dataclass

import numpy as np

from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray, Mask

# Random odd numbers that scatter whole numbers over a tag's 64 bits.
SCATTER = np.random.default_rng(1).integers(2**62, size=8) * 2 + 1
MARKS = (-6, 0, 6)  # the prices, counted from the energy's worth, at which two functions' shapes are compared
ROUNDS = 3
CROWDED = 6  # functions for each tag, beyond which it pays to compare them cell by cell


@dataclass(frozen=True)
class Levels:
    heights: Array  # by price and function
    low: Array
    high: Array

    def __len__(self) -> int:
        return len(self.low)

    def take(self, which: IntArray) -> "Levels":
        return Levels(self.heights.take(which, axis=1), self.low[which], self.high[which])

    def followed_by(self, others: "Levels") -> "Levels":
        return Levels(
            np.hstack([self.heights, others.heights]),
            np.append(self.low, others.low),
            np.append(self.high, others.high),
        )

    def dearer_by(self, costs: Array) -> "Levels":
        return Levels(self.heights + costs, self.low, self.high)

    def plus(self, moves: "Levels") -> "Levels":
        return Levels(self.heights + moves.heights, self.low + moves.low, self.high + moves.high)

    def scaled(self, prices: Array, share: float) -> "Levels":
        """Of a share of the level. Heights are concave in the price, so between two they are understated."""
        if share == 1:
            return self
        place = np.interp(share * prices, prices, np.arange(len(prices)))
        below, beyond = np.floor(place).astype(np.int64), (place % 1)[:, None]
        heights = (1 - beyond) * self.heights[below] + beyond * self.heights[np.ceil(place).astype(np.int64)]
        return Levels(heights, share * self.low, share * self.high)

    def within(self, prices: Array, lowest: Array | float, highest: Array | float) -> "Levels":
        """Each cut to a range of levels. One that lies outside it becomes infinite."""
        low, high = np.maximum(self.low, lowest), np.minimum(self.high, highest)
        heights = self.heights + np.where(low > high + TOLERANCE, np.inf, 0.0)
        low, high = np.minimum(low, high), np.maximum(low, high)
        steps = np.diff(prices).tolist()
        if len(low) < 400:  # few calls are faster for few functions, and few passes over memory for many
            heights = np.maximum.accumulate(heights + prices[:, None] * high) - prices[:, None] * (high - low)
            return Levels(np.maximum.accumulate(heights[::-1])[::-1] - prices[:, None] * low, low, high)
        for k, step in enumerate(steps):
            np.maximum(heights[k + 1], heights[k] - step * high, out=heights[k + 1])
        for k, step in reversed(list(enumerate(steps))):
            np.maximum(heights[k], heights[k + 1] + step * low, out=heights[k])
        return Levels(heights, low, high)


def lines(prices: Array, values: Array, slope: float, low: float, high: float) -> Levels:
    """f(E) = value + slope·E, from low to high."""
    heights = values + np.minimum((slope - prices) * low, (slope - prices) * high)[:, None]
    return Levels(heights, np.full(len(values), low), np.full(len(values), high))


def thin(
    levels: Levels, tags: IntArray, prices: Array, k: int, cell: float, *, merge: bool
) -> tuple[IntArray, Levels]:
    """Fewer functions for each tag: which are kept, and what they become.

    One that is nowhere below another goes. Of those that begin, end and bend in the same cells of the level,
    the cheapest at price k stays; with `merge` it becomes their hull, so that nothing is overstated.
    """
    order = np.argsort(levels.heights[k])
    order = order[np.argsort(tags[order], kind="stable")]
    if len(prices) == 1:
        best = order[_firsts(tags[order])]
        return best, levels.take(best)
    order = _undominated(levels, tags, order)
    levels = levels.take(order)
    if len(order) > CROWDED * len(np.unique(tags[order])):
        alive, levels = _trimmed(levels, tags[order], prices, cell)
        order = order[alive]
    # Between two prices, the heights fall by the mean level at which those prices are met.
    marks = np.unique(np.clip([0, len(prices) - 1, *(k + np.array(MARKS))], 0, len(prices) - 1))
    met = -np.diff(levels.heights[marks], axis=0) / np.diff(prices[marks])[:, None]
    cells = np.floor(np.vstack([levels.low, levels.high, met]) / cell + 0.37).astype(np.int64)
    shapes = tags[order] + (cells * SCATTER[1 : len(cells) + 1, None]).sum(axis=0)
    alike = np.argsort(shapes, kind="stable")
    is_first = _firsts(shapes[alike])
    kept = levels.take(alike[is_first])
    if merge:
        into, rest = (np.cumsum(is_first) - 1)[~is_first], levels.take(alike[~is_first])
        flat = (np.arange(len(prices))[:, None] * len(kept) + into).ravel()
        np.minimum.at(kept.heights.reshape(-1), flat, rest.heights.ravel())
        np.minimum.at(kept.low, into, rest.low)
        np.maximum.at(kept.high, into, rest.high)
    return order[alike[is_first]], kept


def _undominated(levels: Levels, tags: IntArray, order: IntArray) -> IntArray:
    """Each tag's cheapest function strikes out those that it dominates; then the next cheapest, and so on."""
    kept = []
    for _ in range(ROUNDS):
        is_first = _firsts(tags[order])
        kept.append(order[is_first])
        leader, order = kept[-1][np.cumsum(is_first) - 1][~is_first], order[~is_first]
        if not len(order):
            break
        differs = (levels.low[order] < levels.low[leader]) | (levels.high[order] > levels.high[leader])
        doubtful = np.flatnonzero(~differs)
        lower = levels.heights.take(order[doubtful], axis=1) < levels.heights.take(leader[doubtful], axis=1)
        differs[doubtful] = lower.any(axis=0)
        order = order[differs]
    return np.concatenate([*kept, order])


def _trimmed(levels: Levels, tags: IntArray, prices: Array, cell: float) -> tuple[IntArray, Levels]:
    """Each function cut down to the cells of the level in which no other of its tag is surely as cheap.

    In a cell, a convex function lies below its chord and above any tangent.
    """
    bottom, top = levels.low.min(), levels.high.max()
    cells = max(int(np.ceil((top - bottom) / cell)), 1)
    first = np.minimum((levels.low - bottom) // cell, cells - 1).astype(np.int64)
    last = np.clip(np.ceil((levels.high - bottom) / cell) - 1, first, cells - 1).astype(np.int64)
    which, place = runs(first, last - first + 1)
    left, right = bottom + cell * place, np.minimum(bottom + cell * (place + 1), top)
    low, high = np.maximum(levels.low[which], left), np.minimum(levels.high[which], right)
    at_low, at_high, slope = np.full(len(low), -np.inf), np.full(len(low), -np.inf), np.zeros(len(low))
    for price, heights in zip(prices, levels.heights, strict=True):
        tangent = (own := heights[which]) + price * low
        slope[tangent >= at_low] = price
        np.maximum(at_low, tangent, out=at_low)
        np.maximum(at_high, own + price * high, out=at_high)
    # The rival in each cell is the cheapest of those that span it.
    key = np.unique(tags, return_inverse=True)[1][which] * cells + place
    both = np.where((low <= left) & (high >= right), at_low + at_high, np.inf)
    least, rivals = np.full(key.max() + 1, np.inf), np.full(key.max() + 1, -1)
    np.minimum.at(least, key, both)
    cheapest = np.flatnonzero((both == least[key]) & (both < np.inf))[::-1]
    rivals[key[cheapest]] = cheapest
    rival = rivals[key]
    chord = (at_high[rival] - at_low[rival]) / np.maximum(right - left, 1e-300)
    excess = at_low[rival] + chord * (low - left) - at_low
    is_dearer = np.maximum(excess, excess + (chord - slope) * (high - low)) <= 1e-14 * np.abs(at_low)
    needed = np.flatnonzero(~is_dearer | (rival < 0) | (rival == np.arange(len(rival))))
    starts = np.flatnonzero(_firsts(which[needed]))
    alive, ends = which[needed[starts]], np.append(starts[1:], len(needed)) - 1
    return alive, levels.take(alive).within(prices, low[needed[starts]], high[needed[ends]])


def runs(first: IntArray, lengths: IntArray) -> tuple[IntArray, IntArray]:
    """For runs of consecutive numbers: which run each is of, and the numbers."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) + (first - np.cumsum(lengths) + lengths)[run]


def _firsts(tags: IntArray) -> Mask:
    is_first = np.ones(len(tags), dtype=bool)
    is_first[1:] = tags[1:] != tags[:-1]
    return is_first
