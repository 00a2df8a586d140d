"""Linear functions that lie below the cost of a period, or that rule out states which cannot serve it."""

from typing import NamedTuple

import numpy as np

from isles_milp.engine.states.problem import Array, IntArray

# The last two arguments of a cut, after the steps of the counts.
MOVE, LEVEL = -2, -1


class Cuts(NamedTuple):
    """Each is constant + slopes·(steps of the counts, the store's move, its level on entering the period).

    An optimality cut is at most the period's cost. A feasibility cut is at most 0 wherever it has a dispatch.
    """

    constant: Array
    slopes: Array  # by cut and argument

    def take(self, which: IntArray | slice) -> "Cuts":
        return Cuts(self.constant[which], self.slopes[which])

    def least(self, low: Array, high: Array, price: float = 0.0) -> Array:
        """The least of each with its last arguments between `low` and `high`, and the move paid `price`."""
        slopes = self.slopes[:, -len(low) :]
        if price:
            slopes = slopes.copy()
            slopes[:, MOVE] -= price
        return np.asarray(self.constant + np.minimum(slopes * low, slopes * high).sum(axis=1))
