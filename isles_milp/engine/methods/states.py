"""Dynamic programming over how many units of each group are on. See `engine/states/`."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from math import prod

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.method import NO_RELAXATION, Method
from isles_milp.engine.relaxation import WHOLE
from isles_milp.engine.states.decomposition import Decomposition
from isles_milp.engine.states.grid import may_suit_a_grid, suits_a_grid
from isles_milp.engine.states.hardness import stalls_a_solver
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

DAMPING = 0.3  # the share of its dual at which a ramp is priced
MOST_RESTARTS = 6  # with the lazy rows that its schedules have brought in


class States(Method):
    name = "states"
    _has_run = False

    def why_left_out(self) -> str:
        search, relaxation = self.search, self.search.relaxation
        if self._has_run or (reason := self._why_only_the_solver()):
            return "it has run" if self._has_run else reason
        if not search.settings.costs_matter:
            return "any schedule will do"
        if not relaxation:
            return NO_RELAXATION
        if not search.parts.counts:
            return "no block declares counts of running units"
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
        if size.seconds > FIRST_SHARE * self.search.budget.left and not self._may_suit_a_grid:
            return f"it needs a time limit of {size.seconds / FIRST_SHARE:.0f} s or more"
        return ""

    def run(self) -> Iterator[float]:
        search, layout, relaxation = self.search, self._layout, self.search.relaxation
        assert relaxation and layout.size
        self._has_run, self._seconds, search.stall.rival = True, search.budget.left, None
        if not self._may_suit_a_grid and layout.size.seconds > LONG and search.best.values is None:
            search.solve_within(self._box(*[np.ceil(relaxation.values[self._on] - WHOLE)] * 2))
            if self._is_near():
                return
        self._has_proposed = False
        passes = Passes(self, search.gap, search.bound, relaxation.values[self._on])
        with suppress(NoBoundError):
            for bound in self._passes(passes):
                if bound > search.bound:
                    search.bound_from = "states"
                yield bound
        if (kept := passes.survivors) and search.best.cost - kept.cutoff <= search.absolute_gap:
            box = Box(self._on.ravel(), kept.least.ravel().astype(float), kept.most.ravel().astype(float))
            search.narrowings["states and solver"] = box, kept.cutoff
        if search.best.values is not None and search.bound_from == "states":
            search.has_good_start = True
            if search.best.cost - search.bound > search.stall.wide_gap * abs(search.best.cost):
                search.stall.cause = "slow"

    @property
    def best_cost(self) -> float:
        return self.search.best.cost

    def should_stop(self) -> bool:
        budget = self.search.budget
        has_schedule = self._has_proposed and self.search.best.values is not None
        share = LAST_SHARE if has_schedule or self._may_suit_a_grid else 2 * FIRST_SHARE
        return budget.is_spent or budget.left < (1 - share) * self._seconds

    def try_counts(self, least: Array | IntArray, most: Array | IntArray) -> None:
        search, self._has_proposed = self.search, True
        assert search.relaxation
        box = self._box(least, most)
        if self._decides_all and np.array_equal(least, most):
            values, directions = np.zeros(len(search.matrix.cost)), search.parts.directions
            values[: len(search.relaxation.values)] = search.relaxation.values
            values[box.columns] = box.lower
            # A dispatch takes a store's direction from its flows.
            chosen = np.isin(directions.is_forward, box.columns)
            forward = values[directions.is_forward[chosen]]
            values[directions.forward[chosen]], values[directions.backward[chosen]] = forward, 1 - forward
            search.best.offer_commitment(values)
        else:
            search.solve_within(box)
        if search.best.values is None and search.goes_on:
            # A rule that was relaxed, such as a ramp, may need a start or a stop a period sooner or later.
            low, high = (np.pad(counts, ((0, 0), (1, 1)), mode="edge") for counts in (least, most))
            search.solve_within(
                self._box(
                    np.min([low[:, :-2], least, low[:, 2:]], axis=0),
                    np.max([high[:, :-2], most, high[:, 2:]], axis=0),
                )
            )

    def _passes(self, passes: Passes) -> Iterator[float]:
        search, layout = self.search, self._layout
        for _ in range(MOST_RESTARTS):
            rows, before = len(search.matrix.row_lower), search.bound
            decomposition, prices = layout.with_stores()
            self.hindrance = self._relaxed_rows(decomposition.joining.row)
            if (
                not search.best.dispatch
                and self._may_suit_a_grid
                and suits_a_grid(fleet := decomposition.at(prices[0]))
            ):
                yield from passes.on_a_grid(fleet)
                if search.best.values is not None and search.settings.time_limit is None:
                    search.stopped = "long horizon"  # on which the other methods would take hours
                    return
            yield from passes.run(decomposition, prices, tunes=True)
            has_gained = search.bound - before > HEADWAY * (search.best.cost - before)
            if not (search.parts.lazy and len(search.matrix.row_lower) > rows and has_gained):
                break
        if (
            not self.should_stop()
            and (damped := self._damped_duals(decomposition, passes.prices)) is not None
        ):
            yield from passes.run(decomposition, [damped], tunes=False)
        if not self.should_stop() and (following := layout.with_totals(decomposition, passes.prices)):
            yield from passes.run(following, [passes.prices], tunes=False)

    def _damped_duals(self, decomposition: Decomposition, prices: Array) -> Array | None:
        """Prices for limits on neighbouring periods, such as ramps: a share of the best schedule's duals.

        In full those would make that schedule exact, and others far too cheap.
        """
        if not (dispatch := self.search.best.dispatch):
            return None
        duals = decomposition.allowed(dispatch.duals(np.arange(len(self.search.matrix.row_lower))))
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
    def _may_suit_a_grid(self) -> bool:
        size = self._layout.size
        return bool(size and may_suit_a_grid(size.states, self.search.periods.count))

    @cached_property
    def _on(self) -> IntArray:
        return np.array([axis.on for axis in self._layout.axes])

    @cached_property
    def _decides_all(self) -> bool:
        parts = self.search.parts
        return bool(np.isin(parts.decisions(), self._on).all()) and not len(parts.chords())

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

    def _box(self, least: Array | IntArray, most: Array | IntArray) -> Box:
        """Within the model's own bounds."""
        columns, matrix = self._on.ravel().astype(np.int32), self.search.matrix
        limits = matrix.lower[columns], matrix.upper[columns]
        return Box(columns, np.clip(least.ravel(), *limits), np.clip(most.ravel(), *limits))
