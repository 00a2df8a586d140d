"""The moves of the store that a `Policy` tries, with their costs, for many periods at once."""

from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from isles_milp.engine.states.cuts import LEVEL, MOVE, Cuts
from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.moves import vertices
from isles_milp.engine.states.oracle import NoBoundError
from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray

BARRED = 1e6  # the miss of counts that a period does not allow


class TriedMoves(NamedTuple):
    """Those of one period, sorted by choice. From a level x, a move costs the highest of its lines at x."""

    choice: IntArray
    move: Array
    lines: Array  # by line and move: its height at a level of 0
    slopes: Array  # by line


def tried_moves(
    fleet: Fleet, counts: IntArray, periods: IntArray, cell: float, penalty: float
) -> list[TriedMoves]:
    """For periods that share a programme: each kink of a choice's cost, and each whole number of cells.

    Where no choice can serve a period, or the level is too low or high for a move, the miss costs `penalty`.
    """
    steps, (costs, limits) = fleet.steps.of(counts), fleet.oracle.cuts_in(periods)
    if not np.isfinite(costs.constant.max(axis=1, initial=-inf)).all():
        raise NoBoundError

    def at_rest(cuts: Cuts) -> tuple[Array, Array]:
        """By period, choice and cut, with no move: at a level of 0, and at the best level."""
        heights = np.maximum(cuts.constant, -1e30)[:, None] + (cuts.slopes[:, :MOVE] @ steps).T
        ends = (np.outer(end, cuts.slopes[:, LEVEL]) for end in fleet.store.entering(periods))
        return heights, heights + np.minimum(*ends)[:, None]

    (heights, at_best_level), (missed, least_missed) = at_rest(costs), at_rest(limits)
    low, high, miss = _ranges(fleet, counts, periods, limits.slopes[:, MOVE], least_missed)
    t, choice = np.nonzero(miss <= miss.min(axis=1, keepdims=True) + TOLERANCE)
    slopes, best = _highest_by_slope(costs.slopes[:, MOVE], at_best_level[t, choice].T)
    row, move = _kinks_and_cells(best, slopes, low[t, choice], high[t, choice], cell)
    t, choice, cost = t[row], choice[row], (best[:, row] + slopes[:, None] * move).max(axis=0)

    lines, by_level = [cost[None]], [np.zeros(1)]
    for cuts, at_zero in ((costs, heights), (limits, missed)):
        own = np.flatnonzero(cuts.slopes[:, LEVEL])
        line = at_zero[..., own].transpose(2, 0, 1)[:, t, choice] + cuts.slopes[own, MOVE, None] * move
        per_level = cuts.slopes[own, LEVEL]
        if cuts is limits:
            line, per_level = cost + penalty * line / np.abs(per_level)[:, None], penalty * np.sign(per_level)
        per_level, line = _highest_by_slope(per_level, line)
        lines.append(line)
        by_level.append(per_level)
    every_line = np.concatenate(lines) + penalty * np.where(miss > TOLERANCE, miss, 0)[t, choice]
    ends, slopes = np.searchsorted(t, np.arange(len(periods) + 1)).tolist(), np.concatenate(by_level)
    return [TriedMoves(choice[a:b], move[a:b], every_line[:, a:b], slopes) for a, b in pairwise(ends)]


def _ranges(
    fleet: Fleet, counts: IntArray, periods: IntArray, slopes: Array, missed: Array
) -> tuple[Array, Array, Array]:
    """By period and choice: the least and the most move, and by how much it fails to have any."""
    least, most = (end[:, None] for end in fleet.store.moving(periods))
    edges = -missed / np.where(slopes == 0, 1, slopes)
    low = np.maximum(edges[..., slopes < 0].max(axis=2, initial=-inf), least)
    high = np.minimum(edges[..., slopes > 0].min(axis=2, initial=inf), most)
    miss = np.maximum(low - high, missed[..., slopes == 0].max(axis=2, initial=0))
    is_barred = (counts < fleet.least[periods, :, None]) | (counts > fleet.most[periods, :, None])
    low, high = np.clip(np.sort([low, high], axis=0), least, most)
    return low, high, np.where(is_barred.any(axis=1), BARRED, miss)


def _kinks_and_cells(
    at_rest: Array, slopes: Array, low: Array, high: Array, cell: float
) -> tuple[IntArray, Array]:
    """Each move with its row, sorted by row."""
    kinked, kinks, _ = vertices(at_rest, slopes, low, high)
    first = np.ceil(low / cell)
    count = (np.floor(high / cell) - first + 1).astype(np.int64)
    whole = np.arange(len(low)).repeat(count)
    cells = np.arange(len(whole)) + (first - count.cumsum() + count)[whole]
    order = np.argsort(row := np.append(kinked, whole), kind="stable")
    return row[order], np.append(kinks, cell * cells)[order]


def _highest_by_slope(slopes: Array, heights: Array) -> tuple[Array, Array]:
    """Of lines with one slope, only the highest matters. `heights` is by line and row."""
    order = np.argsort(slopes)
    firsts = np.flatnonzero(np.diff(slopes[order], prepend=-inf) > 1e-9 * np.abs(slopes[order]))
    highest = [heights[own].max(axis=0) for own in np.split(order, firsts)[1:]]
    return slopes[order[firsts]], np.reshape(highest, (-1, heights.shape[1]))
