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
from isles_milp.engine.sizes.master import Master, Proposal
from isles_milp.engine.sizes.split import Split
from isles_milp.engine.states.decomposition import least_of
from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray
from isles_milp.engine.states.rows import rows_of
from isles_milp.errors import Infeasible

log = logging.getLogger("isles_milp.search")

MOST_ROUNDS, PATIENCE = 100, 6  # and those in a row that may gain nothing
STRAYING = 1000  # the penalty for missing a size, against the dearest thing in the model
STEP = 0.5  # how far the sizes go toward the master's, whose first proposals are wild
SQUARES_GAP = 1e-3
FINEST_PUSH = 0.01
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
        self._dearest, long = dearest + abs(dearest) / 100 + 1, split.long_rows
        spread = long.total(np.nan_to_num(long.reach[1] - long.reach[0], posinf=0))
        self._first_price, self._prices = max(money, 1) / np.maximum(spread, 1), np.zeros(len(spread))

    def rounds(self, gap: float, budget: Countdown, box: Box | None = None) -> Iterator[Proposal]:
        """Yields the master's optimum within `box` as it rises. It goes on from `point`."""
        long, integers, bounds = self.split.long_rows, self.master.integers, deque([-inf], maxlen=PATIENCE)
        push, side, step = np.full(len(self._prices), 0.1 if box else 1.0), 0 * self._prices, STEP
        for _ in range(MOST_ROUNDS):
            if not (found := self._solve(budget)) or not (lowest := self.master.lowest(box)):
                return
            if lowest.bound > self._dearest:
                raise Infeasible("no schedule obeys every rule of the case")
            values, duals = found
            cost, duals[self.split.master_rows] = self.parts.matrix.objective(values), lowest.duals
            self.relaxation = Relaxation(self.parts, values, 0 * values, lowest.bound, duals)
            self.visited.append((cost, self.point))
            log.debug("  relaxation: bound %.2f, and %.2f at %s", lowest.bound, cost, self.point.round(3))
            yield lowest
            # The master knows no price beyond those tried, so each is pushed to the side that its row missed.
            missed, price = self._missed(values), np.where(duals != 0, np.abs(duals), self._first_price)
            push = np.clip(push * np.where(missed * side < 0, 0.5, 1.2), FINEST_PUSH, 1)
            side = np.sign(missed) * (np.abs(missed) > TOLERANCE)
            self._prices = long.allowed(duals + side * push * price / (1 + push * (side * duals < 0)))
            doubt = abs(cost + duals @ missed - lowest.bound) + (push * price) @ np.abs(missed)
            close = gap * max(abs(cost), 1)
            if doubt <= close or bounds[0] + close / 4 >= lowest.bound > -inf:
                return
            is_whole = np.allclose(self.point[integers], lowest.values[integers])
            step = 1.0 if bounds[-1] + close >= lowest.bound else STEP if is_whole else min(1.2 * step, 1.0)
            bounds.append(lowest.bound)
            self.point = self.point + step * (lowest.values[: len(self.point)] - self.point)

    def _solve(self, budget: Countdown) -> tuple[Array, Array] | None:
        """Gives the master a cut from each subproblem, and returns the values and the duals."""
        split, point = self.split, self.point
        cost = split.long_rows.priced(self.parts.matrix.cost, self._prices)
        values, duals = np.zeros(len(cost)), np.zeros(len(self._prices))
        values[split.shared], sizes = point, np.searchsorted(split.shared, split.sizes)
        for k, subproblem in enumerate(self._subproblems):
            if budget.is_spent or not (solved := subproblem.solve(point[sizes], cost, budget)):
                return None
            parts = np.flatnonzero(split.part_of == k)
            slopes = np.append(solved.slopes, self._prices[split.part_row[parts]])
            columns, at = np.append(sizes, len(point) + parts), np.pad(point[sizes], (0, len(parts)))
            self.master.add_cut(k, solved.cost, columns, slopes, at)
            values[subproblem.columns], duals[subproblem.rows] = solved.values, solved.duals
            values[split.sizes] = np.maximum(values[split.sizes], solved.sizes)
        return values, duals

    def _missed(self, values: Array) -> Array:
        """What each long row's sum lacks to its limit. One that has a price should be right at it."""
        long, prices = self.split.long_rows, self._prices
        sums = long.total(long.entry * values[long.column])
        limit = np.select(
            [prices > 0, prices < 0],
            [long.row_lower, long.row_upper],
            np.clip(sums, long.row_lower, long.row_upper),
        )
        return np.asarray((limit - sums) * (long.total(np.abs(long.entry)) > 0))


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
