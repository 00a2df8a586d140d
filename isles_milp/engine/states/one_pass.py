"""Few states over a long horizon: the cuts, a schedule from a `Policy`, and a bound from a `Grid`."""

import logging
from collections.abc import Iterator
from math import inf, isfinite, prod
from typing import NamedTuple

import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.attempt import Box
from isles_milp.engine.states.cuts import MOVE
from isles_milp.engine.states.decomposition import least_of
from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.grid import Grid
from isles_milp.engine.states.judge import Judge
from isles_milp.engine.states.layout import Layout
from isles_milp.engine.states.oracle import NoBoundError, Oracle
from isles_milp.engine.states.passes import ROUNDING
from isles_milp.engine.states.policy import Policy
from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray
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
MOST_TURNS = 3  # from one path to another, that are dispatched
MOST_MENDED, MARGIN = 0.25, 4  # the share of the horizon that the solver may mend, and periods on either side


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
        for self.coarseness in COARSENESS:
            self.prices, self.fleet = prices, self.decomposition.at(prices, self.coarseness)
            if len(self.fleet.oracle.programmes) <= MOST_PROGRAMMES:
                break
        else:
            raise NoBoundError
        if not (self.coarseness or self.holds_others):
            self.bounding = self.fleet
        if elder:
            self.fleet.oracle.inherit(elder)

    def policy(self, effort: Effort) -> Policy:
        """With its backward pass done."""
        fleet, table = self.fleet, Transitions(self.fleet, effort.most_states)
        self.judge.finish(self._find_cuts(table, effort.exact_in_a_row))
        usual = max(effort.cells * min(USUAL_SIZE / table.reached.size, 1) ** 0.5, ROUGH.cells)
        moves = np.ptp([fleet.store.lowest, fleet.store.highest]) / max(
            self.judge.layout.longest_move, TOLERANCE
        )
        policy = Policy(fleet, table, round(np.clip(CELLS_A_MOVE * moves, usual, 4 * usual)))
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
            if judge.best_cost == before > policy.estimate and (found := self.priced_dispatch(policy)):
                self._mend(policy.path, found[0])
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

    def splice(self, breaking: IntArray, its_values: Array, obeying: IntArray, other_values: Array) -> None:
        """Follow a path that breaks a long row for as long as a turn to one that obeys it still can.

        Where many periods are tied, no price gives a path that ends near the row's limit.
        """
        rows = self.judge.layout.rows
        long = rows.only(self.decomposition.is_long[rows.row])
        used, row = np.unique(long.row, return_inverse=True)
        ours, theirs = (long.entry * values[long.column] for values in (its_values, other_values))
        added = np.zeros((self.fleet.periods, len(used)))
        np.add.at(added, (self.judge.search.periods.of_column[long.column], row), ours - theirs)
        sums = long.total(theirs)[used] + added.cumsum(axis=0)
        missed = np.abs(sums - np.clip(sums, long.row_lower[used], long.row_upper[used])).max(axis=1)
        turns = np.flatnonzero((missed <= TOLERANCE) & (breaking == obeying).all(axis=0))
        for t in turns[::-1][:: max(len(turns) // 200, 1)][:MOST_TURNS].tolist():
            before, path = self.judge.best_cost, np.hstack([breaking[:, :t], obeying[:, t:]])
            self.judge.try_counts(path, path, or_nearby=False)
            if self.judge.best_cost < before or self.judge.should_stop():
                return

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

    def priced_dispatch(self, policy: Policy) -> tuple[Array, float] | None:
        """The columns' values on the path, and their cost, with the limits that join periods only priced."""
        matrix, rows, joining = self.judge.search.matrix, self.judge.layout.rows, self.decomposition.joining
        is_priced = self.decomposition.is_long | (joining.row_lower < joining.row_upper)
        priced = np.unique(joining.row[is_priced[joining.row] & (joining.row < len(matrix.row_lower))])
        prices = self.prices[: len(rows.row_lower)] * np.isin(np.arange(len(rows.row_lower)), priced)
        highs, box = engine.load(matrix), self.judge.box(policy.path, policy.path)
        cost = rows.priced(matrix.cost[: len(rows.lower)], prices)
        highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
        highs.changeColsBounds(len(box.columns), *box)
        if not policy.transitions.has_timers:
            timed = np.concatenate([axis.rows for axis in self.decomposition.axes])
            priced = np.union1d(priced, timed[matrix.row_lower[timed] < matrix.row_upper[timed]])
        highs.deleteRows(len(priced), priced.astype(np.int32))
        if engine.run(highs, self.judge.search.budget.left) != engine.Status.kOptimal:
            return None
        constant = least_of(prices, rows.row_lower, rows.row_upper)
        return engine.solution(highs, matrix), highs.getObjectiveValue() + constant

    def _mend(self, path: IntArray, values: Array) -> None:
        """Let the solver choose the counts around the rows that a priced dispatch breaks."""
        search, periods = self.judge.search, self.fleet.periods
        is_broken = ~search.matrix.obeyed(values, TOLERANCE)[search.matrix.entry_rows()]
        columns = search.matrix.entry_columns[is_broken]
        broken = search.periods.of_column[columns[columns < len(search.periods.of_column)]]
        is_free = np.isin(np.arange(periods), np.add.outer(np.unique(broken), np.arange(-MARGIN, MARGIN + 1)))
        log.debug("  %d periods to mend", is_free.sum())
        if 0 < is_free.mean() <= MOST_MENDED:
            least, most = (np.where(is_free, end.T, path) for end in (self.fleet.least, self.fleet.most))
            self.judge.try_counts(least, most, or_nearby=False)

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
