"""The linear relaxation of a long horizon with open sizes, by Benders decomposition into subproblems.

The master proposes the sizes, and a price for each long row, such as a yearly cap on fuel. Each subproblem
answers with a cut in the sizes and in its part of those rows. Sizes that come in steps stay whole numbers.
"""

import logging
from collections import deque
from collections.abc import Iterator
from math import inf

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.budget import Countdown
from isles_milp.engine.parts import Parts
from isles_milp.engine.periods import Periods
from isles_milp.engine.relaxation import Relaxation
from isles_milp.engine.sizes.long_rows import LongRowPrices
from isles_milp.engine.sizes.master import Master, Proposal
from isles_milp.engine.sizes.split import Split
from isles_milp.engine.states.decomposition import least_of
from isles_milp.engine.states.problem import Array, IntArray
from isles_milp.engine.states.rows import rows_of
from isles_milp.errors import NO_SCHEDULE, Infeasible

log = logging.getLogger("isles_milp.search")

MOST_ROUNDS, PATIENCE = 100, 6  # and those in a row that may gain nothing
STRAYING = 1000  # the penalty for missing a size, against the dearest thing in the model
STEP = 0.5  # how far the sizes go toward the master's, whose first proposals are wild
SQUARES_GAP = 1e-3
GAP, MOST_RESTARTS = 1e-5, 6


class Benders:
    """`relaxation` has the bound, and the values and duals of the last round. `period` is by column."""

    def __init__(self, parts: Parts, period: IntArray) -> None:
        self.parts, matrix = parts, parts.matrix
        middle = np.nan_to_num([matrix.lower, matrix.upper], posinf=0, neginf=0).mean(axis=0)
        middle, money = np.clip(middle, matrix.lower, matrix.upper), float(np.abs(matrix.cost * middle).sum())
        period = np.pad(period, (0, len(middle) - len(period)), constant_values=-1)
        self.split = split = Split(rows_of(parts, period, parts.squares.tolerance(SQUARES_GAP / 4, money)))
        self.relaxation: Relaxation | None = None
        self.visited: list[tuple[float, Array]] = []  # each round's cost and point
        self.point = np.clip(middle, split.rows.lower, split.rows.upper)[split.shared]
        penalty = STRAYING * max(np.abs(matrix.cost).max(initial=0), 1)
        self._subproblems = [split.subproblem(k, penalty) for k in range(split.count)]
        self.master = Master(split, matrix)
        dearest = matrix.offset - least_of(-matrix.cost, matrix.lower, matrix.upper)  # of any schedule
        self._dearest = dearest + abs(dearest) / 100 + 1
        self._prices = LongRowPrices(split.long_rows, money)
        self._has_range = np.isfinite(split.rows.upper - split.rows.lower)[split.shared]

    def rounds(self, gap: float, budget: Countdown, box: Box | None = None) -> Iterator[Proposal]:
        """Yields the master's optimum within `box` as it rises. It goes on from `point`."""
        integers, bounds, step = self.master.integers, deque([-inf], maxlen=PATIENCE), STEP
        for _ in range(MOST_ROUNDS):
            if not (found := self._solve(budget)) or not (lowest := self.master.lowest(box)):
                return
            if lowest.bound > self._dearest:
                raise Infeasible(NO_SCHEDULE)
            values, duals = found
            cost, duals[self.split.master_rows] = self.parts.matrix.objective(values), lowest.duals
            self.relaxation = Relaxation(self.parts, values, 0 * values, lowest.bound, duals)
            self.visited.append((cost, self.point))
            log.debug("  relaxation: bound %.2f, and %.2f at %s", lowest.bound, cost, self.point.round(3))
            yield lowest
            close = gap * max(abs(cost), 1)
            paid, doubt = self._prices.adjust(values, duals)
            if abs(cost + paid - lowest.bound) + doubt <= close:
                return
            if bounds[0] + close / 4 >= lowest.bound > -inf:
                return
            is_whole = np.allclose(self.point[integers], lowest.values[integers])
            step = 1.0 if bounds[-1] + close >= lowest.bound else STEP if is_whole else min(1.2 * step, 1.0)
            bounds.append(lowest.bound)
            # A cut from very far away would be spoilt by rounding.
            stride = np.where(self._has_range, inf, 1 + 3 * np.abs(self.point))
            self.point = self.point + np.clip(
                step * (lowest.values[: len(stride)] - self.point), -stride, stride
            )

    def _solve(self, budget: Countdown) -> tuple[Array, Array] | None:
        """Gives the master a cut from each subproblem, and returns the values and the duals."""
        split, point, prices = self.split, self.point, self._prices.by_row
        cost = split.long_rows.priced(self.parts.matrix.cost, prices)
        values, duals = np.zeros(len(cost)), np.zeros(len(prices))
        values[split.shared], sizes = point, np.searchsorted(split.shared, split.sizes)
        for k, subproblem in enumerate(self._subproblems):
            if budget.is_spent or not (solved := subproblem.solve(point[sizes], cost, budget)):
                return None
            parts = np.flatnonzero(split.part_of == k)
            slopes = np.append(solved.slopes, prices[split.part_row[parts]])
            columns, at = np.append(sizes, len(point) + parts), np.pad(point[sizes], (0, len(parts)))
            self.master.add_cut(k, solved.cost, columns, slopes, at)
            values[subproblem.columns], duals[subproblem.rows] = solved.values, solved.duals
            values[split.sizes] = np.maximum(values[split.sizes], solved.sizes)
        return values, duals


def solve_decomposed(parts: Parts, budget: Countdown) -> Relaxation | None:
    """With the lazy rows that it breaks. None if the time does not allow one round."""
    period, found = Periods(parts).of_column, None
    for _ in range(MOST_RESTARTS):
        benders = Benders(parts, period)
        for _ in benders.rounds(GAP, budget):
            pass
        found = max(filter(None, [found, benders.relaxation]), key=lambda one: one.bound, default=None)
        if budget.is_spent or not benders.relaxation or not parts.add_broken_rows(benders.relaxation.values):
            break
    return found if found and found.bound > -inf else None
