"""A model's rows as entries, with what the search needs to sort them by period."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, inf, sqrt

import highspy
import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.parts import Parts
from isles_milp.engine.states.problem import Array, IntArray, Mask

MOST_TANGENTS = 64


@dataclass(frozen=True)
class SparseRows:
    """row_lower ≤ A·x ≤ row_upper and lower ≤ x ≤ upper. Entry k of A is `entry[k]` at `row[k]`, `column[k]`.

    The first rows and columns are those of the model's matrix. A column of no one period has the period −1.
    """

    row: IntArray
    column: IntArray
    entry: Array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array
    period: IntArray

    def only(self, entries: Mask) -> "SparseRows":
        return replace(self, row=self.row[entries], column=self.column[entries], entry=self.entry[entries])

    def without(self, rows: IntArray) -> "SparseRows":
        is_kept = np.ones(len(self.row_lower), dtype=bool)
        is_kept[rows] = False
        return self.only(is_kept[self.row])

    def with_rows(
        self, row: IntArray, column: IntArray, entry: Array, lower: Array, upper: Array
    ) -> "SparseRows":
        """`row` counts from the first new one."""
        return replace(
            self.with_entries(row + len(self.row_lower), column, entry),
            row_lower=np.append(self.row_lower, lower),
            row_upper=np.append(self.row_upper, upper),
        )

    def with_entries(self, row: IntArray, column: IntArray, entry: Array) -> "SparseRows":
        return replace(
            self,
            row=np.append(self.row, row),
            column=np.append(self.column, column),
            entry=np.append(self.entry, entry),
        )

    def with_columns(self, lower: Array, upper: Array) -> tuple["SparseRows", IntArray]:
        """And their numbers. They are taken to be one for each period."""
        periods = np.arange(len(lower))
        lower, upper = np.append(self.lower, lower), np.append(self.upper, upper)
        return replace(self, lower=lower, upper=upper, period=np.append(self.period, periods)), len(
            self.lower
        ) + periods

    def cut_out(self, rows: IntArray, columns: IntArray) -> "SparseRows":
        """These rows and columns, numbered anew. They must have every entry, and `rows` be sorted."""
        place = np.zeros(len(self.lower), dtype=np.int64)
        place[columns] = np.arange(len(columns))
        limits = self.row_lower[rows], self.row_upper[rows], self.lower[columns], self.upper[columns]
        return SparseRows(
            np.searchsorted(rows, self.row), place[self.column], self.entry, *limits, self.period[columns]
        )

    def holding(self, columns: IntArray, values: Array) -> "SparseRows":
        """With these columns fixed, and their terms moved into the rows' limits."""
        lower, upper, is_held = self.lower.copy(), self.upper.copy(), np.isin(self.column, columns)
        lower[columns] = upper[columns] = values
        held = self.only(is_held)
        terms = held.total(held.entry * lower[held.column])
        rows = replace(
            self.only(~is_held), row_lower=self.row_lower - terms, row_upper=self.row_upper - terms
        )
        return replace(rows, lower=lower, upper=upper).with_bounds_for_rows()

    def with_bounds_for_rows(self) -> "SparseRows":
        """Each row with one entry becomes a bound."""
        is_alone = (np.bincount(self.row) == 1)[self.row]
        alone, lower, upper = self.only(is_alone), self.lower.copy(), self.upper.copy()
        ends = alone.row_lower[alone.row] / alone.entry, alone.row_upper[alone.row] / alone.entry
        np.maximum.at(lower, alone.column, np.minimum(*ends))
        np.minimum.at(upper, alone.column, np.maximum(*ends))
        # Bounds that rounding has crossed are one value.
        is_crossed = (lower > upper) & (lower < upper + 1e-6)
        lower[is_crossed] = upper[is_crossed]
        return replace(self.only(~is_alone), lower=lower, upper=upper)

    def in_highs(self, cost: Array) -> highspy.Highs:
        """As a linear programme."""
        highs, order, count = engine.silent(), np.argsort(self.row, kind="stable"), len(self.row_lower)
        highs.addCols(len(cost), cost, self.lower, self.upper, 0, [], [], [])
        entries = np.searchsorted(self.row[order], np.arange(count)), self.column[order], self.entry[order]
        highs.addRows(count, self.row_lower, self.row_upper, len(order), *entries)
        return highs

    def allowed(self, prices: Array) -> Array:
        """Prices by row, with none on an empty row, or of a sign that the row's limits do not allow."""
        prices = np.pad(prices, (0, len(self.row_lower)))[: len(self.row_lower)]
        has_limit = np.isfinite(np.where(prices > 0, self.row_lower, self.row_upper))
        return np.where(has_limit & (np.bincount(self.row, minlength=len(prices)) > 0), prices, 0.0)

    def priced(self, cost: Array, prices: Array) -> Array:
        """The columns' costs with the rows moved into them, at these prices by row."""
        paid = prices[self.row] * self.entry
        cost = cost - np.bincount(self.column, paid, len(cost))
        cost[np.abs(cost) <= 1e-9 * np.bincount(self.column, np.abs(paid), len(cost))] = 0
        return cost

    def total(self, by_entry: Array | Mask) -> Array:
        return np.bincount(self.row, by_entry, len(self.row_lower)).astype(float)

    @cached_property
    def reach(self) -> tuple[Array, Array]:
        """The least and the most of each entry's term."""
        ends = self.entry * self.lower[self.column], self.entry * self.upper[self.column]
        return np.minimum(*ends), np.maximum(*ends)

    @cached_property
    def span(self) -> tuple[IntArray, IntArray]:
        """Each row's first and last period. The last is −1 if none of its columns has one."""
        period, count = self.period[self.column], len(self.row_lower)
        first, last = np.full(count, self.period.max(initial=0)), np.full(count, -1)
        np.minimum.at(first, self.row[period >= 0], period[period >= 0])
        np.maximum.at(last, self.row, period)
        return first, last


def rows_of(parts: Parts, period: IntArray, tolerance: float) -> SparseRows:
    """A row with one entry becomes a bound, and each square gets the same tangents in every period."""
    matrix = parts.matrix
    arrays = matrix.entries, matrix.row_lower, matrix.row_upper, matrix.lower, matrix.upper
    rows = SparseRows(
        matrix.entry_rows().astype(np.int64), matrix.entry_columns.astype(np.int64), *arrays, period
    )
    return _with_even_tangents(rows.with_bounds_for_rows(), parts, tolerance)


def _with_even_tangents(rows: SparseRows, parts: Parts, tolerance: float) -> SparseRows:
    """In place of those that the search has laid here and there, so that periods stay alike.

    With k of them, a square is understated by at most its range over 4·k². `tolerance` is money for each.
    """
    matrix = parts.matrix
    for block in (block for block in parts.squares.blocks if len(block.tangents)):
        laid = matrix.rows(block.tangents.values())
        on, amount, square = (
            matrix.columns(one[t] for t in block.square) for one in (*block.inputs, block.square)
        )
        is_priced = block not in parts.squares.read_blocks
        needed = (
            sqrt(abs(block.price) * block.span * block.count / (4 * tolerance))
            if is_priced
            else MOST_TANGENTS / 2
        )
        count = min(max(ceil(needed), 2), MOST_TANGENTS)
        loading, size = np.arange(1, count + 1) / count, count * len(on)
        entries = np.array([2 * loading, -(loading**2) * block.span, -np.ones(count)]).T
        rows = rows.without(laid[laid >= 0]).with_rows(
            np.arange(size).repeat(3),
            np.array([amount, on, square]).T.repeat(count, axis=0).ravel(),
            np.tile(entries.ravel(), len(on)),
            np.full(size, -inf),
            np.zeros(size),
        )
    return rows
