"""The prices at which the subproblems see the long rows, such as a yearly cap on fuel."""

import numpy as np

from isles_milp.engine.states.problem import TOLERANCE, Array
from isles_milp.engine.states.rows import SparseRows

FINEST_PUSH = 0.01


class LongRowPrices:
    """The master's dual never leaves the range of the prices that were tried. So each price is that dual,
    pushed by some share toward the side on which its row was missed. The share halves when the side turns.

    `money` is the size of the whole cost, from which a first price is guessed.
    """

    def __init__(self, rows: SparseRows, money: float) -> None:
        spread = rows.total(np.nan_to_num(rows.reach[1] - rows.reach[0], posinf=0))
        self._rows, self._first = rows, max(money, 1) / np.maximum(spread, 1)
        self.by_row, self._side = np.zeros((2, len(spread)))
        self._push = np.ones(len(spread))

    def adjust(self, values: Array, duals: Array) -> tuple[float, float]:
        """After a round with these values. Returns its misses at the duals, and the doubt in that."""
        missed, size = self._missed(values), np.where(duals != 0, np.abs(duals), self._first)
        self._push = push = np.clip(self._push * np.where(missed * self._side < 0, 0.5, 1.2), FINEST_PUSH, 1)
        self._side = side = np.sign(missed) * (np.abs(missed) > TOLERANCE)
        is_falling = side * duals < 0
        self.by_row = self._rows.allowed(duals + side * push * size / (1 + push * is_falling))
        return float(duals @ missed), float((push * size) @ np.abs(missed))

    def _missed(self, values: Array) -> Array:
        """What each row's sum lacks to its limit. One that has a price should be right at it."""
        rows, prices = self._rows, self.by_row
        sums = rows.total(rows.entry * values[rows.column])
        nearest = np.clip(sums, rows.row_lower, rows.row_upper)
        limit = np.select([prices > 0, prices < 0], [rows.row_lower, rows.row_upper], nearest)
        return np.asarray((limit - sums) * (rows.total(np.abs(rows.entry)) > 0))
