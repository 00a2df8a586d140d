"""What costs nothing, such as reserve beyond what the rules ask, a solver leaves anywhere."""

from collections.abc import Sequence
from math import inf

import numpy as np

from isles_milp.blocks.lazy import FreeVariable
from isles_milp.engine import highs as engine
from isles_milp.engine.matrix import Matrix
from isles_milp.system.values import Array

SECONDS = 5.0
# Going over what is wanted counts for far more than falling short of it elsewhere.
EXCESS_WEIGHT = 1000.0


def settled(matrix: Matrix, values: Array, free: Sequence[FreeVariable], costs: Sequence[Array]) -> Array:
    """The same schedule, at the same `costs`, with each free variable as near as can be to `wanted`."""
    free = [one for one in free if not one.variable.fixed]
    if matrix.nonlinear or not free:
        return values
    columns, wanted = matrix.columns(one.variable for one in free), np.array([one.wanted for one in free])
    highs, every = engine.load(matrix), np.arange(len(values))
    lower, upper = values.copy(), values.copy()
    lower[columns] = np.minimum(matrix.lower[columns], values[columns])
    upper[columns] = np.maximum(matrix.upper[columns], values[columns])
    highs.changeColsBounds(len(values), every, lower, upper)
    highs.changeColsCost(len(values), every, -np.isin(every, columns).astype(float))
    # A row that these columns are not in has nothing to add, and may be one that the dispatch set aside.
    idle = np.setdiff1d(np.arange(len(matrix.row_lower)), matrix.rows_with(columns))
    highs.deleteRows(len(idle), idle)
    for cost in costs:
        if len(priced := columns[cost[columns] != 0]):
            spent = cost[priced] @ values[priced]
            highs.addRow(spent, spent, len(priced), priced, cost[priced])
    for column, most in zip(columns[wanted < inf], wanted[wanted < inf], strict=True):
        highs.addCol(EXCESS_WEIGHT, 0, inf, 0, [], [])
        highs.addRow(-inf, most, 2, [column, highs.getNumCol() - 1], [1, -1])
    if engine.run(highs, SECONDS) != engine.Status.kOptimal:
        return values
    return engine.solution(highs, matrix)[: len(values)]
