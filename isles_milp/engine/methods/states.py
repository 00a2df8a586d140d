"""Dynamic programming over how many units of each group are on. See `engine/states/`."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from math import prod

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.method import NO_RELAXATION, Method
from isles_milp.engine.methods.long_horizon import is_long
from isles_milp.engine.relaxation import WHOLE
from isles_milp.engine.states.decomposition import Decomposition
from isles_milp.engine.states.hardness import stalls_a_solver
from isles_milp.engine.states.judge import Judge
from isles_milp.engine.states.layout import Layout
from isles_milp.engine.states.oracle import NoBoundError
from isles_milp.engine.states.passes import HEADWAY, Passes
from isles_milp.engine.states.problem import Array, IntArray

# Shares of the time that is left.
FIRST_SHARE = 0.3  # it must expect a first schedule within this, and gives up at twice that without one
LAST_SHARE = 0.9  # with a schedule, it leaves the rest to the solver

LONG = 1.0  # seconds. Before a longer run, it rounds the relaxation up for a schedule
NEAR = 0.002  # a gap within which that schedule makes the solver the quicker

# A fleet that may be easy for the solver waits for its turn.
PATIENCE = 4  # until the solver has worked for this multiple of the time that the states would take
OPEN = 3  # and the gap is still this multiple of the one asked for
SECONDS_A_NONZERO = 2e-4  # what they take more on a tree, where periods share few cuts

HUGE = 400_000  # nonzeros, from which the solver gains nothing over a long horizon
DAMPING = 0.3  # the share of its dual at which a ramp is priced
MOST_RESTARTS = 6  # with the lazy rows that its schedules have brought in


class States(Method):
    name = "states"
    _has_run = False

    def why_left_out(self) -> str:
        search, relaxation = self.search, self.search.relaxation
        if self._has_run or (reason := self._why_not_by_states()):
            return "it has run" if self._has_run else reason
        if not relaxation:
            return NO_RELAXATION
        if len(search.parts.sizes):
            return "an open size joins all periods"
        if not search.stall.cause and not self._goes_first():
            search.stall.rival = self._is_due
            return "the units are alike, so the solver went first, and it did not stall"
        return self._too_large()

    def _too_large(self) -> str:
        if not self._layout.axes:
            return "the counts are no longer whole numbers within their range"
        if not (size := self._layout.size):
            states = prod(len(axis.group.counts) for axis in self._layout.axes)
            return f"the fleet has {states:.3g} states, which is too many for a horizon this long"
        if size.seconds > FIRST_SHARE * self.search.budget.left and not self._is_beyond_the_solver:
            return f"it needs a time limit of {size.seconds / FIRST_SHARE:.0f} s or more"
        return ""

    def run(self) -> Iterator[float]:
        search, layout, relaxation = self.search, self._layout, self.search.relaxation
        assert relaxation and layout.size
        self._has_run, self._seconds, search.stall.rival = True, search.budget.left, None
        self._judge = judge = Judge(search, layout, self._should_stop)
        if layout.size.seconds > LONG and search.best.values is None:
            search.solve_within(judge.box(*[np.ceil(relaxation.values[judge.on] - WHOLE)] * 2))
            if self._is_near():
                return
        passes = Passes(judge, search.bound, relaxation.values[judge.on])
        with suppress(NoBoundError):
            for bound in self._passes(passes):
                if bound > search.bound:
                    search.bound_from = "states"
                yield bound
        if (kept := passes.survivors) and search.best.cost - kept.cutoff <= search.absolute_gap:
            box = Box(judge.on.ravel(), kept.least.ravel().astype(float), kept.most.ravel().astype(float))
            search.narrowings["states and solver"] = box, kept.cutoff
        if search.best.values is not None and self._is_beyond_the_solver:
            search.end_long_horizon()
        if search.best.values is not None and search.bound_from == "states":
            search.has_good_start = True
            if search.best.cost - search.bound > search.stall.wide_gap * abs(search.best.cost):
                search.stall.cause = "slow"

    def _should_stop(self) -> bool:
        budget = self.search.budget
        if self._is_beyond_the_solver:  # which therefore needs none of the time
            return budget.is_spent
        has_schedule = self._judge.has_tried and self.search.best.values is not None
        share = LAST_SHARE if has_schedule else 2 * FIRST_SHARE
        return budget.is_spent or budget.left < (1 - share) * self._seconds

    def _passes(self, passes: Passes) -> Iterator[float]:
        search, layout = self.search, self._layout
        for _ in range(MOST_RESTARTS):
            rows, before = len(search.matrix.row_lower), search.bound
            decomposition, prices = layout.with_stores()
            self.hindrance = self._relaxed_rows(decomposition.joining.row)
            yield from passes.run(decomposition, prices, tunes=True)
            has_gained = search.bound - before > HEADWAY * (search.best.cost - before)
            if not (search.parts.lazy and len(search.matrix.row_lower) > rows and has_gained):
                break
        if (
            not self._should_stop()
            and (damped := self._damped_duals(decomposition, passes.prices)) is not None
        ):
            yield from passes.run(decomposition, [damped], tunes=False)
        if not self._should_stop() and (following := layout.with_totals(decomposition, passes.prices)):
            yield from passes.run(following, [passes.prices], tunes=False)

    def _damped_duals(self, decomposition: Decomposition, prices: Array) -> Array | None:
        """Prices for limits on neighbouring periods, such as ramps: a share of the best schedule's duals.

        In full those would make that schedule exact, and others far too cheap.
        """
        if not (dispatch := self.search.best.dispatch):
            return None
        duals = decomposition.joining.allowed(dispatch.duals(np.arange(len(self.search.matrix.row_lower))))
        duals[decomposition.is_long | (prices != 0)] = 0
        return prices + DAMPING * duals if duals.any() else None

    def _relaxed_rows(self, rows: IntArray) -> str | None:
        """One of each sort, the most numerous first."""
        sorts = defaultdict(list)
        for row in np.unique(rows[rows < len(self.search.matrix.constraints)]):
            component = self.search.matrix.constraints[row].parent_component()
            sorts[component.local_name].append(component)
        names = [own[0].name for own in sorted(sorts.values(), key=len, reverse=True)[:3]]
        return f"can only relax rows that join periods, such as {', '.join(names)}" if names else None

    @cached_property
    def _layout(self) -> Layout:
        assert self.search.relaxation
        return Layout(self.search.relaxation, self.search.periods, self.search.gap)

    @property
    def _is_beyond_the_solver(self) -> bool:
        return len(self.search.matrix.entries) > HUGE and is_long(self.search)

    def _goes_first(self) -> bool:
        return stalls_a_solver(self.search.parts)

    def _is_due(self, worked: float, gap: float) -> bool:
        """Once the solver has worked for some multiple of what this would take."""
        if gap < OPEN * self.search.gap or self._too_large():
            return False
        assert self._layout.size
        time, matrix = self.search.parts.timeline, self.search.matrix
        on_a_tree = SECONDS_A_NONZERO * len(matrix.entries) if time and time.scenarios else 0.0
        return worked > PATIENCE * (self._layout.size.seconds + on_a_tree)

    def _is_near(self) -> bool:
        search = self.search
        return search.best.cost - search.bound <= max(NEAR, 2 * search.gap) * max(abs(search.bound), 1)
