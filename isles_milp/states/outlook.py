"""The least that the rest of the horizon costs from each state: one backward pass over the whole lattice.

Here the store buys and sells at the worth of its energy, whatever its level, and the clocks are left out.
"""

from math import inf

import numpy as np

from isles_milp.states.duals import Duals
from isles_milp.states.fleet import Fleet
from isles_milp.states.period import Period
from isles_milp.states.statement import Array

# Up to so many states, each is dispatched. Beyond, prices bound their costs, kept in single precision.
MOST_DISPATCHED = 5000


class Outlook:
    """`advance` takes it one period back. Once it `is_over`, `bound` holds for the whole horizon."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet, lattice = fleet, fleet.lattice
        self.periods = [Period(fleet, t) for t in range(fleet.periods)]
        self.duals: dict[int, Duals] = {}
        self.opening_value = fleet.fixed_cost - float(fleet.prices[fleet.worth[0]]) * fleet.store.initial
        self.bound = -inf
        self._is_large = lattice.size > MOST_DISPATCHED
        shape, precision = (fleet.periods, lattice.size), np.float32 if self._is_large else np.float64
        self._cost, self._ahead = np.zeros(shape, precision), np.zeros(shape, precision)
        self._t = fleet.periods

    @property
    def is_over(self) -> bool:
        return not self._t

    def cost(self, t: int) -> Array:
        """Each state's in period t, never overstated."""
        return self._cost[t].astype(float, copy=False)

    def ahead(self, t: int) -> Array:
        """What follows each state of period t, never overstated."""
        return self._ahead[t].astype(float, copy=False)

    def advance(self) -> None:
        self._t = t = self._t - 1
        fleet, lattice = self.fleet, self.fleet.lattice
        if fleet.loose or self._is_large:
            self.duals[t] = Duals(self.periods[t])
            cost = self.duals[t].of_lattice(lattice)
        else:
            moves = self.periods[t].moves(lattice.counts, fleet.prices[fleet.worth[t : t + 1]])
            cost = np.full(lattice.size, inf)
            cost[moves.rows] = moves.levels.heights[0]
        lattice.forbid(t, cost)
        self._cost[t] = self._rounded_down(cost + fleet.carrying[t])
        onward = self.cost(t) + self._ahead[t]
        if t:
            self._ahead[t - 1] = self._rounded_down(lattice.backward(t, onward))
        else:
            self.bound = self.opening_value + float((lattice.opening() + onward).min())

    def _rounded_down(self, values: Array) -> Array:
        """So far that single precision cannot round them up again."""
        return np.minimum(values * (1 - 2**-24), values * (1 + 2**-24)) if self._is_large else values
