"""A unit that costs nothing to keep on is left on by a solver, or not. Here it goes off where it can."""

from math import inf, isclose

import numpy as np

from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import Declares, Idle, LazyRows
from isles_milp.blocks.square import squares_stated
from isles_milp.engine import highs as engine
from isles_milp.engine.matrix import Indices, Matrix
from isles_milp.model.ports import CaseModel
from isles_milp.system.values import Array

SECONDS, MOST_NODES, MOST_PASSES = 10.0, 50, 10
CHANGE_WEIGHT = 1e-3  # of a start or a stop, against a period on


def stop_idle_units(model: CaseModel, *, goes_on: bool) -> None:
    """The solved model keeps every output and its cost, and obeys every row. Failing that, nothing changes.

    `goes_on` says that another window follows.
    """
    declaring = blocks_of(model, Declares)
    idle = [one for block in declaring for one in block.idle(goes_on)]
    if not idle:
        return
    with squares_stated(model, truly=False):
        matrix = Matrix(model)
        solved, followers = matrix.loaded(), matrix.columns(v for b in declaring for v in b.followers())
        for _ in range(0 if matrix.nonlinear else MOST_PASSES):
            if (values := _fewest_on(matrix, solved, idle, followers)) is None:
                break
            matrix.load(values)
            if not (grown := [block for block in blocks_of(model, LazyRows) if block.refine()]):
                for block in declaring:
                    block.tidy()
                return
            matrix.take_in(grown)
            if len(matrix.cost) > len(solved):
                break
        matrix.load(solved)


def _fewest_on(matrix: Matrix, solved: Array, idle: list[Idle], followers: Indices) -> Array | None:
    lower, upper, weights = solved.copy(), solved.copy(), np.zeros(len(solved))
    own = (v for one in idle for part in (one.on, one.changes, one.reserve, one.others) for v in part)
    free = np.append(followers, matrix.columns(own))
    lower[free], upper[free] = matrix.lower[free], matrix.upper[free]
    integer = matrix.integer & (lower != upper)
    for one in idle:
        on, changes, reserve = map(matrix.columns, (one.on, one.changes, one.reserve))
        lower[on] = np.maximum(lower[on], one.least)
        upper[on], upper[reserve] = solved[on].round(), np.maximum(solved[reserve], lower[reserve])
        # Reserve stays as far as it can, but is no reason to stay on.
        weights[on], weights[changes], weights[reserve] = 1, CHANGE_WEIGHT, -0.1 / one.span
    highs, every = engine.load(matrix, integer), np.arange(len(solved))
    highs.changeColsBounds(len(every), every, lower, upper)
    highs.changeColsCost(len(every), every, weights)
    moving = np.flatnonzero(lower != upper)
    # A row that these columns are not in may be one that the dispatch set aside.
    others = np.setdiff1d(np.arange(len(matrix.row_lower)), matrix.rows_with(moving))
    highs.deleteRows(len(others), others)
    priced = moving[matrix.cost[moving] != 0]
    spent = matrix.cost[priced] @ solved[priced]
    highs.addRow(-inf, spent, len(priced), priced, matrix.cost[priced])
    highs.setOptionValue("mip_max_nodes", MOST_NODES)
    highs.setOptionValue("mip_rel_gap", 0.0)
    engine.run(highs, SECONDS)
    if not highs.getSolution().value_valid:
        return None
    values = engine.solution(highs, matrix)
    values[integer] = values[integer].round()
    is_as_dear = isclose(matrix.cost[priced] @ values[priced], spent, rel_tol=1e-9, abs_tol=1e-7)
    is_fewer = (values - solved)[weights == 1].sum() < -0.5
    return (
        values if is_as_dear and is_fewer and matrix.admits(values, 1e-6, matrix.rows_with(moving)) else None
    )
