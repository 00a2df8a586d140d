"""Branching on open sizes, which a solver never does, since they are continuous.

Its cuts lean on the bounds of a size, so over a wide range they are weak in every period at once. In a part
of the range they are strong, and a part that lies away from the best sizes is most often ruled out at the
root. The solver then finishes in what is left.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.incumbent import Incumbent
from isles_milp.system.values import Array

MOST_SOLVES = 60
# The investment across a part, as a share of the cost. Below this, the one with the best sizes is not split.
NARROW = 7e-3
# A part whose bound rises by less than this share of what it lacked is hard for some other reason.
HEADWAY, MOST_HARD = 0.25, 3


@dataclass(frozen=True, eq=False)
class _Part:
    low: Array
    high: Array
    bound: float


class ByRanges:
    def __init__(self, best: Incumbent) -> None:
        self.best, self.columns = best, best.parts.sizes
        self.ruled_out = inf  # the least that anything outside the parts can cost
        self._parts: list[_Part] = []

    @property
    def has_narrowed(self) -> bool:
        return self.ruled_out < inf

    def run(self, bound: float, bound_in: Callable[[Box, float], float]) -> Iterator[float]:
        """Yields the bound as it goes. `bound_in` searches a box for anything below a cost, and bounds it."""
        best, matrix = self.best, self.best.parts.matrix
        self._parts = [_Part(matrix.lower[self.columns], matrix.upper[self.columns], bound)]
        hard: list[_Part] = []
        for _ in range(MOST_SOLVES):
            if len(hard) >= MOST_HARD or not (part := self._next(hard)):
                return
            found = max(part.bound, bound_in(Box(self.columns, part.low, part.high), self._enough))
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
            yield min([self.ruled_out, *(one.bound for one in self._parts)])

    def narrowed(self, box: Box | None) -> Box:
        """With the sizes held to what is left of their ranges, and to the best ones."""
        assert self.best.values is not None
        held = self.best.values[self.columns]
        low = np.min([held, *(part.low for part in self._parts)], axis=0)
        high = np.max([held, *(part.high for part in self._parts)], axis=0)
        return Box(self.columns, low, high).joined(box)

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
