"""The sizes that can be moved freely once the whole numbers are chosen, and those that follow from them."""

from collections.abc import Sequence
from math import inf

import numpy as np

from isles_milp.engine.sizes.benders import Benders
from isles_milp.engine.states.problem import Array, IntArray

# A size that is about 0 has for its scale the least of these shares: of its range, and of the whole cost.
OF_RANGE, OF_COST = 0.15, 0.03


class Space:
    """A *point* has a value for each shared column. A *place* has each free size's step from `start`, as a
    share of its scale, which is its value there. The whole numbers `relaxed` may be fractions."""

    def __init__(self, benders: Benders, start: Array, relaxed: Sequence[int] = ()) -> None:
        split, rows, count = benders.split, benders.master.rows, len(start)
        self._start, self._lower, self._upper = start, rows.lower[:count], rows.upper[:count]
        terms = np.zeros((len(rows.row_lower), len(rows.lower)))
        terms[rows.row, rows.column] = rows.entry
        own = ~np.isin(split.master_rows, split.long_rows.row)
        self._terms, self._row_limits = terms[own, :count], (rows.row_lower[own], rows.row_upper[own])
        self.is_equation = rows.row_lower[own] == rows.row_upper[own]
        can_move = np.isin(split.shared, split.sizes) | self._terms.any(axis=0)
        can_move[np.setdiff1d(benders.master.integers, relaxed).astype(int)] = False
        movable = np.flatnonzero(can_move & (self._lower < self._upper))
        following = _following(equations := self._terms[self.is_equation], movable)
        self._free = free = np.setdiff1d(movable, following)
        self._scale = scale = _scales(benders, start)[free]
        self._directions = np.eye(count)[:, free] * scale
        self._directions[following] = -np.linalg.pinv(equations[:, following]) @ equations @ self._directions
        self.origin = np.zeros(len(free))
        self.lowest, self.highest = ((end - start)[free] / scale for end in (self._lower, self._upper))
        variables = benders.parts.matrix.variables
        blocks = np.array([id(variables[k].parent_block()) for k in split.shared[free]])
        # A step in all of one asset's sizes, since a battery's power is of little use without its energy.
        self.by_asset = [(blocks == block).astype(float) for block in dict.fromkeys(blocks)]

    def point(self, place: Array) -> Array:
        return np.clip(self._start + self._directions @ place, self._lower, self._upper)

    def place(self, point: Array) -> Array:
        return (point - self._start)[self._free] / self._scale

    def roundings(self, place: Array, column: int) -> list[Array]:
        """The places at which a relaxed column is whole, the nearer first."""
        value, rates = self.point(place)[column], self._directions[column]
        if not rates.any():
            return [place]
        step = (np.arange(len(rates)) == np.abs(rates).argmax()) / rates[np.abs(rates).argmax()]
        wholes = sorted({np.floor(value + 1e-9), np.ceil(value - 1e-9)}, key=lambda whole: abs(whole - value))
        return [place + (whole - value) * step for whole in wholes]

    def excess(self, place: Array) -> Array:
        """By how much a place breaks each of the sizes' own rows, as a share of the row's terms."""
        sums, size = self._terms @ self.point(place), np.maximum(np.abs(self._terms) @ np.abs(self._start), 1)
        return np.maximum(self._row_limits[0] - sums, sums - self._row_limits[1]) / size

    def allows(self, place: Array) -> bool:
        return bool(self.excess(place).max(initial=0) <= 1e-8)


def _following(equations: Array, columns: IntArray) -> list[int]:
    """Columns that the equations decide once the others are given, the last ones first."""
    following: list[int] = []
    for k in columns[::-1].tolist() if len(equations) else ():
        if np.linalg.matrix_rank(equations[:, [*following, k]]) > len(following):
            following.append(k)
    return following


def _scales(benders: Benders, start: Array) -> Array:
    assert benders.relaxation
    rows, cost = benders.master.rows, np.abs(benders.master.cost[: len(start)])
    ranges = (rows.upper - rows.lower)[: len(start)]
    bought = np.divide(OF_COST * abs(benders.relaxation.bound), cost, out=cost + inf, where=cost > 0)
    least = np.nan_to_num(np.minimum(OF_RANGE * ranges, np.maximum(bought, 1e-3)), posinf=1)
    return np.asarray(np.minimum(np.where(np.abs(start) > least / 10, np.abs(start), least), ranges))
