"""One run of the solver, watched as it goes."""

from collections.abc import Callable
from math import inf, isfinite

import numpy as np

from isles_milp.engine.incumbent import Incumbent
from isles_milp.engine.settings import Progress
from isles_milp.results.outcome import relative_gap
from isles_milp.system.values import Array

# A round cannot hope to prove the gap once the relaxation's own error takes this share of it.
MISLEADING = 0.75


class Round:
    """Stops the solver once the gap is proven on the true cost, or the relaxation is too loose for that.

    `bound` is what was known before. `beyond` bounds whatever lies outside the box that the solver is given.
    `stalls` is told the gap at each of the solver's steps, and may stop it for another method's turn.
    `enough` is a bound on the box at which there is nothing more to ask of it.
    """

    def __init__(
        self,
        best: Incumbent,
        bound: float,
        beyond: float,
        progress: Progress | None,
        stalls: Callable[[float], bool] | None = None,
        enough: float = inf,
    ) -> None:
        self.enough = enough
        self.stalls, self.has_stalled = stalls, False
        self.best, self.bound, self.beyond, self.progress = best, bound, beyond, progress
        self.solution: Array | None = None  # the last one examined
        self.schedule: Array | None = None  # what it led to
        self.loss = 0.0  # how much dearer that was than the solver took it to be
        self.was_cut_short = False
        self._fresh: Array | None = None

    @property
    def is_misled(self) -> bool:
        scale = abs(self.best.cost if isfinite(self.best.cost) else 0)
        return self.loss > MISLEADING * self.best.gap * max(scale, 1)

    def improved(self, values: Array) -> None:
        self._fresh = values

    def is_interrupted(self) -> bool:
        return self.best.budget.interrupted

    def should_stop(self, cost: float, bound: float) -> bool:
        if bound >= self.enough and isfinite(self.enough):  # an infinite bound means infeasible: let it end
            return True
        best, bound = self.best, max(self.bound, min(bound, self.beyond))
        pending = inf if self._fresh is None else best.parts.true_cost(self._fresh)
        if (
            self._fresh is not None
            and isfinite(cost)
            and cost - bound <= max(best.gap * abs(cost), pending - cost)
        ):
            self.examine(self._fresh)
        if self.progress:
            # What a relaxed solution costs is not yet what a schedule does.
            shown = pending if self._fresh is not None and best.parts.is_a_schedule(self._fresh) else inf
            self.progress(*(x if isfinite(x) else None for x in (min(best.cost, shown), bound)))
        proven = isfinite(best.cost) and relative_gap(best.cost, bound) <= best.gap
        self.was_cut_short |= proven or (self._fresh is None and self.is_misled)
        if self.stalls and not self.was_cut_short and isfinite(known := min(best.cost, pending)):
            self.was_cut_short = self.has_stalled = self.stalls(relative_gap(known, bound))
        return self.was_cut_short or best.budget.is_spent

    def examine(self, solution: Array) -> None:
        self._fresh = None
        if self.solution is None or not np.array_equal(solution, self.solution):
            self.solution = solution
            self.schedule, cost = self.best.offer(solution)
            self.loss = cost - self.best.parts.matrix.objective(solution)
