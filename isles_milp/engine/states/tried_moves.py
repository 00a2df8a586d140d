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
    store, steps, choices = fleet.store, fleet.steps.of(counts), counts.shape[1]
    costs, limits = fleet.oracle.cuts_in(periods)
    entering, (least, most) = store.entering(periods), store.moving(periods)
    if not np.isfinite(costs.constant.max(axis=1, initial=-inf)).all():
        raise NoBoundError

    def at_rest(cuts: Cuts) -> tuple[Array, Array]:
        """By period, choice and cut, with no move: at a level of 0, and at the best level."""
        heights = np.maximum(cuts.constant, -1e30)[:, None] + (cuts.slopes[:, :MOVE] @ steps).T
        return heights, heights + np.minimum(*(np.outer(end, cuts.slopes[:, LEVEL]) for end in entering))[
            :, None
        ]

    (heights, best), (missed, least_missed) = at_rest(costs), at_rest(limits)
    slope = limits.slopes[:, MOVE]
    edges = -least_missed / np.where(slope == 0, 1, slope)
    low = np.maximum(edges[..., slope < 0].max(axis=2, initial=-inf), least[:, None])
    high = np.minimum(edges[..., slope > 0].min(axis=2, initial=inf), most[:, None])
    miss = np.maximum(low - high, least_missed[..., slope == 0].max(axis=2, initial=0))
    is_barred = (counts < fleet.least[periods, :, None]) | (counts > fleet.most[periods, :, None])
    miss[is_barred.any(axis=1)] = 1e6
    t, choice = np.nonzero(miss <= miss.min(axis=1, keepdims=True) + TOLERANCE)
    low, high = np.clip(np.sort([low[t, choice], high[t, choice]], axis=0), least[t], most[t])

    slopes, best = _highest_by_slope(costs.slopes[:, MOVE], best[t, choice].T)
    kinked, kinks, _ = vertices(best, slopes, low, high)
    first, count = np.ceil(low / cell), (np.floor(high / cell) - np.ceil(low / cell) + 1).astype(np.int64)
    whole = np.arange(len(low)).repeat(count)
    row = np.append(kinked, whole)
    move = np.append(kinks, cell * (np.arange(len(whole)) + (first - count.cumsum() + count)[whole]))
    order = np.argsort(row, kind="stable")
    row, move = row[order], move[order]
    t, choice = t[row], choice[row]

    cost = (best[:, row] + slopes[:, None] * move).max(axis=0)
    lines, by_level = [cost[None]], [np.zeros(1)]
    for cuts, at_zero, is_limit in ((costs, heights, False), (limits, missed, True)):
        own = np.flatnonzero(cuts.slopes[:, LEVEL])
        line = at_zero[..., own].reshape(len(periods) * choices, -1).T[:, t * choices + choice]
        line, per_level = line + cuts.slopes[own, MOVE, None] * move, cuts.slopes[own, LEVEL]
        if is_limit:
            line, per_level = cost + penalty * line / np.abs(per_level)[:, None], penalty * np.sign(per_level)
        per_level, line = _highest_by_slope(per_level, line)
        lines.append(line)
        by_level.append(per_level)
    every_line = np.concatenate(lines) + penalty * np.where(miss > TOLERANCE, miss, 0)[t, choice]
    ends, slopes = np.searchsorted(t, np.arange(len(periods) + 1)).tolist(), np.concatenate(by_level)
    return [TriedMoves(choice[a:b], move[a:b], every_line[:, a:b], slopes) for a, b in pairwise(ends)]


def _highest_by_slope(slopes: Array, heights: Array) -> tuple[Array, Array]:
    """Of lines with one slope, only the highest matters. `heights` is by line and row."""
    order = np.argsort(slopes)
    firsts = np.flatnonzero(np.diff(slopes[order], prepend=-inf) > 1e-9 * np.abs(slopes[order]))
    groups = np.split(order, firsts)[1:]
    return slopes[order[firsts]], np.array([heights[own].max(axis=0) for own in groups]).reshape(
        -1, heights.shape[1]
    )
