"""Branching on open sizes, which a solver never does, since they are continuous.

Its cuts lean on the bounds of a size, so over a wide range they are weak in every period at once. In a part
of the range they are strong, and a part that lies away from the best sizes is most often ruled out at the
root. The solver then finishes in what is left.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.method import Method
from isles_milp.engine.search import Search
from isles_milp.system.values import Array

MOST_SOLVES = 60
# The investment across a part, as a share of the cost. Below this, the one with the best sizes is not split.
NARROW = 7e-3
# A part whose bound rises by less than this share of what it lacked is hard for some other reason.
HEADWAY, MOST_HARD = 0.25, 3
RANGES = "ranges of the sizes"


@dataclass(frozen=True, eq=False)
class _Part:
    low: Array
    high: Array
    bound: float


class SizeRanges(Method):
    name = "size ranges"

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.best, self.columns = search.best, search.parts.sizes
        self.ruled_out = inf  # the least that anything outside the parts can cost
        self._parts: list[_Part] = []

    def why_left_out(self) -> str:
        if not len(self.columns):
            return "no size is open"
        return self._why_only_the_solver() or (
            "" if self.search.stall.cause == "slow" else "the solver did not stall"
        )

    def run(self) -> Iterator[float]:
        search, best, matrix = self.search, self.best, self.search.matrix
        search.stall.cause = ""
        self._parts = [_Part(matrix.lower[self.columns], matrix.upper[self.columns], search.bound)]
        hard: list[_Part] = []
        for _ in range(MOST_SOLVES):
            if len(hard) >= MOST_HARD or not (part := self._next(hard)):
                return
            found = max(part.bound, self._bound_in(Box(self.columns, part.low, part.high)))
            self._parts.remove(part)
            solved = replace(part, bound=found)
            if found >= self._enough:
                self.ruled_out = min(self.ruled_out, found)
            elif self._holds_best(part):
                self._parts.append(solved)
            elif found - part.bound < HEADWAY * (best.cost - part.bound) and self._is_narrow(part):
                self._parts.append(solved)
                hard.append(solved)
            else:
                self._parts += self._halves(solved)
            if self.ruled_out < inf:
                search.narrowings[RANGES], search.bound_from = (self._what_is_left(), self.ruled_out), RANGES
            yield min([self.ruled_out, *(one.bound for one in self._parts)])
            if not search.goes_on or search.stall.is_time_short:
                return

    def _bound_in(self, box: Box) -> float:
        search, beyond = self.search, self.best.cost
        if search.relaxation and self.best.values is not None:
            box = box.within(search.relaxation.within(beyond - search.relaxation.bound, self.best.values))
        # The root alone: beyond it, a split of the box gains more than the solver's own branching.
        task = search.task(search.gap * search.solver_share, most_nodes=1, box=box, cuts=search.cuts)
        attempt = search.solve(replace(task, start={}, for_bound=True), beyond=-inf, enough=self._enough)[0]
        return beyond if attempt.finished and attempt.values is None else min(attempt.bound, beyond)

    def _what_is_left(self) -> Box:
        low = np.min([part.low for part in self._parts], axis=0, initial=inf)
        high = np.max([part.high for part in self._parts], axis=0, initial=-inf)
        return Box(self.columns, low, high)

    @property
    def _enough(self) -> float:
        """A bound that proves the gap."""
        return self.best.cost - 0.99 * self.best.gap * max(abs(self.best.cost), 1)

    def _next(self, hard: list[_Part]) -> _Part | None:
        """The widest of the lowest. One with the best sizes cannot be ruled out, so is split unsolved."""
        while wide := [part for part in self._parts if self._holds_best(part) and not self._is_narrow(part)]:
            self._parts.remove(wide[0])
            self._parts += self._halves(wide[0])
        left = [part for part in self._parts if part not in hard and not self._holds_best(part)]
        return min(left, key=lambda part: (part.bound, -self._spreads(part).sum()), default=None)

    def _spreads(self, part: _Part) -> Array:
        return np.abs(self.best.parts.matrix.cost[self.columns]) * (part.high - part.low)

    def _is_narrow(self, part: _Part) -> bool:
        return bool(self._spreads(part).sum() <= NARROW * max(abs(self.best.cost), 1))

    def _holds_best(self, part: _Part) -> bool:
        assert self.best.values is not None
        sizes, hair = self.best.values[self.columns], 1e-6 * (part.high - part.low)
        return bool(((part.low - hair <= sizes) & (sizes <= part.high + hair)).all())

    def _halves(self, part: _Part) -> list[_Part]:
        is_cut = np.arange(len(self.columns)) == self._spreads(part).argmax()
        middle = (part.low + part.high) / 2
        return [
            replace(part, high=np.where(is_cut, middle, part.high)),
            replace(part, low=np.where(is_cut, middle, part.low)),
        ]
