"""A model taken apart into one linear programme for each period.

A row lies within one period, or it *joins* periods. The passes stand in for those that join a group's counts,
and for one store's. Each other joining row is *priced*: moved into the cost, which by Lagrangian duality
leaves a valid bound at any prices. A short one also stays in its last period, with its other terms at their
kindest.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isles_milp.engine.states.axes import Axis
from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.oracle import Oracle
from isles_milp.engine.states.problem import Array, IntArray
from isles_milp.engine.states.programmes import PeriodRows
from isles_milp.engine.states.size import LatticeSize
from isles_milp.engine.states.stores import Followed

SHORT = 3  # periods


class Decomposition:
    """`axes` has the lattice's groups first. `cost` is by column of the model's matrix."""

    def __init__(
        self,
        followed: Followed,
        axes: Sequence[Axis],
        size: LatticeSize,
        cost: Array,
        offset: float,
        integers: IntArray,
    ) -> None:
        self.followed, self.axes, self.size = followed, axes, size
        self.cost, self._offset = np.append(cost, 0)[followed.cost_as], offset
        rows = followed.rows
        first, last = rows.span
        is_foreign = rows.period[rows.column] != np.where(last < 0, -2, last)[rows.row]
        is_joining = rows.total(is_foreign) > 0
        self.joining = rows.only(is_joining[rows.row])
        # A row with no column of any period is most often a sum of starts.
        self.is_long = is_joining & ((last - first >= min(SHORT, len(followed.move) - 1)) | (last < 0))
        foreign, home = rows.only(is_foreign), rows.only(~is_foreign)
        lower = rows.row_lower - foreign.total(foreign.reach[1])
        upper = rows.row_upper - foreign.total(foreign.reach[0])
        can_bind = (home.total(home.reach[0]) < lower) | (home.total(home.reach[1]) > upper)
        stays = ~is_joining | (can_bind & (last - first < SHORT))
        within = replace(home.only(stays[home.row]), row_lower=lower, row_upper=upper)
        self._within = PeriodRows(within, followed, axes, integers)

    def at(self, prices: Array, coarseness: float = 0.0) -> Fleet:
        """`prices` are by row: what a unit more on its right side would cost.

        Costs that differ by less than the share `coarseness` may be made one. More periods then share a
        programme, but the fleet gives no bound.
        """
        rows = self.joining
        prices = rows.allowed(prices)
        cost = rows.priced(self.cost, prices)
        groups, constants = zip(*(axis.priced(cost) for axis in self.axes), strict=True)
        outside = rows.period < 0
        constant = self._offset + sum(constants) + least_of(prices, rows.row_lower, rows.row_upper)
        constant += least_of(cost[outside], rows.lower[outside], rows.upper[outside])
        if coarseness:
            cost[~outside] = self._within.evened(cost, coarseness)[~outside]
        return Fleet(groups, self.size, self.followed.store, Oracle(*self._within.programmes(cost)), constant)


def least_of(factors: Array, lower: Array, upper: Array) -> float:
    """The least of Σ factor·x with each x between its limits."""
    used = factors != 0
    return float(factors[used] @ np.where(factors > 0, lower, upper)[used])
