"""What each move of the store costs in a state, by the cuts, and from which levels it may begin.

Most cuts do not depend on the level, and their upper envelope is a convex function of the move. Those that
do, as where stored energy must back reserve, set a floor or a ceiling on the level. That limit changes with
the move, and may be passed at a price. So the moves are cut into ranges, and the prices into rungs, and each
pair is a move of its own. It has its range's kindest limit for a bound, and the strictest for a schedule.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from isles_milp.engine.states.cuts import LEVEL, MOVE, Cuts
from isles_milp.engine.states.levels import Levels
from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray, Mask, StoreLevel
from isles_milp.engine.states.products import product

MOST_HALVINGS = 12  # of the envelope's pieces
LOWEST_RUNG = 1 / 2048  # of the most that a level can add to the cost


@dataclass(frozen=True)
class Moves:
    """The cost of each move for the states `rows`, from a level between `floor` and `ceiling`."""

    rows: IntArray
    levels: Levels
    floor: Array
    ceiling: Array

    def take(self, which: IntArray, levels: Levels | None = None) -> "Moves":
        levels = self.levels.take(which) if levels is None else levels
        return Moves(self.rows[which], levels, self.floor[which], self.ceiling[which])


class Envelope:
    """The cost of period t by the move, at the best level, for the `rows` of `steps` that have a dispatch."""

    def __init__(
        self,
        costs: Cuts,
        limits: Cuts,
        steps: Array,
        store: StoreLevel,
        t: int,
    ) -> None:
        self.store, self.t = store, t
        self.entering, (least, most) = store.entering(t), store.moving(t)
        self._costs, self._limits = (_finite(cuts) for cuts in (costs, limits))
        missed, slope = self._at_best_level(self._limits, steps), self._limits.slopes[:, MOVE, None]
        edges = -missed / np.where(slope == 0, 1, slope)
        low = np.where(slope < 0, edges, least).max(axis=0, initial=least)
        high = np.where(slope > 0, edges, most).min(axis=0, initial=most)
        self.rows = np.flatnonzero((low <= high + TOLERANCE) & ~((missed > 0) & (slope == 0)).any(axis=0))
        self.low, self.high = np.minimum(low, high)[self.rows], np.maximum(low, high)[self.rows]
        self._steps = steps[:, self.rows]
        self._at_rest = self._at_best_level(self._costs, self._steps)  # by cut and row

    def vertices(self) -> tuple[IntArray, Array, Array]:
        return vertices(self._at_rest, self._costs.slopes[:, MOVE], self.low, self.high)

    def moves(self, prices: Array) -> Moves:
        """One for each row, from any level."""
        if len(prices) == 1 and not (self.low.any() or self.high.any()):
            heights = self._at_rest.max(axis=0, initial=-inf)[None]
        else:
            place, move, cost = self.vertices()
            order = np.argsort(place, kind="stable")
            firsts = np.searchsorted(place[order], np.arange(len(self.rows)))
            heights = np.minimum.reduceat(cost[order] - prices[:, None] * move[order], firsts, axis=1)
        anywhere = np.full(len(self.rows), inf)
        return Moves(self.rows, Levels(heights, self.low, self.high), -anywhere, anywhere)

    @property
    def reads_level(self) -> bool:
        has_room = self.entering[0] < self.entering[1]
        return has_room and any(cuts.slopes[:, LEVEL].any() for cuts in (self._costs, self._limits))

    def limited_moves(self, prices: Array, cells: int, *, for_bound: bool) -> Moves:
        """Each with its floor and its ceiling, which are right to about one of so many cells of the level."""
        whole = self.moves(prices)
        if not len(self.rows) or not self.reads_level:
            return whole
        moves = self.low[:, None] + (self.high - self.low)[:, None] * np.linspace(0, 1, cells + 1)
        excess, slopes, is_cost = self._excess(moves)
        worst = (excess + np.maximum(*(slopes * end for end in self.entering))[:, None, None])[is_cost]
        dearest = worst.max(axis=(0, 2), initial=0)
        shares = np.append(0, np.geomspace(LOWEST_RUNG, 1, max(cells // 4, 4)))
        rungs = dearest[:, None] * (shares if dearest.max() > TOLERANCE else shares[:1])
        # A bound lets a level go as far as the next rung, for the price of this one.
        allowed = np.concatenate([rungs[:, 1:], dearest[:, None]], axis=1) if for_bound else rungs
        end = np.minimum if for_bound else np.maximum
        over = (
            end(excess[..., :-1], excess[..., 1:])[:, :, None] - (is_cost[:, None, None] * allowed)[..., None]
        )
        floor, ceiling = self._limits_on_level(over, slopes)  # by row, rung and range
        first, last = np.broadcast_arrays(moves[:, None, :-1], moves[:, None, 1:], floor)[:2]
        floor[floor <= np.maximum(self.entering[0], self.store.lowest[self.t] - last)] = -inf
        ceiling[ceiling >= np.minimum(self.entering[1], self.store.highest[self.t] - first)] = inf
        is_useful = (floor <= np.minimum(ceiling, self.entering[1]) + TOLERANCE) & (
            ceiling >= self.entering[0] - TOLERANCE
        )
        is_useful[:, 1:] &= (floor[:, 1:] < floor[:, :-1]) | (ceiling[:, 1:] > ceiling[:, :-1])
        # Neighbouring ranges whose limits lie in the same cells become one.
        cell = (self.entering[1] - self.entering[0]) / (4 * cells)
        marks = np.array([np.floor(floor / cell), np.floor(ceiling / cell), is_useful])
        is_first = np.ones(floor.shape, dtype=bool)
        is_first[..., 1:] = (marks[..., 1:] != marks[..., :-1]).any(axis=0)
        firsts = np.flatnonzero(is_first)
        kept = is_useful.ravel()[firsts]
        row, rung, _ = np.unravel_index(firsts[kept], floor.shape)
        low, high, floor, ceiling = (
            joined.reduceat(values.ravel(), firsts)[kept]
            for joined, values in ((np.minimum, first), (np.maximum, last), (end, floor), (end, -ceiling))
        )
        levels = whole.levels.take(row).within(prices, low, high).dearer_by(rungs[row, rung])
        return Moves(self.rows[row], levels, floor, -ceiling)

    def least_between(self, low: Array, high: Array, price: float) -> tuple[Array, Array, Array]:
        """By row and range of moves: the least cost with the move paid `price`, a floor and a ceiling."""
        low, high = np.maximum(low, self.low[:, None]), np.minimum(high, self.high[:, None])
        cost, floor, ceiling = (
            np.where(low > high, inf, -inf),
            np.full(low.shape, -inf),
            np.full(low.shape, inf),
        )
        slopes = self._costs.slopes[:, MOVE] - price
        for slope in np.unique(slopes).tolist():
            at_rest = self._at_rest[slopes == slope].max(axis=0)[:, None]
            np.maximum(cost, at_rest + slope * (low if slope > 0 else high), out=cost)
        own = self._limits.take(np.flatnonzero(self._limits.slopes[:, LEVEL]))
        at_rest = product(own.slopes[:, :MOVE], self._steps) + own.constant[:, None]
        for missed, (slope, per_level) in zip(at_rest, own.slopes[:, MOVE:].tolist(), strict=True):
            edge = (missed[:, None] + slope * (low if slope > 0 else high)) / -per_level
            np.maximum(floor, edge, out=floor) if per_level < 0 else np.minimum(ceiling, edge, out=ceiling)
        return cost, floor, ceiling

    def free_levels(self, moves: Array) -> tuple[Array, Array]:
        """The floor and the ceiling within which the level costs nothing, for moves by row and number."""
        floor, ceiling = self._limits_on_level(*self._excess(moves)[:2])
        lowest, highest = self.store.lowest[self.t] - moves, self.store.highest[self.t] - moves
        return np.maximum(np.maximum(floor, lowest), self.entering[0]), np.minimum(
            np.minimum(ceiling, highest), self.entering[1]
        )

    def _excess(self, moves: Array) -> tuple[Array, Array, Mask]:
        """Of the cuts that read the level: by how much each is too high at a level of 0, by cut, row and
        move; its slope in the level; and whether it is a cost."""
        cost = (self._at_rest[..., None] + self._costs.slopes[:, MOVE, None, None] * moves).max(axis=0)
        parts = []
        for cuts, is_cost in ((self._costs, True), (self._limits, False)):
            own = cuts.take(np.flatnonzero(cuts.slopes[:, LEVEL]))
            at_rest = product(own.slopes[:, :MOVE], self._steps) + own.constant[:, None]
            excess = at_rest[..., None] + own.slopes[:, MOVE, None, None] * moves - is_cost * cost
            parts.append((excess, own.slopes[:, LEVEL], np.full(len(excess), is_cost)))
        excess, slopes, are_costs = map(np.concatenate, zip(*parts, strict=True))
        return excess, slopes, are_costs

    def _limits_on_level(self, excess: Array, slopes: Array) -> tuple[Array, Array]:
        edges = -(excess.T / slopes).T
        return edges[slopes < 0].max(axis=0, initial=-inf), edges[slopes > 0].min(axis=0, initial=inf)

    def _at_best_level(self, cuts: Cuts, steps: Array) -> Array:
        per_level = cuts.slopes[:, LEVEL]
        constant = cuts.constant + np.minimum(per_level * self.entering[0], per_level * self.entering[1])
        return np.asarray(product(cuts.slopes[:, :MOVE], steps) + constant[:, None])


def vertices(at_rest: Array, slopes: Array, low: Array, high: Array) -> tuple[IntArray, Array, Array]:
    """The ends and the kinks of each row's highest cut: the row, the move, and the cost.

    `at_rest` is by cut and row. The cuts at two known points meet between them. Either that is a kink, or a
    third cut is higher there.
    """
    at_rest, place = at_rest.T.copy(), np.arange(len(low))
    found, sides = [], []
    for end in (low, high):
        sides.append(cut := (at_rest + end[:, None] * slopes).argmax(axis=1))
        found.append((place, end, at_rest[place, cut] + end * slopes[cut]))
    left, right = sides
    for halvings_left in reversed(range(MOST_HALVINGS)):
        is_bent = slopes[right] > slopes[left]
        place, left, right = place[is_bent], left[is_bent], right[is_bent]
        if not len(place):
            break
        move = (at_rest[place, left] - at_rest[place, right]) / (slopes[right] - slopes[left])
        move = np.minimum(np.maximum(move, low[place]), high[place])
        cost = at_rest[place, left] + move * slopes[left]
        values = at_rest[place] + move[:, None] * slopes
        top = values.argmax(axis=1)
        is_kink = (values[np.arange(len(top)), top] <= cost + 1e-11 * np.abs(cost)) | (not halvings_left)
        found.append((place[is_kink], move[is_kink], cost[is_kink]))
        place, left, right, top = (values[~is_kink] for values in (place, left, right, top))
        place, left, right = (np.concatenate(pair) for pair in ((place, place), (left, top), (top, right)))
    place, move, cost = map(np.concatenate, zip(*found, strict=True))
    return place, move, cost


def _finite(cuts: Cuts) -> Cuts:
    return cuts if cuts.constant.min(initial=0) > -inf else cuts.take(np.flatnonzero(cuts.constant > -inf))
