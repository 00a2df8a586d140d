"""When in the horizon each column of a model lies, as far as its indices and rows tell.

No method needs this to be right: a wrong guess costs time, or weakens a bound.
"""

from collections import Counter, defaultdict
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from isles_milp.engine.parts import Parts

IntArray = NDArray[np.int64]
SWEEPS = 6
WIDEST_ROW = 4  # periods. A row that spans more, such as a budget, says nothing of when a column is


class Periods:
    """`of_column` is −1 for one that belongs to no period. Each of `series` has one column for every period.

    A variable is placed by an index with as many values as there are periods or nodes. In a model with no
    timeline, the periods are the longest index that most integers have. Any other column lies amid those that
    it shares rows with. The model `has_sizes` if a column of no period stands in the rows of many.
    """

    def __init__(self, parts: Parts) -> None:
        matrix, time = parts.matrix, parts.timeline
        components, first = [], 0
        for _, members in groupby(matrix.variables, key=lambda variable: id(variable.parent_component())):
            keys = [variable.index() for variable in members]
            components.append((first, _axes(keys)))
            first += len(keys)
        if time:
            self.count = len(time.periods)
        else:
            longest = (
                max(map(len, map(set, axes)), default=1)
                for first, axes in components
                if matrix.integer[first]
            )
            self.count = max(Counter(longest).items(), key=lambda item: item[0] * item[1], default=(1, 0))[0]
        self.of_column: IntArray = np.full(len(matrix.cost), -1)
        self.series: list[IntArray] = []
        for first, axes in components:
            self._place(first, axes, np.array(time.tree.period) if time else np.arange(self.count))
        self._spread(matrix.entry_rows(), matrix.entry_columns, len(matrix.row_lower))
        uses = np.bincount(matrix.entry_columns, minlength=len(matrix.cost))
        self.has_sizes = bool(((self.of_column < 0) & (uses > self.count / 10)).any())

    def _place(self, first: int, axes: list[tuple[object, ...]], period_of_node: IntArray) -> None:
        values = [list(dict.fromkeys(axis)) for axis in axes]
        fitting = [k for k, own in enumerate(values) if len(own) in (self.count, len(period_of_node))]
        if not fitting:
            return
        k = min(fitting, key=lambda k: values[k][0] != 0)
        rank = {key: place for place, key in enumerate(values[k])}
        places, columns = np.array([rank[key] for key in axes[k]]), first + np.arange(len(axes[k]))
        self.of_column[columns] = places if len(rank) == self.count else period_of_node[places]
        if len(rank) == self.count:
            alike = defaultdict(list)
            for column, *others in zip(columns.tolist(), *axes[:k], *axes[k + 1 :], strict=True):
                alike[tuple(others)].append(column)
            whole = (np.array(own) for own in alike.values() if len(own) == self.count)
            self.series += [own[np.argsort(self.of_column[own])] for own in whole]

    def _spread(self, rows: IntArray, columns: IntArray, size: int) -> None:
        period, is_open = self.of_column, self.of_column < 0
        for _ in range(SWEEPS if is_open.any() else 0):
            known = period[columns] >= 0
            first, last = np.full(size, self.count), np.full(size, -1)
            np.minimum.at(first, rows[known], period[columns[known]])
            np.maximum.at(last, rows[known], period[columns[known]])
            telling = is_open[columns] & ((last >= first) & (last - first <= WIDEST_ROW))[rows]
            if not telling.any():
                return
            voter, vote = columns[telling], last[rows[telling]]
            earliest, latest = np.full(len(period), self.count), np.full(len(period), -1)
            np.minimum.at(earliest, voter, vote)
            np.maximum.at(latest, voter, vote)
            votes = np.bincount(voter, minlength=len(period))
            # One that is in the rows of many periods, such as a size, belongs to none.
            placed = (votes > 0) & (latest - earliest <= min(WIDEST_ROW, max(self.count - 2, 0)))
            period[placed] = np.floor(np.bincount(voter, vote, len(period))[placed] / votes[placed] + 0.49)
            is_open &= votes == 0


def _axes(keys: list[object]) -> list[tuple[object, ...]]:
    """For each place in a component's index, what each member has there."""
    if keys[0] is None:
        return []
    return list(zip(*keys, strict=False)) if all(type(key) is tuple for key in keys) else [tuple(keys)]
