"""The cheapest use of a commitment: a linear programme, solved again until it obeys everything lazy.

It turns a solution of the relaxed model into a schedule with its true cost, and its duals are the prices.
"""

from math import inf
from time import perf_counter

import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.matrix import Indices
from isles_milp.engine.parts import Parts
from isles_milp.system.values import Array

MOST_PASSES = 200
MOST_CONCAVE_STEPS = 30
# Tangent rows are scaled up, so that the solver's tolerance on them is a finer one on the loading.
ROW_SCALE = 100.0
# A square that is this near to true, as a share of the span, puts the loading within 3e-5 of its optimum.
FINEST = 1e-9


class Dispatch:
    """`values` and `cost` are those of the last solution that obeyed every rule; None and inf before one.

    `sizes` are held as the commitment is.
    """

    def __init__(self, parts: Parts, solution: Array, sizes: Indices | None = None) -> None:
        self.parts, self.matrix = parts, parts.matrix
        self.values: Array | None = None
        self.cost = inf
        self.last: Array | None = None  # the last solution, whatever it obeys
        self.is_infeasible = False
        self._solution = solution
        self._highs = engine.load(self.matrix)
        self._row_at = np.arange(len(self.matrix.row_lower))  # where HiGHS has each row of the matrix
        self._duals = np.empty(0)
        self._free_duals: tuple[float, Array] | None = None
        self._concave = np.flatnonzero((parts.squares.price < 0) & ~parts.squares.is_read)
        self._concave_rows: Indices = np.empty(0, dtype=np.int32)
        self._concave_loading = np.empty(0)
        self._concave_steps = 0
        # Where a row reads a square, the dispatch keeps to the chord that the solver chose.
        chosen = self.matrix.columns(v for block in parts.squares.read_blocks for v in block.chosen.values())
        decisions = np.append(parts.decisions(), chosen[chosen < len(solution)])
        self._hold(decisions, solution[decisions].round())
        if sizes is not None:
            self._hold(sizes, solution[sizes])
        if len(self._concave):
            chords = self.matrix.rows(row for b in parts.squares.concave_blocks for row in b.chords.values())
            self._release(chords)
            squares = parts.squares.square[self._concave]
            self._highs.changeColsBounds(len(squares), squares, *np.full((len(squares), 2), (-inf, inf)).T)
            self._follow_concave_terms(solution)

    def solve(self, seconds: float, tolerance: float = 0.0) -> None:
        """Improve the schedule until no quadratic term is understated by more than `tolerance`."""
        deadline = perf_counter() + seconds
        for _ in range(MOST_PASSES):
            status = engine.run(self._highs, max(deadline - perf_counter(), 0.0))
            if status != engine.Status.kOptimal:
                self.is_infeasible = status in (
                    engine.Status.kInfeasible,
                    engine.Status.kUnboundedOrInfeasible,
                )
                return
            self.last = values = engine.solution(self._highs, self.matrix)
            if self._add_broken_rows(values):
                continue
            clashing = self.parts.directions.clashing(values)
            if not clashing.any() and self.parts.holds_truly(values):
                self._keep(values)
            # Directions are chosen last, when the costs that they are chosen on are right.
            if self._add_tangents(values, tolerance) | self._follow_concave_terms(values):
                continue
            if not clashing.any():
                return
            self._choose_directions(values, np.flatnonzero(clashing))

    def break_ties(self, costs: Array, seconds: float) -> None:
        """Of the schedules that are as cheap as this one, take the cheapest by other costs. Prices stay."""
        assert self.values is not None
        squares, priced = self.parts.squares, np.flatnonzero(self.matrix.cost)
        for columns in (squares.output, squares.square):
            self._hold(columns, self.values[columns])
        entries = self.matrix.cost[priced]
        self._highs.addRow(-inf, entries @ self.values[priced], len(priced), priced, entries)
        count = self._highs.getNumCol()
        self._highs.changeColsCost(count, np.arange(count), costs[:count])
        duals = self._duals, self._free_duals
        self.solve(seconds, tolerance=inf)
        self._duals, self._free_duals = duals

    def duals(self, rows: Indices) -> Array:
        """What a unit more on the right side of each of these rows would cost; 0 for one not in use."""
        duals = self._duals
        # Fixed directions can only distort the prices. If they cost nothing, the earlier duals hold too.
        if self._free_duals and self.cost <= self._free_duals[0] + 1e-9 * max(abs(self.cost), 1):
            duals = self._free_duals[1]
        at = np.append(self._row_at, -1)[np.where(rows < len(self._row_at), rows, -1)]
        return np.asarray(np.append(duals, 0.0)[np.where(at < len(duals), at, -1)])

    def _keep(self, values: Array) -> None:
        directions = self.parts.directions
        self.cost = self.parts.true_cost(values)
        self.values = values.copy()
        self.values[directions.is_forward] = directions.prevailing(values)
        self._duals = np.array(self._highs.getSolution().row_dual)

    def _hold(self, columns: Indices, values: Array) -> None:
        self._highs.changeColsBounds(len(columns), columns, values, values)

    def _release(self, rows: Indices) -> None:
        self._highs.changeRowsBounds(len(rows), rows, np.full(len(rows), -inf), np.full(len(rows), inf))

    def _add_broken_rows(self, values: Array) -> bool:
        self.parts.add_broken_rows(values)
        known, first = len(self._row_at), self._highs.getNumRow()
        if known == len(self.matrix.row_lower):
            return False
        engine.add_new_rows(self._highs, self.matrix, known)
        self._row_at = np.append(self._row_at, np.arange(first, self._highs.getNumRow()))
        return True

    def _choose_directions(self, values: Array, where: Indices) -> None:
        if self._free_duals is None:
            self._free_duals = self.parts.true_cost(values), np.array(self._highs.getSolution().row_dual)
        directions = self.parts.directions
        # Where the solver's own solution goes one way, follow it: then this is no dearer than that solution.
        chosen = np.where(
            directions.one_way(self._solution),
            directions.prevailing(self._solution),
            directions.prevailing(values),
        )
        self._hold(directions.is_forward[where], chosen[where])

    def _add_tangents(self, values: Array, tolerance: float) -> bool:
        """Kelley's cutting planes on the convex terms."""
        squares = self.parts.squares
        allowed = np.maximum(tolerance, FINEST * np.maximum(squares.span, 10) * squares.price)
        is_low = (squares.price > 0) & (squares.understated(values) > allowed)
        if not self.parts.holds_truly(values):
            short = squares.made_true(values)[squares.square] - values[squares.square]
            is_low |= squares.is_read & (short > FINEST * np.maximum(squares.span, 10))
        terms = np.flatnonzero(is_low)
        if len(terms):
            self._add_lines(terms, squares.loading(values)[terms], lower=-inf)
        return bool(len(terms))

    def _follow_concave_terms(self, values: Array) -> bool:
        """Replace each concave term by its tangent, which overstates it, so every step lowers the cost."""
        loading = self.parts.squares.loading(values)[self._concave]
        settled = self._concave_steps and np.allclose(loading, self._concave_loading, rtol=0, atol=1e-6)
        if not len(loading) or settled or self._concave_steps >= MOST_CONCAVE_STEPS:
            return False
        self._release(self._concave_rows)
        self._concave_rows = self._add_lines(self._concave, loading, lower=0.0)
        self._concave_loading = loading
        self._concave_steps += 1
        return True

    def _add_lines(self, terms: Indices, loading: Array, lower: float) -> Indices:
        """lower ≤ 2·x·q − x²·span·on − square ≤ 0, for each term at its loading x."""
        squares, first, count = self.parts.squares, self._highs.getNumRow(), len(terms)
        columns = np.stack([squares.output[terms], squares.on[terms], squares.square[terms]], axis=1)
        entries = np.stack([2 * loading, -(loading**2) * squares.span[terms], -np.ones(count)], axis=1)
        self._highs.addRows(
            count, np.full(count, lower), np.zeros(count),
            3 * count, np.arange(0, 3 * count, 3), columns.ravel(), ROW_SCALE * entries.ravel(),
        )  # fmt: skip
        return np.arange(first, first + count, dtype=np.int32)
