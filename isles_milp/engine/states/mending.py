"""What to do with a path over a long horizon that may break the rows which its pass has only priced."""

from typing import NamedTuple

import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.states.decomposition import Decomposition, least_of
from isles_milp.engine.states.judge import Judge
from isles_milp.engine.states.policy import Policy
from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray

MOST_MENDED = 0.25  # the share of the horizon that the solver may mend
MARGIN = 4  # periods on either side of a broken row
MOST_TURNS, TURNS_APART = 3, 1 / 200  # that are dispatched, and the share of all turns between two


class PricedPath(NamedTuple):
    """A path's dispatch with the limits that join periods left out, and paid for at their prices."""

    counts: IntArray
    values: Array
    cost: float


def priced_path(
    judge: Judge, decomposition: Decomposition, prices: Array, policy: Policy
) -> PricedPath | None:
    matrix, rows, joining = judge.search.matrix, judge.layout.rows, decomposition.joining
    is_priced = decomposition.is_long | (joining.row_lower < joining.row_upper)
    priced = np.unique(joining.row[is_priced[joining.row] & (joining.row < len(matrix.row_lower))])
    prices = prices[: len(rows.row_lower)] * np.isin(np.arange(len(rows.row_lower)), priced)
    cost, highs = rows.priced(matrix.cost[: len(rows.lower)], prices), engine.load(matrix)
    highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
    box = judge.box(policy.path, policy.path)
    highs.changeColsBounds(len(box.columns), *box)
    if not policy.transitions.has_timers:
        timed = np.concatenate([axis.rows for axis in decomposition.axes])
        priced = np.union1d(priced, timed[matrix.row_lower[timed] < matrix.row_upper[timed]])
    highs.deleteRows(len(priced), priced.astype(np.int32))
    if engine.run(highs, judge.search.budget.left) != engine.Status.kOptimal:
        return None
    constant = least_of(prices, rows.row_lower, rows.row_upper)
    return PricedPath(policy.path, engine.solution(highs, matrix), highs.getObjectiveValue() + constant)


def mend(judge: Judge, path: PricedPath) -> None:
    """Let the solver choose the counts around the rows that the path breaks."""
    matrix, period = judge.search.matrix, judge.search.periods.of_column
    columns = matrix.entry_columns[~matrix.obeyed(path.values, TOLERANCE)[matrix.entry_rows()]]
    around = np.add.outer(np.unique(period[columns[columns < len(period)]]), np.arange(-MARGIN, MARGIN + 1))
    is_free = np.isin(np.arange(path.counts.shape[1]), around)
    if 0 < is_free.mean() <= MOST_MENDED:
        least, most = (
            np.where(is_free, ends[judge.on], path.counts) for ends in (matrix.lower, matrix.upper)
        )
        judge.try_counts(least, most, or_nearby=False)


def splice(judge: Judge, decomposition: Decomposition, breaking: PricedPath, obeying: PricedPath) -> None:
    """Follow a path that breaks a long row for as long as a turn to the other one still obeys it.

    Where many periods are tied, no price gives a path that ends near the row's limit.
    """
    long = judge.layout.rows.only(decomposition.is_long[judge.layout.rows.row])
    used, row = np.unique(long.row, return_inverse=True)
    first, second = (long.entry * path.values[long.column] for path in (breaking, obeying))
    added = np.zeros((breaking.counts.shape[1], len(used)))
    np.add.at(added, (judge.search.periods.of_column[long.column], row), first - second)
    sums = long.total(second)[used] + added.cumsum(axis=0)
    missed = np.abs(sums - np.clip(sums, long.row_lower[used], long.row_upper[used])).max(axis=1)
    turns = np.flatnonzero((missed <= TOLERANCE) & (breaking.counts == obeying.counts).all(axis=0))
    for t in turns[:: -max(int(TURNS_APART * len(turns)), 1)][:MOST_TURNS].tolist():
        before, counts = judge.best_cost, np.hstack([breaking.counts[:, :t], obeying.counts[:, t:]])
        judge.try_counts(counts, counts, or_nearby=False)
        if judge.best_cost < before or judge.should_stop():
            return
