"""A better schedule from the best one, a few hours at a time.

The integers of one window are set free, with the continuous columns near it, and all else stays as it is.
The solver makes a short search of that small model. The next pass shifts the windows by half their width.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import isfinite

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.method import Method
from isles_milp.engine.search import Search
from isles_milp.engine.settings import DEFAULT_GAP
from isles_milp.results.outcome import relative_gap
from isles_milp.system.values import Array

HOURS = 12
# The first passes stop at the root, whose heuristics find most of what there is.
QUICK_PASSES, NODES = 2, 50
MOST_PASSES = 12
# Another pass is worth its time if the last one closed this share of the gap.
WORTHWHILE = 0.1
# Within so many of the gaps asked for, the solver's cuts are likely to close the rest.
NEARLY = 2


class LocalSearch(Method):
    """It watches the solver's runs itself."""

    name = "local search"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.best, self.parts, self.passes = search.best, search.parts, 0
        self._values, self._cost = np.empty(0), np.inf  # the schedule at hand, which may await its dispatch

    @property
    def periods(self) -> int:
        return self.search.periods.count

    def why_left_out(self) -> str:
        has_stalled = self.search.stall.cause in ("slow", "late")
        return self._why_only_the_solver() or ("" if has_stalled else "the solver did not stall")

    def run(self) -> Iterator[float]:
        """Once time is short, windows that gain little grow, up to half the horizon."""
        bound, widen = self.search.bound, self.search.stall.cause == "late"
        width = max(min(self._usual_width, self.periods // 3), 1)
        for _ in range(MOST_PASSES):
            before = self.best.cost
            goes_on = self._make_pass(width)
            yield bound
            if not goes_on:
                return
            if not widen and relative_gap(self.best.cost, bound) <= NEARLY * self.best.gap:
                return
            if before - self.best.cost <= WORTHWHILE * (before - bound):
                width *= 2
                if not widen or width > self.periods / 2:
                    return

    def improved(self, values: Array) -> None:
        """Only a window's last solution counts."""

    def is_interrupted(self) -> bool:
        return self.best.budget.interrupted

    def should_stop(self, cost: float, bound: float) -> bool:
        """A window's bound says nothing of the whole."""
        if progress := self.search.settings.progress:
            progress(self._cost, self.search.bound if isfinite(self.search.bound) else None)
        return self.best.budget.is_spent

    @property
    def _usual_width(self) -> int:
        time = self.parts.timeline
        return max(round(HOURS / time.dt) if time else HOURS, 2)

    @property
    def _is_done(self) -> bool:
        return self.best.budget.is_spent or relative_gap(self._cost, self.search.bound) <= self.best.gap

    def _make_pass(self, width: int) -> bool:
        """Whether there is a reason to go on."""
        self._take_best()
        for first, end in self._spans(width):
            if self._is_done:
                break
            self._search(self._box(first, end, margin=width // 2), share=(end - first) / self.periods)
        if self._cost < self.best.cost:
            self.best.offer(self._values)
        self._take_best()
        self.passes += 1
        return not self._is_done

    def _take_best(self) -> None:
        assert self.best.values is not None
        self._values, self._cost = self.best.values, self.best.cost

    def _spans(self, width: int) -> Iterator[tuple[int, int]]:
        for first in range(-(width // 2) if self.passes % 2 else 0, self.periods, width):
            yield max(first, 0), min(first + width, self.periods)

    def _search(self, box: Box, share: float) -> None:
        parts, gap = self.parts, max(self.best.gap, DEFAULT_GAP) * share
        task = self.search.task(gap)
        start = {k: round(self._values[k]) for k in task.start}
        nodes = 1 if self.passes < QUICK_PASSES else NODES
        values = self.search.solver.solve(
            replace(task, start=start, box=box, most_nodes=nodes, rounds_lp=True), self
        ).values
        if values is None or (cost := parts.true_cost(values)) >= self._cost - 1e-9 * abs(self._cost):
            return
        if (
            parts.add_broken_rows(values)
            or parts.directions.clashing(values).any()
            or not parts.holds_truly(values)
        ):
            values, cost = self.best.offer(values)
        if values is not None and cost < self._cost:
            self._values, self._cost = values.copy(), cost
            self._values[parts.directions.is_forward] = parts.directions.prevailing(values)

    def _box(self, first: int, end: int, margin: int) -> Box:
        parts, values = self.parts, self._values
        known = self.search.periods.of_column[: len(values)]
        period = np.where(known < 0, np.nan, known)
        is_held = (period < first - margin) | (period >= end + margin)
        decisions = parts.decisions()
        decisions = decisions[decisions < len(period)]
        is_held[decisions] = (period[decisions] < first) | (period[decisions] >= end)
        # These follow from the others, and the schedule's own values may not suit the rows added since.
        following = np.concatenate([parts.squares.square, parts.directions.is_forward, parts.chords()])
        is_held[following[following < len(period)]] = False
        columns = np.flatnonzero(is_held).astype(np.int32)
        held = np.where(parts.matrix.integer[columns], values[columns].round(), values[columns])
        return Box(columns, held, held)
