"""A model's rows as entries, with what the search needs to sort them by period."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, inf, sqrt

import numpy as np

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
        """One for each period, and their numbers."""
        periods = np.arange(len(lower))
        lower, upper = np.append(self.lower, lower), np.append(self.upper, upper)
        return replace(self, lower=lower, upper=upper, period=np.append(self.period, periods)), len(
            self.lower
        ) + periods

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
    arrays = matrix.entries, matrix.row_lower, matrix.row_upper, matrix.lower.copy(), matrix.upper.copy()
    rows = SparseRows(
        matrix.entry_rows().astype(np.int64), matrix.entry_columns.astype(np.int64), *arrays, period
    )
    alone = rows.only(is_alone := (np.diff(matrix.row_starts) == 1)[rows.row])
    ends = alone.row_lower[alone.row] / alone.entry, alone.row_upper[alone.row] / alone.entry
    np.maximum.at(rows.lower, alone.column, np.minimum(*ends))
    np.minimum.at(rows.upper, alone.column, np.maximum(*ends))
    # Bounds that rounding has crossed are one value.
    is_crossed = (rows.lower > rows.upper) & (rows.lower < rows.upper + 1e-6)
    rows.lower[is_crossed] = rows.upper[is_crossed]
    return _with_even_tangents(rows.only(~is_alone), parts, tolerance)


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
