"""The search for a proven optimum, in rounds.

The solver gets a relaxation of the model: quadratic terms understated, direction binaries continuous, lazy
rows left out. So its bound is always valid. Each commitment that it finds is dispatched, which gives a
schedule and its true cost. Where the two stay apart, the relaxation is tightened and the solver starts again.
"""

from dataclasses import replace
from math import inf, isfinite
from typing import Any

import numpy as np

from isles_milp.engine.attempt import Attempt, Box, Solver, Task
from isles_milp.engine.budget import Budget
from isles_milp.engine.by_cuts import ByCuts
from isles_milp.engine.by_ranges import ByRanges
from isles_milp.engine.by_states import ByStates
from isles_milp.engine.cuts import Cuts
from isles_milp.engine.incumbent import Incumbent
from isles_milp.engine.parts import Parts
from isles_milp.engine.recourse import Recourse
from isles_milp.engine.relaxation import Relaxation, solve_relaxation
from isles_milp.engine.round import Round
from isles_milp.engine.settings import Settings
from isles_milp.engine.stall import Stall
from isles_milp.engine.windows import Windows
from isles_milp.errors import Infeasible, NoSchedule
from isles_milp.results.outcome import relative_gap
from isles_milp.states.draft import Draft

MOST_ROUNDS = 200
# Gaps below this are lost in the solvers' tolerances.
NOISE = 1e-7
# Of the time, for the relaxation. HiGHS would begin it anew, and seldom has a schedule before its end.
OWN_SOLVER_SHARE, OTHER_SOLVER_SHARE = 0.8, 1 / 3
ROUNDING_NODES = 30
LAZY_TRIES = 5  # in one box, while rows that were missing mislead the solver
# If the first schedule is within NEAR gaps of the relaxation, the optimum often lies within NEARER.
NEAR, NEARER, NEARER_NODES = 20, 2, 10


class Search:
    def __init__(
        self,
        parts: Parts,
        solver: Solver,
        settings: Settings,
        budget: Budget,
        draft: Draft | None = None,
        recourse: Recourse | None = None,
    ) -> None:
        self.parts, self.matrix, self.solver = parts, parts.matrix, solver
        self.settings, self.budget = settings, budget
        self.gap = max(settings.gap, NOISE)
        self.best = Incumbent(parts, self.gap, budget)
        self.by_states = draft and ByStates(draft, self.best)
        self.by_cuts = recourse and ByCuts(recourse, self.best, settings.progress)
        self.by_ranges = ByRanges(self.best)
        self.bound = -inf
        self.rounds = 0
        self.nodes: int | None = 0  # None once a solver has not said
        self.stopped = ""
        self._relaxed = parts.directions.is_forward
        self._closing_seconds = 0.05 * min(budget.seconds, 40.0)  # kept back for the last dispatch
        self._share = 0.5 if parts.squares.blocks else 1.0  # of the gap, that the solver may leave
        self._uses_own_methods = solver.takes_boxes and not settings.plain_search
        self._windows = Windows(self.best, solver, self._task, settings.progress)
        self._stall = Stall(self._windows, self.gap, budget)

    def run(self) -> None:
        relaxation = None
        refinable = self.parts.lazy or self.parts.squares.blocks
        if self._goes_on and not self.matrix.nonlinear and (refinable or self.solver.takes_boxes):
            share = OWN_SOLVER_SHARE if self.solver.takes_boxes else OTHER_SOLVER_SHARE
            relaxation = solve_relaxation(self.parts, self.gap, self.budget, share=share)
        if relaxation:
            self.bound = relaxation.bound
        if relaxation and self.solver.takes_boxes:
            self._search_states(relaxation)
            if self.by_cuts and (tighter := self.by_cuts.run(relaxation)):
                relaxation, self.bound = tighter, max(self.bound, tighter.bound)
            if not (self.by_cuts and self.by_cuts.has_schedule):
                self._search_near(relaxation)
        self._prove(relaxation if self.solver.takes_boxes else None)
        if self.budget.interrupted:
            self.stopped = "interrupt"
        elif self.budget.left <= self._closing_seconds + 1:  # GLPK counts whole seconds
            self.stopped = "time limit"
            if self.best.values is None and relaxation and self._uses_own_methods:
                self.best.offer(relaxation.with_units_rounded_up())
        if self.best.values is None:
            cause = {"interrupt": "by Ctrl-C", "time limit": "at the time limit"}.get(self.stopped)
            raise NoSchedule(f"stopped {cause or f'({self.stopped})'} before any schedule was found")
        self.best.polish()

    @property
    def is_closed(self) -> bool:
        return self.best.values is not None and relative_gap(self.best.cost, self.bound) <= self.gap

    @property
    def bound_from(self) -> str:
        if self.by_states and self.by_states.bound >= self.bound > -inf:
            return "states"
        if self.by_ranges.has_narrowed:
            return "ranges of the sizes"
        if self._cuts:
            return "tighter rows"
        return "states and solver" if self.by_states and self.by_states.has_narrowed else "solver"

    @property
    def _cuts(self) -> Cuts | None:
        return self.by_cuts.cuts if self.by_cuts else None

    @property
    def _goes_on(self) -> bool:
        return not self.is_closed and not self.budget.is_spent and self.rounds < MOST_ROUNDS

    @property
    def _allowed(self) -> float:
        """The gap in money."""
        return self.gap * max(abs(self.best.cost), 1)

    def _search_states(self, relaxation: Relaxation) -> None:
        def search_in(box: Box) -> None:
            for _ in range(LAZY_TRIES):
                task = self._task(self.gap / 20, most_nodes=ROUNDING_NODES, box=box)
                watched, tightened = self._round(replace(task, start={}), beyond=-inf)[1:]
                if not (self.parts.lazy and tightened and watched.is_misled and self._goes_on):
                    return

        for bound in self.by_states.run(relaxation, search_in) if self.by_states else ():
            self.bound = max(self.bound, bound)
            if self.settings.progress:
                self.settings.progress(None if self.best.values is None else self.best.cost, self.bound)
            if self.is_closed:
                return

    def _search_near(self, relaxation: Relaxation) -> None:
        """Small searches for a first schedule, which spare the solver its own, slower heuristics."""
        if not self._goes_on:
            return
        task = self._task(self.gap / 4, most_nodes=ROUNDING_NODES, box=relaxation.roundings())
        _, watched, tightened = self._round(replace(task, start=relaxation.rounded_up()), beyond=-inf)
        if self.best.values is None:
            return
        if not tightened:
            self._share = min(self._share, max(1 - watched.loss / self._allowed, 0.25))
        if self._goes_on and NEARER < (self.best.cost - relaxation.bound) / self._allowed <= NEAR:
            room = NEARER * self._allowed
            box = relaxation.within(room, self.best.values)
            task = self._task(self.gap * self._share, most_nodes=NEARER_NODES, box=box)
            self._round(task, beyond=relaxation.bound + room)

    def _prove(self, relaxation: Relaxation | None) -> None:
        strict = False
        while self._goes_on:
            task, beyond = self._task(self.gap * self._share, strict_integers=strict, cuts=self._cuts), inf
            if relaxation and self.best.values is not None:
                beyond = self.best.cost
                task = replace(task, box=relaxation.within(beyond - relaxation.bound, self.best.values))
            if self.by_states:
                task, beyond = self.by_states.narrowed(task, beyond)
            if self.by_ranges.has_narrowed:
                task = replace(task, box=self.by_ranges.narrowed(task.box))
                beyond = min(beyond, self.by_ranges.ruled_out)
            attempt, watched, tightened = self._round(task, beyond, may_stall=self._uses_own_methods)
            if watched.has_stalled and not attempt.finished and self.best.values is not None:
                if self._stall.has_sizes and not self._stall.is_late:
                    self._branch_on_sizes(relaxation)
                else:
                    self._windows.improve(self.bound, widen=self._stall.is_late)
                continue
            if attempt.finished and attempt.values is None and self.best.values is None:
                raise Infeasible("no schedule obeys every rule of the case")
            if attempt.values is None or not (attempt.finished or watched.was_cut_short):
                self.stopped = attempt.message
                return
            if tightened:
                continue
            if attempt.finished and not isfinite(attempt.bound):
                self.stopped = "the solver gives no bound"
                return
            if strict and self._share < 1e-3:
                self.stopped = "numerical tolerances"
                return
            strict = strict or self._share < 0.2 or not isfinite(watched.loss)
            left = 1 - watched.loss / self._allowed if isfinite(watched.loss) else 1.0
            self._share = min(self._share / 2, max(left, 0.0))

    def _branch_on_sizes(self, relaxation: Relaxation | None) -> None:
        def bound_in(box: Box, enough: float) -> float:
            beyond = self.best.cost
            if relaxation and self.best.values is not None:
                box = box.joined(relaxation.within(beyond - relaxation.bound, self.best.values))
            # The root alone: beyond it, a split of the box gains more than the solver's own branching.
            task = self._task(self.gap * self._share, most_nodes=1, box=box, cuts=self._cuts)
            attempt = self._round(replace(task, start={}, for_bound=True), beyond=-inf, enough=enough)[0]
            return beyond if attempt.finished and attempt.values is None else min(attempt.bound, beyond)

        for bound in self.by_ranges.run(self.bound, bound_in):
            self.bound = max(self.bound, bound)
            if not self._goes_on or self._stall.is_time_short:
                return

    def _task(self, gap: float, **more: Any) -> Task:
        integer = self.matrix.integer.copy()
        integer[self._relaxed] = False
        start = {}
        if (values := self.best.values) is not None:
            directions = np.setdiff1d(self.parts.directions.is_forward, self._relaxed)
            start = {int(k): round(values[k]) for k in [*self.parts.decisions(), *directions]}
        seconds = self.budget.left - min(self._closing_seconds, self.budget.left / 2)
        return Task(integer, gap * 0.999, seconds, start, **more)

    def _round(
        self, task: Task, beyond: float, *, may_stall: bool = False, enough: float = inf
    ) -> tuple[Attempt, Round, bool]:
        """Also whether the relaxation is tighter for it."""
        rows = len(self.matrix.row_lower)
        stalls = self._stall.is_seen if may_stall else None
        watched = Round(self.best, self.bound, beyond, self.settings.progress, stalls, enough)
        attempt = self.solver.solve(task, watched)
        self.rounds += 1
        self.nodes = None if self.nodes is None or attempt.nodes is None else self.nodes + attempt.nodes
        self.bound = max(self.bound, min(attempt.bound, beyond))
        if attempt.values is None:
            return attempt, watched, False
        watched.examine(attempt.values)
        enforced = self._goes_on and self._tighten(watched)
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
