"""All of a fleet's states as one array, with an axis for each group."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isles_milp.engine.states.problem import Array, Group, IntArray, Mask, Steps
from isles_milp.engine.states.products import product, weighted
from isles_milp.engine.states.timers import Timer

FEW_STATES = 5000  # up to which values are kept in double precision
BLOCK = 50_000  # numbers at a time, so that the work stays in the processor's cache


class Lattice:
    """`counts` is by group and state. A start costs its cheapest tier here, and no minimum time holds."""

    def __init__(self, groups: Sequence[Group], periods: int) -> None:
        self.groups, self.steps = groups, Steps(groups)
        self.shape = tuple(len(group.counts) for group in groups)
        self.size = prod(self.shape)
        self._lowest = np.array([group.counts.start for group in groups], dtype=np.int64)
        self.counts: NDArray[Any] = np.indices(self.shape, dtype=np.int16).reshape(len(groups), self.size)
        self.counts += self._lowest[:, None].astype(np.int16)
        self.start_cost, self.stop_cost = np.zeros((2, periods, len(groups)))
        self.least, self.most = np.zeros((2, periods, len(groups)), dtype=np.int64)
        for g, group in enumerate(groups):
            self.start_cost[:, g] = group.start_cost + Timer(group).unavoidable
            self.stop_cost[:, g] = group.stop_cost
            self.least[:, g], self.most[:, g] = group.least, group.most
        self._highest = self._lowest + np.array(self.shape, dtype=np.int64) - 1
        self._is_narrowed = (self.least > self._lowest) | (self.most < self._highest)
        self._half = int(np.searchsorted(np.cumprod(self.shape), self.size**0.5, side="right"))
        # Seen as a table, a state's counts are those of its row plus those of its column.
        columns, in_rows = prod(self.shape[self._half :]), (np.arange(len(groups)) < self._half)[:, None]
        self._halves = self.counts[:, ::columns] * in_rows, self.counts[:, :columns] * ~in_rows
        self.rows = self.size // columns
        self._half_steps = [self.steps.of(half.astype(float)) for half in self._halves]

    def state_of(self, counts: IntArray) -> int:
        return int(np.ravel_multi_index(tuple(counts - self._lowest), self.shape))

    def highest_of(self, constant: Array, slopes: Array) -> Array:
        """For each state, the highest of some linear functions of its steps. With none, it is −inf."""
        rows, columns = (product(slopes, steps) for steps in self._half_steps)
        rows += constant[:, None]
        table, step = np.empty((rows.shape[1], columns.shape[1])), max(BLOCK // max(columns.size, 1), 1)
        for first in range(0, len(table), step):
            block = slice(first, first + step)
            np.max(rows[:, block, None] + columns[:, None], axis=0, out=table[block], initial=-np.inf)
        return table.ravel()

    def opening(self) -> Array:
        """The cost of going from the initial state to each state of period 0."""
        cost = np.zeros(self.size)
        for g, group in enumerate(self.groups):
            if group.before is not None:
                change = self.counts[g] - sum(unit.is_on for unit in group.before)
                cost += np.where(change > 0, self.start_cost[0, g], -self.stop_cost[0, g]) * change
        return cost

    def coming_from(self, t: int, steps: Array) -> Array:
        """The cost of going from these steps to each state of period t, but for a constant."""
        start, stop = self.start_cost[t, self.steps.group], self.stop_cost[t, self.steps.group]
        return self.highest_of(np.zeros(1), (start - (start + stop) * steps)[None])

    def forbid(self, t: int, values: Array) -> None:
        """Make infinite the values of the states with too few or too many running."""
        grid = values.reshape(self.shape)
        for g in np.flatnonzero(self._is_narrowed[t]):
            counts = np.arange(self.shape[g]) + self._lowest[g]
            np.moveaxis(grid, g, 0)[(counts < self.least[t, g]) | (counts > self.most[t, g])] = np.inf

    def count_range(self, chosen: Mask) -> tuple[IntArray, IntArray]:
        """The least and the most of each group over some states. With none, the least is above the most."""
        table = chosen.reshape(self._halves[0].shape[1], -1)
        rows, columns = self._halves[0][:, table.any(axis=1)], self._halves[1][:, table.any(axis=0)]
        if not chosen.any():
            return np.ones_like(self._lowest), np.zeros_like(self._lowest)
        return rows.min(axis=1) + columns.min(axis=1), rows.max(axis=1) + columns.max(axis=1)

    def forward(self, t: int, values: Array) -> Array:
        """For each state of period t, the least of a state's value before it plus the cost of the change."""
        return self._spread(values, self.start_cost[t], self.stop_cost[t])

    def backward(self, t: int, values: Array) -> Array:
        """For each state before period t, the least cost of a change plus the value of the state reached."""
        return self._spread(values, self.stop_cost[t], self.start_cost[t])

    def changes(self, t: int, before: IntArray, after: IntArray) -> Array:
        """The cost of going from each of some states to each of some others."""
        was, now = (self.steps.of(self.counts[:, states]) for states in (before, after))
        start, stop = self.start_cost[t, self.steps.group], self.stop_cost[t, self.steps.group]
        cost = product(was.T.copy(), -(start + stop)[:, None] * now)
        cost += weighted(stop, was)[:, None]
        cost += weighted(start, now)
        return cost

    def _spread(self, values: Array, rise: Array, fall: Array) -> Array:
        """A large lattice is quicker in single precision. Rounding is taken off, so none is overstated."""
        if self.size <= FEW_STATES or not np.isfinite(least := values.min()):
            return self._running_minima(values.copy(), rise, fall)
        above = np.subtract(values, least, out=np.empty(self.size, np.float32), casting="same_kind")
        above = self._running_minima(above, rise.astype(np.float32), fall.astype(np.float32))
        spread = np.multiply(above, 1 - (2 * len(self.steps) + 2) * 2.0**-24, dtype=float)
        spread += least
        return spread

    def _running_minima(self, values: Array, rise: Array, fall: Array) -> Array:
        """Costs add up over groups, so this takes one running minimum each way along each axis.

        NumPy is slow along the last axes, so the array is turned once to bring them to the front.
        """
        for axes in (range(self._half), range(self._half, len(self.shape))):
            outer = 1
            for g in axes:
                grid = values.reshape(outer, self.shape[g], -1)
                for k in range(1, self.shape[g]):
                    np.minimum(grid[:, k], grid[:, k - 1] + rise[g], out=grid[:, k])
                for k in range(self.shape[g] - 1, 0, -1):
                    np.minimum(grid[:, k - 1], grid[:, k] + fall[g], out=grid[:, k - 1])
                outer *= self.shape[g]
            values = values.reshape(outer, -1).T.flatten()
        return values
