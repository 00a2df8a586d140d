"""What the methods of one search share: the best schedule, the bound, and runs of the solver.

The solver gets a relaxation of the model: quadratic terms understated, direction binaries continuous, lazy
rows left out. So its bound is always valid. Each commitment that it finds is dispatched, which gives a
schedule and its true cost. Where the two stay apart, the relaxation is tightened for the next run.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import inf, isfinite
from typing import Any

import numpy as np

from isles_milp.engine.attempt import Attempt, Box, Solver, Task
from isles_milp.engine.budget import Countdown
from isles_milp.engine.cuts import ExtraRows
from isles_milp.engine.incumbent import Incumbent
from isles_milp.engine.parts import Parts
from isles_milp.engine.periods import Periods
from isles_milp.engine.recourse import Recourse
from isles_milp.engine.relaxation import Relaxation
from isles_milp.engine.round import Round
from isles_milp.engine.settings import Settings
from isles_milp.engine.stall import Stall
from isles_milp.results.advice import LONG_HORIZON
from isles_milp.results.outcome import relative_gap

MOST_ROUNDS = 200
# Gaps below this are lost in the solvers' tolerances.
NOISE = 1e-7
SHORT_SEARCH = 30  # nodes
PATIENT = 200  # a time limit of so many times what the pass has taken lets the search go on
LAZY_TRIES = 5  # in one box, while rows that were missing mislead the solver


class Search:
    def __init__(
        self,
        parts: Parts,
        solver: Solver,
        settings: Settings,
        budget: Countdown,
        recourse: Recourse | None = None,
    ) -> None:
        self.parts, self.matrix, self.solver = parts, parts.matrix, solver
        self.settings, self.budget, self.recourse = settings, budget, recourse
        self.gap = max(settings.gap, NOISE)
        self.best = Incumbent(parts, self.gap, budget)
        self.bound, self.bound_from = -inf, "solver"
        self.relaxation: Relaxation | None = None
        self.has_good_start = False  # whether a tighter method than the relaxation has given a schedule
        self.cuts: ExtraRows | None = None  # further rows for the solver
        # Where the solver need not look: each box comes with the least that anything outside it costs.
        self.narrowings: dict[str, tuple[Box, float]] = {}
        self.stall = Stall(parts, self.gap, budget, lambda: self.periods.count)
        self.rounds = 0
        self.nodes: int | None = 0  # None once a solver has not said
        self.stopped = ""  # why no method can go on
        self.solver_share = 0.5 if parts.squares.blocks else 1.0  # of the gap, that the solver may leave
        self.closing_seconds = 0.05 * min(budget.seconds, 40.0)  # kept back for the last dispatch
        self._relaxed = parts.directions.is_forward

    @property
    def is_closed(self) -> bool:
        return self.best.values is not None and relative_gap(self.best.cost, self.bound) <= self.gap

    @property
    def goes_on(self) -> bool:
        return not (self.is_closed or self.budget.is_spent or self.stopped) and self.rounds < MOST_ROUNDS

    @property
    def absolute_gap(self) -> float:
        """The gap in money. Before there is a schedule, it is a share of the bound."""
        return self.gap * max(abs(float(self.bound if self.best.values is None else self.best.cost)), 1)

    @property
    def nodes_left(self) -> int | None:
        """Of the limit on nodes, which grows for as long as there is no schedule."""
        if (most := self.settings.most_nodes) is None:
            return None
        used = self.nodes or 0
        return max(most, 4 * used) if self.best.values is None else max(most - used, 1)

    @cached_property
    def periods(self) -> Periods:
        return Periods(self.parts)

    def report_progress(self) -> None:
        if self.settings.progress:
            self.settings.progress(*(x if isfinite(x) else None for x in (self.best.cost, self.bound)))

    def end_long_horizon(self) -> None:
        """After a pass over the states, the solver would take hours to gain anything."""
        if not (self.budget.is_spent or PATIENT * self.budget.used < self.budget.left < inf):
            self.stopped = self.stopped or LONG_HORIZON

    def give_up_long_horizon(self) -> None:
        """The pass has found no schedule. Windows may, where the caller has them."""
        if self.settings.may_give_up and not self.budget.is_spent:
            self.stopped = LONG_HORIZON

    def task(self, gap: float, **more: Any) -> Task:
        """For the whole model, begun from the best schedule."""
        integer = self.matrix.integer.copy()
        integer[self._relaxed] = False
        start = {}
        if (values := self.best.values) is not None:
            directions = np.setdiff1d(self.parts.directions.is_forward, self._relaxed)
            start = {int(k): round(values[k]) for k in [*self.parts.decisions(), *directions]}
        seconds = self.budget.left - min(self.closing_seconds, self.budget.left / 2)
        return Task(integer, gap * 0.999, seconds, start, **more)

    def solve_within(self, box: Box) -> None:
        """A short search for a schedule, which proves nothing."""
        for _ in range(LAZY_TRIES):
            task = self.task(self.gap / 20, most_nodes=SHORT_SEARCH, box=box)
            watched, tightened = self.solve(replace(task, start={}), beyond=-inf)[1:]
            if not (self.parts.lazy and tightened and watched.is_misled and self.goes_on):
                return

    def solve(
        self, task: Task, beyond: float, stalls: Callable[[float], bool] | None = None, enough: float = inf
    ) -> tuple[Attempt, Round, bool]:
        """One run of the solver, and whether the relaxation is tighter for it. See `Round` for the rest."""
        rows = len(self.matrix.row_lower)
        watched = Round(self.best, self.bound, beyond, self.settings.progress, stalls, enough)
        attempt = self.solver.solve(task, watched)
        self.rounds += 1
        self.nodes = None if self.nodes is None or attempt.nodes is None else self.nodes + attempt.nodes
        self.bound = max(self.bound, min(attempt.bound, beyond))
        if attempt.values is None:
            return attempt, watched, False
        watched.examine(attempt.values)
        enforced = self.goes_on and self._tighten(watched)
        return attempt, watched, enforced or len(self.matrix.row_lower) > rows

    def _tighten(self, watched: Round) -> bool:
        """Cut off what made the last solution seem cheaper than it is. True if binaries were brought in."""
        assert watched.solution is not None
        tolerance = self.parts.squares.tolerance(self.gap, self.matrix.objective(watched.solution))
        near_miss, self.best.near_miss = self.best.near_miss, None
        for values in (watched.schedule, watched.solution, near_miss):
            if values is not None:
                self.parts.refine_squares(values, tolerance)
        directions = self.parts.directions
        clashing = np.intersect1d(directions.is_forward[directions.clashing(watched.solution)], self._relaxed)
        # Binaries slow the solver down, so they stay relaxed while a smaller gap can make up for them.
        if not len(clashing) or not watched.is_misled:
            return False
        self._relaxed = np.setdiff1d(self._relaxed, clashing)
        return True
