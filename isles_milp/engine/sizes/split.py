"""A model's rows and columns, sorted into subproblems of periods and what those share."""

from math import inf

import numpy as np

from isles_milp.engine.sizes.subproblem import Subproblem
from isles_milp.engine.states.problem import IntArray
from isles_milp.engine.states.rows import SparseRows

LENGTH = 1460  # periods
LONG_ROW = 1 / 5  # of a subproblem


class Split:
    """A short row across a seam, such as a store's balance, is left out, which can only lower the cost.

    shared        the columns that belong to no one period
    sizes         those of them that a subproblem's own rows read
    long_rows     the entries of the rows that span many periods. Each subproblem has a *part* of such a row
    master_rows   the long rows, and those that have only shared columns
    """

    def __init__(self, rows: SparseRows) -> None:
        self.rows, (first, last), periods = rows, rows.span, rows.period.max(initial=0) + 1
        self.count = max(round(periods / LENGTH), 1)

        def home_of(period: IntArray) -> IntArray:
            return np.where(period < 0, -1, period * self.count // periods)

        is_long = last - first > LONG_ROW * LENGTH
        self._of_row = np.where(is_long | (home_of(first) != home_of(last)), -1, home_of(last))
        # A column whose rows all end in one period, such as a day's shortfall, belongs to that period.
        end = np.where(self._of_row < 0, -1, last)[rows.row]
        earliest, latest = np.full(len(rows.lower), periods), np.full(len(rows.lower), -1)
        np.minimum.at(earliest, rows.column, end)
        np.maximum.at(latest, rows.column, end)
        self._of_column = home_of(np.where((rows.period < 0) & (earliest == latest), latest, rows.period))
        self.shared, is_shared = np.flatnonzero(self._of_column < 0), self._of_column[rows.column] < 0
        self.sizes = np.unique(rows.column[is_shared & (end >= 0)])
        self.long_rows = rows.only(is_long[rows.row])
        self.master_rows = np.flatnonzero(is_long | ((last < 0) & (rows.total(is_shared) > 0)))
        parts = rows.only(is_long[rows.row] & ~is_shared)
        self.part_of, self.part_row = np.unique([self._of_column[parts.column], parts.row], axis=1)

    def subproblem(self, k: int, penalty: float) -> Subproblem:
        own = self.rows.only(self._of_row[self.rows.row] == k)
        return Subproblem(own, np.flatnonzero(self._of_column == k), self.sizes, penalty)

    def for_the_master(self) -> SparseRows:
        """Its columns are the shared ones, and then the parts."""
        rows, free = self.rows, np.full(len(self.part_row), inf)
        own = rows.only(np.isin(rows.row, self.master_rows) & (self._of_column[rows.column] < 0))
        own, parts = own.cut_out(self.master_rows, self.shared).with_columns(-free, free)
        return own.with_entries(np.searchsorted(self.master_rows, self.part_row), parts, np.ones(len(parts)))
