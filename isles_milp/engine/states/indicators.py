"""Binaries that only spell out a count, such as "at least two of these units run", found from the rows."""

from collections.abc import Mapping

import numpy as np

from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray
from isles_milp.engine.states.rows import SparseRows

MOST_BINARIES = 12  # for one count, since every combination is tried


def indicators(
    rows: SparseRows, counts: Mapping[int, range], integers: IntArray
) -> dict[int, tuple[int, Array]]:
    """For each binary that has one possible value at each count: the count's column, and those values.

    `counts` has the values of some columns. Only rows in one of those and in binaries are looked at.
    """
    is_binary = np.zeros(len(rows.lower), dtype=bool)
    is_binary[integers] = (rows.lower[integers] >= 0) & (rows.upper[integers] <= 1)
    is_count, of_binary = np.isin(rows.column, list(counts)), is_binary[rows.column]
    is_telling = (
        (rows.total(~is_count & ~of_binary) == 0) & (rows.total(is_count) <= 1) & (rows.total(of_binary) > 0)
    )
    rows, found = rows.only(is_telling[rows.row]), {}
    for count in set(counts) & set(rows.column.tolist()):
        columns, own = np.array([count]), np.empty(0, dtype=np.int64)
        usable = rows.without(rows.row[np.isin(rows.column, list(counts.keys() - {count}))])
        while len(own) < len(own := np.unique(usable.row[np.isin(usable.column, columns)])):
            columns = np.union1d(columns, usable.column[np.isin(usable.row, own)])
        if not len(own) or len(binaries := columns[columns != count]) > MOST_BINARIES:
            continue
        table, mine = np.zeros((len(own), len(columns))), usable.only(np.isin(usable.row, own))
        table[np.searchsorted(own, mine.row), np.searchsorted(columns, mine.column)] = mine.entry
        tried = np.indices((2,) * len(binaries)).reshape(len(binaries), -1)
        sums = (
            table[:, columns != count] @ tried
            + table[:, columns == count] * np.array(counts[count])[:, None, None]
        )
        holds = (
            (sums >= rows.row_lower[own, None] - TOLERANCE) & (sums <= rows.row_upper[own, None] + TOLERANCE)
        ).all(axis=1)
        for binary, values in zip(binaries.tolist(), tried, strict=True):
            can_be_one, can_be_zero = (holds & (values == 1)).any(axis=1), (holds & (values == 0)).any(axis=1)
            if not (can_be_one & can_be_zero).any():
                found[binary] = count, can_be_one.astype(float)
    return found
