"""The master problem of the decomposition: what the subproblems share, and cuts below the cost of each."""

from math import inf
from typing import NamedTuple

import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.attempt import Box
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.sizes.split import Split
from isles_milp.engine.states.problem import Array, IntArray

SECONDS = 10.0
FAR = 1e8  # stands in for a missing limit, until the cuts keep the optimum away from it


class Proposal(NamedTuple):
    bound: float
    values: Array  # by column of the master, without the subproblems' costs
    duals: Array  # by row of `rows`, with the whole numbers held


class Master:
    """Its columns are those of `rows`, and then one for the cost of each subproblem."""

    def __init__(self, split: Split, matrix: Matrix) -> None:
        self.rows, self.offset, self._shared = split.for_the_master(), matrix.offset, len(split.shared)
        self.cost = np.pad(matrix.cost[split.shared], (0, len(split.part_row)))
        self.integers = np.flatnonzero(matrix.integer[split.shared]).astype(np.int32)
        free = np.full(split.count, inf)
        self._highs = self.rows.with_columns(-free, free)[0].in_highs(
            np.append(self.cost, np.ones(split.count))
        )
        self._highs.setOptionValue("mip_rel_gap", 0.0)

    def add_cut(self, subproblem: int, cost: float, columns: IntArray, slopes: Array, at: Array) -> None:
        """The subproblem costs at least `cost` + `slopes`·(columns − `at`)."""
        used = slopes != 0
        columns, entries = np.append(columns[used], len(self.cost) + subproblem), np.append(-slopes[used], 1)
        self._highs.addRow(cost - slopes[used] @ at[used], inf, len(columns), columns, entries)

    def lowest(self, box: Box | None = None) -> Proposal | None:
        """The lowest point on the cuts so far, or None if there is none."""
        highs, every, integers = self._highs, np.arange(len(self.cost), dtype=np.int32), self.integers
        lower, upper, far = self.rows.lower, self.rows.upper, np.where(every < self._shared, FAR, inf)
        highs.changeColsBounds(len(every), every, np.maximum(lower, -far), np.minimum(upper, far))
        if box:
            highs.changeColsBounds(len(box.columns), *box)
        bound = inf
        if len(integers):
            highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), dtype=np.uint8))
            status = engine.run(highs, SECONDS)
            bound, values = highs.getInfo().mip_dual_bound, np.array(highs.getSolution().col_value)
            highs.changeColsIntegrality(len(integers), integers, np.zeros(len(integers), dtype=np.uint8))
            if status != engine.Status.kOptimal:
                return None
            highs.changeColsBounds(len(integers), integers, *[values[integers].round()] * 2)
        if engine.run(highs, SECONDS) != engine.Status.kOptimal:
            return None
        solved = highs.getSolution()
        values = np.clip(np.array(solved.col_value)[every], lower, upper)
        bound = -inf if (np.abs(values) > far / 2).any() else bound
        duals = np.array(solved.row_dual)[: len(self.rows.row_lower)]
        return Proposal(min(bound, highs.getObjectiveValue()) + self.offset, values, duals)
