"""The rows that lie within periods, as one linear programme for all the periods that are alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isles_milp.engine.states.axes import Axis
from isles_milp.engine.states.indicators import indicators
from isles_milp.engine.states.problem import Array, IntArray, Steps
from isles_milp.engine.states.rows import SparseRows
from isles_milp.engine.states.stores import Followed

Tables = dict[int, tuple[int, Array]]  # by column: the group that decides it, and its value at each count


@dataclass(frozen=True)
class Programme:
    """Held by rows. Its first columns are the arguments. Bounds are by period, of those that share it."""

    row_starts: IntArray
    columns: IntArray
    entries: Array
    cost: Array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array
    stands_for: IntArray  # the model's column, by period and column
    # The argument columns' values are `at_least_counts` + `per_argument`·(steps, move, level).
    at_least_counts: Array
    per_argument: Array
    reads_level: bool  # whether the store's level matters, and not just its move


class PeriodRows:
    """Each of `rows` lies within one period. `integers` are columns that may only spell out a count."""

    def __init__(
        self, rows: SparseRows, followed: Followed, axes: Sequence[Axis], integers: IntArray
    ) -> None:
        self._rows, self._groups = rows, [axis.group for axis in axes]
        self._steps, periods = Steps(self._groups), len(followed.move)
        self._is_integer = np.isin(np.arange(len(rows.lower)), np.setdiff1d(integers, [a.on for a in axes]))
        self._is_entering = (followed.cost_as >= 0) & (followed.cost_as != np.arange(len(rows.lower)))
        self._indicators: dict[bytes, Tables] = {}
        # Each period's columns begin with the counts, the move and the level.
        rank = np.arange(len(rows.lower))
        for k, columns in enumerate([*(axis.on for axis in axes), followed.move, followed.level]):
            rank[columns] = k - len(axes) - 2
        order = np.lexsort((rank, rows.period))
        self._columns = np.split(order, np.searchsorted(rows.period[order], np.arange(periods)))[1:]
        self._place_of = place = np.zeros(len(rank), dtype=np.int64)
        for own in self._columns:
            place[own] = np.arange(len(own))
        period = rows.period[rows.column]
        order = np.lexsort((place[rows.column], rows.row, period))
        self._row, self._place, self._entry = rows.row[order], place[rows.column[order]], rows.entry[order]
        # Where the entries of each period begin, and those of each of its rows.
        self._edges = np.searchsorted(period[order], np.arange(periods + 1))
        firsts = np.flatnonzero(np.diff(self._row, prepend=-1))
        self._firsts = np.split(firsts, np.searchsorted(firsts, self._edges[1:-1]))

    def programmes(self, cost: Array) -> tuple[list[Programme], list[tuple[int, int]]]:
        """And for each period: its programme, and its place among those that differ only in their bounds."""
        alike: dict[tuple[bytes, ...], list[int]] = {}
        for t, own in enumerate(self._columns):
            alike.setdefault(tuple(array.tobytes() for array in (*self._matrix(t), cost[own])), []).append(t)
        places = {t: (k, place) for k, ts in enumerate(alike.values()) for place, t in enumerate(ts)}
        return [self._shared_by(ts, cost) for ts in alike.values()], [places[t] for t in sorted(places)]

    def evened(self, cost: Array, coarseness: float) -> Array:
        """Each column's cost, as the mean of the like costs that its place in a period has."""
        place = self._place_of
        usual = np.bincount(place, np.abs(cost)) / np.bincount(place)
        step = np.round(cost / np.maximum(coarseness * usual[place], 1e-12)).astype(np.int64)
        _, alike = np.unique(step * len(usual) + place, return_inverse=True)
        return np.asarray((np.bincount(alike, cost) / np.bincount(alike))[alike])

    def _matrix(self, t: int) -> tuple[IntArray, IntArray, Array]:
        first, end = self._edges[t : t + 2]
        return np.append(self._firsts[t], end) - first, self._place[first:end], self._entry[first:end]

    def _shared_by(self, periods: list[int], cost: Array) -> Programme:
        rows, groups = self._rows, len(self._groups)
        starts, places, entries = self._matrix(periods[0])
        columns = np.array([self._columns[t] for t in periods])
        own_rows = self._row[np.array([self._firsts[t] for t in periods])]
        row_lower, row_upper = rows.row_lower[own_rows], rows.row_upper[own_rows]
        kindest = SparseRows(
            row=np.repeat(np.arange(len(starts) - 1), np.diff(starts)),
            column=places,
            entry=entries,
            row_lower=row_lower.min(axis=0),
            row_upper=row_upper.max(axis=0),
            lower=rows.lower[columns].min(axis=0),
            upper=rows.upper[columns].max(axis=0),
            period=np.zeros(columns.shape[1], dtype=np.int64),
        )
        tables = self._tables(kindest, np.flatnonzero(self._is_integer[columns].all(axis=0)))
        arguments = [*tables, groups, groups + 1]
        per_argument = np.zeros((len(arguments), len(self._steps) + 2))
        for k, (g, values) in enumerate(tables.values()):
            per_argument[k, np.flatnonzero(self._steps.group == g)] = np.diff(values)
        per_argument[-2:, -2:] = np.eye(2)
        is_entering = self._is_entering[columns[0]]
        reading = np.unique(kindest.row[is_entering[places]])  # one of them only adds up the stores
        has_cost = cost[columns[0, is_entering]].any()
        order = np.append(arguments, np.delete(np.arange(columns.shape[1]), arguments))
        columns = columns[:, order]
        return Programme(
            row_starts=starts,
            columns=np.argsort(order)[places],
            entries=entries,
            cost=cost[columns[0]],
            row_lower=row_lower,
            row_upper=row_upper,
            lower=rows.lower[columns],
            upper=rows.upper[columns],
            stands_for=columns,
            at_least_counts=np.array([*(values[0] for _, values in tables.values()), 0, 0]),
            per_argument=per_argument,
            reads_level=bool(len(reading) > 1 or has_cost),
        )

    def _tables(self, rows: SparseRows, integers: IntArray) -> Tables:
        """Of the counts themselves, and of the binaries that they decide."""
        counts = {g: group.counts for g, group in enumerate(self._groups)}
        tables = {g: (g, np.array(values, dtype=float)) for g, values in counts.items()}
        if not len(integers):
            return tables
        arrays = rows.row, rows.column, rows.entry, rows.row_lower, rows.row_upper, rows.lower, rows.upper
        key = b"".join(array.tobytes() for array in (*arrays, integers))
        if key not in self._indicators:
            self._indicators[key] = indicators(rows, counts, integers)
        return tables | self._indicators[key]
