"""The linear relaxation of a long horizon with open sizes, by Kelley's cutting planes on the sizes.

A size is in the rows of every period, and such a column makes the simplex method's time grow far faster than
the horizon. With the sizes held at p it does not, and each further p is a warm start. So this solves

    g(p) = the least of   cost + price·Σ|size − p|

which is convex, is finite even where p has no schedule, and has the relaxation's own least value. The dual of
the row that holds a size is a slope of g, so each p gives a plane under g. The lowest point on the planes so
far is a bound, and the next p.
"""

from math import inf
from typing import NamedTuple

import highspy
import numpy as np
from pyomo.core import Block, Constraint, NonNegativeReals, Var

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import blocks_of
from isles_milp.engine import highs as engine
from isles_milp.engine.budget import Countdown
from isles_milp.engine.parts import Parts
from isles_milp.engine.shortcuts import exact_matrix
from isles_milp.errors import NoSchedule
from isles_milp.model.ports import CaseModel, connect
from isles_milp.system.sizing import open_sizes
from isles_milp.system.values import Array

MOST_PLANES = 200
GAP = 1e-5
STRAYING = 1000  # the price of a size away from p, against the dearest thing in the model


class Relaxed(NamedTuple):
    bound: float
    sizes: list[float]  # in the order of `open_sizes`
    is_solved: bool  # if not, the bound is weaker than the relaxation's


def relax(model: CaseModel, budget: Countdown) -> Relaxed | None:
    """None if it has no optimum, or no time for one plane. It adds to the model, which should be sealed."""
    blocks = {block.asset.name: block for block in blocks_of(model, AssetBlock)}
    sizes = [blocks[one.asset].size[one.key] for one in open_sizes(model.case)]
    model.trial = trial = Block(concrete=True)
    trial.off = Var(range(len(sizes)), (1, -1), domain=NonNegativeReals)
    trial.held = Constraint(range(len(sizes)), rule=lambda b, k: sizes[k] + b.off[k, 1] - b.off[k, -1] == 0)
    matrix = exact_matrix(model, lambda: connect(model))
    if matrix.nonlinear:
        return None
    parts, columns, rows = Parts(model, matrix), matrix.columns(sizes), matrix.rows(trial.held.values())
    matrix.cost[matrix.columns(trial.off.values())] = STRAYING * max(np.abs(matrix.cost).max(), 1)
    highs, planes = engine.load(matrix), _Planes(matrix.lower[columns], matrix.upper[columns])
    highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex, which a warm start need not set up
    highs.cbSimplexInterrupt.subscribe(lambda event: budget.interrupted and event.interrupt())
    point, least, found = (matrix.lower[columns] + matrix.upper[columns]) / 2, inf, None
    for _ in range(MOST_PLANES):
        for row, size in zip(rows.tolist(), point.tolist(), strict=True):
            highs.changeRowBounds(row, size, size)
        if engine.run(highs, budget.left) != engine.Status.kOptimal:
            break
        values, known = engine.solution(highs, matrix), len(matrix.row_lower)
        cost = matrix.objective(values)
        planes.add(point, cost, np.array(highs.getSolution().row_dual)[rows])
        bound, point = planes.lowest()
        if _tighten(parts, values, cost):  # the planes stay under g, which only rises
            engine.add_new_rows(highs, matrix, known)
            cost = inf
        best = values[columns].tolist() if found is None or cost <= least else found.sizes
        least = min(least, cost)
        found = Relaxed(bound, best, least - bound <= GAP * max(abs(bound), 1))
        if found.is_solved:
            break
    return found


def _tighten(parts: Parts, values: Array, cost: float) -> bool:
    grew, squares = parts.add_broken_rows(values), parts.squares
    tolerance, convex = squares.tolerance(100 * GAP, cost), squares.price > 0
    if squares.understated(values)[convex].sum() > tolerance * len(convex):
        grew |= parts.refine_squares(values, tolerance, convex_only=True)
    return grew


class _Planes:
    """The least height over a box of sizes, on or above each plane."""

    def __init__(self, low: Array, high: Array) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.addVars(len(low) + 1, np.append(low, -inf), np.append(high, inf))
        self._highs.changeColCost(len(low), 1.0)

    def add(self, point: Array, height: float, slopes: Array) -> None:
        count = len(point) + 1
        self._highs.addRow(height - slopes @ point, inf, count, np.arange(count), np.append(-slopes, 1.0))

    def lowest(self) -> tuple[float, Array]:
        if (status := engine.run(self._highs, inf)) != engine.Status.kOptimal:
            raise NoSchedule(f"HiGHS failed on the planes of the sizes' relaxation, with the status {status}")
        *point, height = self._highs.getSolution().col_value
        return height, np.array(point)
