"""Better prices for the rows that span many periods, by the box-step method of Marsten, Hogan and Blankenship
(1975).

Each backward pass gives a path, with its cost and what it puts on those rows. A small linear programme mixes
the paths so far to obey the rows, and its duals, held within a box around the best prices, are the next ones.
"""

from math import inf

import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.states.decomposition import Decomposition
from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.problem import Array, IntArray

FIRST_STEP = 0.1  # of a price
SECONDS = 10.0


class Prices:
    """`best` are the prices, by row, that have given the highest bound. `money` is the gap to be closed."""

    def __init__(self, decomposition: Decomposition, start: Array, money: float) -> None:
        self.decomposition, self.best, self.bound, self._money = decomposition, start, -inf, money
        self.rows = np.flatnonzero(decomposition.is_long)
        self._terms = terms = decomposition.joining.only(decomposition.is_long[decomposition.joining.row])
        self._place = np.searchsorted(self.rows, terms.row)
        self._step = np.empty(0)
        self._highs = highs = engine.silent()
        count = len(self.rows)
        limits = np.append(terms.row_lower[self.rows], 1), np.append(terms.row_upper[self.rows], 1)
        highs.addRows(count + 1, *limits, 0, np.zeros(count + 1, dtype=np.int32), [], [])
        for sign in (1.0, -1.0):  # slacks, whose costs make the box
            highs.addCols(
                count,
                np.zeros(count),
                np.zeros(count),
                np.full(count, inf),
                count,
                np.arange(count),
                np.arange(count),
                np.full(count, sign),
            )
        changes = np.concatenate([axis.changes for axis in decomposition.axes])
        # Columns of no period, such as a size or a threshold of risk, are the mixture's own.
        self._shared = np.setdiff1d(terms.column[terms.period[terms.column] < 0], changes)
        others = decomposition.joining.only(~decomposition.is_long[decomposition.joining.row])
        cost = decomposition.cost - np.bincount(
            others.column, start[others.row] * others.entry, len(decomposition.cost)
        )
        self._shared_cost = cost[self._shared]
        for k in self._shared:
            own = terms.column == k
            highs.addCol(
                cost[k], terms.lower[k], terms.upper[k], own.sum(), self._place[own], terms.entry[own]
            )

    def after(self, prices: Array, bound: float, values: Array, cost: float) -> tuple[Array, float] | None:
        """The prices to try next, and the most that they could add to the bound.

        At `prices`, a path with the columns at `values` costs `cost`, and none less than `bound`.
        """
        terms, highs, count, own = self._terms, self._highs, len(self.rows), prices[self.rows]
        put = np.bincount(self._place, terms.entry * values[terms.column], count)
        limit = np.where(
            own > 0, terms.row_lower[self.rows], np.where(own < 0, terms.row_upper[self.rows], 0)
        )
        shared = (
            self._shared_cost
            - np.bincount(terms.column, prices[terms.row] * terms.entry, len(values))[self._shared]
        )
        ends = np.where(shared > 0, terms.lower[self._shared], terms.upper[self._shared])
        unpriced = cost + own @ (put - limit) - shared @ np.where(np.isfinite(ends), ends, 0)
        highs.addCol(unpriced, 0, inf, count + 1, np.arange(count + 1), np.append(put, 1))
        if not len(self._step):
            missed = np.abs(put - np.clip(put, terms.row_lower[self.rows], terms.row_upper[self.rows]))
            by_gap = self._money / max(missed.sum(), 1e-9) if missed.any() else 0.0
            self._step = np.where(
                own != 0, FIRST_STEP * np.abs(own), by_gap or self._money / np.maximum(np.abs(put), 1) / count
            )
        elif bound > self.bound:
            self._step[np.abs(own - self.best[self.rows]) > 0.99 * self._step] *= 2
        else:
            self._step /= 1.5
        if bound > self.bound:
            self.best, self.bound = prices, bound
        centre = self.best[self.rows]
        highs.changeColsCost(
            2 * count, np.arange(2 * count), np.append(centre + self._step, self._step - centre)
        )
        if engine.run(highs, SECONDS) != engine.Status.kOptimal:
            return None
        prices = self.best.copy()
        prices[self.rows] = np.array(highs.getSolution().row_dual)[:count]
        return self.decomposition.joining.allowed(prices), highs.getObjectiveValue() - self.bound


def along(decomposition: Decomposition, fleet: Fleet, path: IntArray) -> tuple[Array, float] | None:
    """The columns' values on a path, and its exact cost in the backward pass. None if it has no dispatch."""
    values, cost = np.zeros(len(decomposition.cost)), fleet.fixed_cost + float(fleet.carrying.sum())
    for t, counts in enumerate(path.T):
        if not fleet.oracle.solve(t, *fleet.box(t, counts, counts), fleet.store.worth[t]):
            return None
        cost += fleet.oracle.fill(values)
    for g, (axis, group, counts) in enumerate(zip(decomposition.axes, fleet.groups, path, strict=True)):
        if len(axis.starts):
            change = np.diff(
                counts, prepend=counts[0] if group.before is None else sum(u.is_on for u in group.before)
            )
            values[axis.starts], values[axis.stops] = np.maximum(change, 0), np.maximum(-change, 0)
            if g < len(fleet.lattice.groups):
                cost += float(
                    values[axis.starts] @ fleet.lattice.start_cost[:, g]
                    + values[axis.stops] @ group.stop_cost
                )
    return values, cost
