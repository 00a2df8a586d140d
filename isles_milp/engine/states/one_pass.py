"""Few states over a long horizon: the cuts, a schedule from a `Policy`, and a bound from a `Grid`."""

import logging
from collections.abc import Iterator
from math import inf, isfinite, prod
from typing import NamedTuple

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.states.cuts import MOVE
from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.grid import Grid
from isles_milp.engine.states.judge import Judge
from isles_milp.engine.states.layout import Layout
from isles_milp.engine.states.mending import PricedPath, mend, priced_path
from isles_milp.engine.states.oracle import NoBoundError, Oracle
from isles_milp.engine.states.passes import ROUNDING
from isles_milp.engine.states.policy import Policy
from isles_milp.engine.states.problem import TOLERANCE, Array
from isles_milp.engine.states.timers import obeying_minimum_times
from isles_milp.engine.states.transitions import Transitions

log = logging.getLogger("isles_milp.search")

FEWEST_PERIODS = 1000
SQUARES_GAP = 2e-3  # for which quadratic costs get their tangents
MOST_CHOICES = 100  # of counts in a period
MOST_PROGRAMMES = 40  # since each needs cuts of its own
COARSENESS = (0.0, 0.03, 0.1, 0.2, 0.4, 1.0)  # to which costs are rounded, in turn, until there are so few
USUAL_SIZE = 16  # choices times the states that each can lead to. More leave time for fewer cells
CELLS_A_MOVE = 5  # at least, in the store's longest move, up to four times the usual number of cells
MOST_VALUES = 1e8  # of the cost-to-go, at four bytes each


class Effort(NamedTuple):
    cells: int  # of the store's level
    most_states: int  # with the timers, which are left out beyond that
    exact_in_a_row: int  # periods, drawn at random, after which the cuts are taken to be complete


# For an estimate, for a first schedule, and for the last.
ROUGH, QUICK, FINE = Effort(32, 24, 4), Effort(32, 400, 20), Effort(128, 400, 60)


def has_few_states(layout: Layout) -> bool:
    return bool(layout.size) and prod(len(axis.group.counts) for axis in layout.axes) <= MOST_CHOICES


class OnePass:
    """`elder` has the cuts of an earlier pass. Raises NoBoundError if the periods are too unlike."""

    def __init__(self, judge: Judge, elder: Oracle | None = None) -> None:
        self.judge, self.holds_others = judge, False
        self.bounding: Fleet | None = None  # the last one that is a relaxation of the model
        self.decomposition, (prices, *_) = judge.layout.with_stores()
        self.set_prices(prices, elder)

    def set_prices(self, prices: Array, elder: Oracle | None) -> None:
        for coarseness in COARSENESS:
            self.prices, self.fleet = prices, self.decomposition.at(prices, coarseness)
            if len(self.fleet.oracle.programmes) <= MOST_PROGRAMMES:
                break
        else:
            raise NoBoundError
        if not (coarseness or self.holds_others):
            self.bounding = self.fleet
        if elder:
            self.fleet.oracle.inherit(elder)

    def policy(self, effort: Effort) -> Policy:
        """With its backward pass done."""
        fleet, table = self.fleet, Transitions(self.fleet, effort.most_states)
        self.judge.finish(self._find_cuts(table, effort.exact_in_a_row))
        policy = Policy(fleet, table, self._cells(table, effort))
        self.judge.finish(policy.backward())
        if not isfinite(policy.estimate):
            raise NoBoundError
        return policy

    def find_schedule(self, effort: Effort) -> Policy:
        """Offers it to the judge. A path that promises a gain and brings none is mended, or sought again."""
        judge, before = self.judge, self.judge.best_cost
        for is_last in (False, False, True):
            policy, known = self.policy(effort), self.fleet.oracle.cuts_found
            judge.finish(policy.forward())
            for g in () if policy.transitions.has_timers else self.fleet.timers:
                policy.path[g] = obeying_minimum_times(self.fleet.groups[g], policy.path[g])
            judge.try_counts(policy.path, policy.path, or_nearby=False)
            if judge.best_cost == before > policy.estimate and (found := self.priced_path(policy)):
                mend(judge, found)
            if judge.best_cost < before or policy.estimate >= before or is_last:
                break
            if not self.holds_others and self.hold_others():
                continue
            if not found:
                judge.finish(self._sharpen(policy))
            if self.fleet.oracle.cuts_found == known:
                break
        log.debug("  one pass: about %.2f, and the best is %.2f", policy.estimate, judge.best_cost)
        return policy

    def hold_others(self) -> bool:
        """Keep further stores, and whatever else equations join in time, to the relaxation's schedule.

        A path counts on too much from them if they are only priced or pooled. False if there are none.
        """
        layout, rows = self.judge.layout, self.decomposition.joining
        is_earlier = rows.period[rows.column] < rows.span[1][rows.row]
        joined = rows.column[is_earlier & (rows.row_lower == rows.row_upper)[rows.row]]
        columns = np.unique(np.concatenate([joined, *(chain.columns for chain in layout.chains[1:])]))
        columns = columns[columns < len(layout.relaxation.values)]
        columns = columns[(rows.period[columns] >= 0) & ~layout.parts.matrix.integer[columns]]
        if len(columns):
            self.holds_others, held = True, Box(columns, *[layout.relaxation.values[columns]] * 2)
            self.judge.layout = layout.holding(held)
            self.decomposition, (prices, *_) = self.judge.layout.with_stores()
            self.set_prices(prices, self.fleet.oracle)
        return self.holds_others

    def bound(self, cells: int, effort: Effort) -> float:
        if not (fleet := self.bounding):
            return -inf
        self.judge.finish((grid := Grid(fleet, Transitions(fleet, effort.most_states), cells)).backward())
        log.debug("  grid of %d levels: bound %.2f", cells, grid.bound)
        return grid.bound - ROUNDING * max(abs(grid.bound), 1) if isfinite(grid.bound) else -inf

    def priced_path(self, policy: Policy) -> PricedPath | None:
        return priced_path(self.judge, self.decomposition, self.prices, policy)

    def _cells(self, table: Transitions, effort: Effort) -> int:
        store, states = self.fleet.store, len(table.leads_to)
        usual = max(effort.cells * min(USUAL_SIZE / table.reached.size, 1) ** 0.5, ROUGH.cells)
        moves_to_fill = np.ptp([store.lowest, store.highest]) / max(self.judge.layout.longest_move, TOLERANCE)
        fitting = max(MOST_VALUES / self.fleet.periods / states, ROUGH.cells / 2)
        return round(min(np.clip(CELLS_A_MOVE * moves_to_fill, usual, 4 * usual), fitting))

    def _find_cuts(self, table: Transitions, enough: int) -> Iterator[None]:
        """In each programme's most extreme periods, and then at random."""
        fleet = self.fleet

        def took_cuts(t: int) -> bool:
            allowed = table.counts.T[table.allowed(t)]
            return fleet.has_a_cut(t) and sum(fleet.make_exact(t, counts) for counts in allowed) > 0

        for t in fleet.oracle.extremes():
            took_cuts(t)
            yield
        in_a_row = 0
        for t in np.random.default_rng(0).permutation(fleet.periods).tolist():
            if (in_a_row := 0 if took_cuts(t) else in_a_row + 1) >= enough:
                return
            yield

    def _sharpen(self, policy: Policy) -> Iterator[None]:
        """Make the cuts exact at each step of the path."""
        for t, counts in enumerate(policy.path.T):
            point = self.fleet.box(t, counts, counts)[0]
            point[MOVE:] = policy.moves[t], policy.entering[t]
            self.fleet.oracle.tighten(t, point, point)
            yield
