"""A model as the search over states sees it: its axes, their size, and the ways to take it apart."""

from copy import copy

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.periods import Periods
from isles_milp.engine.relaxation import Relaxation
from isles_milp.engine.states.axes import declared_axes, other_axes
from isles_milp.engine.states.decomposition import Decomposition
from isles_milp.engine.states.problem import Array
from isles_milp.engine.states.rows import SparseRows, rows_of
from isles_milp.engine.states.size import LatticeSize, at_stake, size_up
from isles_milp.engine.states.stores import (
    Followed,
    chains_in,
    following_chains,
    following_totals,
    totals_among,
)

MEMORY = 900e6  # bytes for the lattice; the widest beam takes half as much again


class Layout:
    """`size` is None if there are too many states. Else `axes` has the lattice's groups first.

    `held` has one value for each of some columns, such as the open sizes.
    """

    def __init__(self, relaxation: Relaxation, periods: Periods, gap: float, held: Box | None = None) -> None:
        self.held = held
        self.relaxation, self.parts, self.periods, self.gap = relaxation, relaxation.parts, periods, gap
        self.size: LatticeSize | None = None
        self.axes = declared = declared_axes(self.parts, periods.count)
        if not declared:
            return
        self.rows = rows = self._rows()
        continuous = [one for one in periods.series if not self.parts.matrix.integer[one[0]]]
        self.chains = chains_in(rows, continuous, np.pad(relaxation.duals, (0, len(rows.row_lower))))
        others = other_axes(self.parts, rows, periods.series, declared, self._may_clash(rows))
        self.axes = axes = [*(axis.within(rows) for axis in declared), *others]
        cost, usual = self.parts.matrix.cost.copy(), max(abs(relaxation.bound), 1e-9) / periods.count
        groups = [axis.priced(cost)[0] for axis in axes]
        stakes = [at_stake(g, cost[axis.on].mean()) / usual for axis, g in zip(axes, groups, strict=True)]
        if size := size_up(groups, stakes, gap, MEMORY):
            inside = [axis for g, axis in enumerate(axes) if g not in size.loose]
            self.size, self.axes = size, inside + [axes[g] for g in size.loose]

    @property
    def longest_move(self) -> float:
        """Of the stores that are followed, from a full discharge to a full charge."""
        return sum(chain.reach for chain in self.chains)

    def holding(self, box: Box) -> "Layout":
        """The same axes, with more columns held."""
        layout = copy(self)
        layout.held = box.within(self.held) if self.held else box
        layout.rows = self.rows.holding(box.columns, box.lower)
        layout.chains = [chain for chain in self.chains if chain.columns[0] not in box.columns]
        return layout

    def with_stores(self) -> tuple[Decomposition, list[Array]]:
        """And the prices to try first. Short limits, such as ramps, often do better with none."""
        if self._known_rows < len(self.parts.matrix.row_lower):
            self.rows = self._rows()
        rows = self.rows
        decomposition = self._decomposed(following_chains(rows, self.chains, self.periods.count))
        duals = decomposition.joining.allowed(self.relaxation.duals)
        fewer = duals * (
            decomposition.is_long | (decomposition.joining.row_lower == decomposition.joining.row_upper)
        )
        return decomposition, [duals] if np.array_equal(duals, fewer) else [fewer, duals]

    def with_totals(self, priced: Decomposition, prices: Array) -> Decomposition | None:
        """Where there is no store, the running total of some long rows can be followed in its place."""
        rows = priced.followed.rows
        totals = totals_among(rows, np.flatnonzero(priced.is_long), prices)
        if self.chains or not len(totals):
            return None
        return self._decomposed(following_totals(self.rows, totals, prices, self.periods.count))

    def _rows(self) -> SparseRows:
        matrix, known = self.parts.matrix, self.periods.of_column
        period = np.append(known, np.full(len(matrix.cost) - len(known), -1))
        for axis in self.axes:
            period[axis.on], period[axis.changes] = np.arange(len(axis.on)), -1
        self._known_rows = len(matrix.row_lower)
        tolerance = self.parts.squares.tolerance(max(self.gap, 1e-6), self.relaxation.bound)
        rows = rows_of(self.parts, period, tolerance).without(np.concatenate([one.rows for one in self.axes]))
        return rows.holding(self.held.columns, self.held.lower) if self.held else rows

    def _may_clash(self, rows: SparseRows) -> bool:
        """Whether a store may gain by going both ways at once, as where its level limits its reserve."""
        if self.parts.directions.clashing(self.relaxation.values).any():
            return True
        return any(
            np.isin(rows.column, chain.columns).sum() > 2 * len(chain.columns) for chain in self.chains
        )

    def _decomposed(self, followed: Followed) -> Decomposition:
        assert self.size
        matrix = self.parts.matrix
        integers = np.setdiff1d(
            np.flatnonzero(matrix.integer[: len(self.rows.lower)]), self.parts.directions.is_forward
        )
        return Decomposition(followed, self.axes, self.size, matrix.cost, matrix.offset, integers)
