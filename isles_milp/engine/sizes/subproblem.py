"""Some periods of the linear relaxation, at given sizes."""

from math import inf
from typing import NamedTuple

import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.budget import Countdown
from isles_milp.engine.states.problem import Array, IntArray
from isles_milp.engine.states.rows import SparseRows
from isles_milp.errors import NO_SCHEDULE, Infeasible


class Solved(NamedTuple):
    cost: float
    slopes: Array  # of that cost, by size
    values: Array  # by column of the subproblem
    sizes: Array  # those that it was given, unless it had to miss them
    duals: Array  # by row of the subproblem


class Subproblem:
    """`own` has the entries of its rows, and `columns` are its own, which `sizes` are not.

    Sizes at which it has no solution are missed at a `penalty` for each unit, so that all sizes have a cost.
    """

    def __init__(self, own: SparseRows, columns: IntArray, sizes: IntArray, penalty: float) -> None:
        self.columns, self.rows, count = columns, np.unique(own.row), len(sizes)
        self._ranges = own.lower[sizes], own.upper[sizes]
        self._sizes = len(columns) + np.arange(count, dtype=np.int32)
        self._links = len(self.rows) + np.arange(count, dtype=np.int32)
        own, zeros = own.cut_out(self.rows, np.append(columns, sizes)), np.zeros(count)
        cost = np.append(np.zeros(len(own.lower)), np.full(2 * count, penalty))
        own, misses = own.with_columns(np.zeros(2 * count), np.full(2 * count, inf))
        # size + short − over = the size that is given
        row, entry = np.tile(np.arange(count), 3), np.repeat([1.0, 1.0, -1.0], count)
        self._highs = own.with_rows(row, np.append(self._sizes, misses), entry, zeros, zeros).in_highs(cost)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex is quick to start again

    def solve(self, sizes: Array, cost: Array, budget: Countdown) -> Solved | None:
        """`cost` is by column of the model. None if time is up, or the cost has no least value."""
        highs, count = self._highs, len(self.columns)
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), cost[self.columns])
        highs.changeRowsBounds(len(sizes), self._links, sizes, sizes)
        # A size that is held by its bounds stays out of the basis, which is far quicker than by its row.
        for ends in ((sizes, sizes), self._ranges):
            highs.changeColsBounds(len(sizes), self._sizes, *ends)
            if (status := engine.run(highs, budget.left)) != engine.Status.kInfeasible:
                break
        if status == engine.Status.kInfeasible:
            raise Infeasible(NO_SCHEDULE)
        if status != engine.Status.kOptimal:
            return None
        solved = highs.getSolution()
        duals, slopes = np.split(np.array(solved.row_dual), [len(self.rows)])
        if ends is not self._ranges:
            slopes += np.array(solved.col_dual)[self._sizes]
        values = np.array(solved.col_value)
        return Solved(highs.getObjectiveValue(), slopes, values[:count], values[self._sizes], duals)
