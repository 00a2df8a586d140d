"""What the passes know of a model besides the cost of each period: its groups of units, and one store.

Durations are in periods, and money is per period. Each array has one value a period.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from isles_milp.blocks.lazy import InitialState

Array: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

# By how much a row or a level may miss its limit. It errs on the side of allowing, as a solver does.
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Group:
    """`count` identical units, of which `least` to `most` run. No start or stop has a negative cost."""

    count: int
    least: IntArray
    most: IntArray
    start_cost: Array
    stop_cost: Array
    cooling: tuple[tuple[float, float], ...] = ()  # periods off, and what a start costs more from then on
    min_up: int = 1
    min_down: int = 1
    before: Sequence[InitialState] | None = None  # None if period 0 is chosen freely

    @property
    def counts(self) -> range:
        """Those that it may take in some period."""
        return range(int(self.least.min()), int(max(self.most.max(), self.least.min())) + 1)


@dataclass(frozen=True)
class StoreLevel:
    """A level that enters each period as `kept` times the one before, and then moves:

        level[t] = kept[t]·level[t−1] + move[t],   lowest[t] ≤ level[t] ≤ highest[t]

    kept[0] is 0, so the first move includes the initial level. `worth` is a guess at the price of a move.
    """

    lowest: Array
    highest: Array
    kept: Array
    worth: Array

    @classmethod
    def empty(cls, periods: int) -> "StoreLevel":
        return cls(*np.zeros((4, periods)))

    def entering(self, t: int | IntArray) -> tuple[Any, Any]:
        """The least and the most of the level as period t begins."""
        return self.kept[t] * self.lowest[t - 1], self.kept[t] * self.highest[t - 1]

    def moving(self, t: int | IntArray) -> tuple[Any, Any]:
        """The least and the most of the move in period t."""
        least, most = self.entering(t)
        return self.lowest[t] - most, self.highest[t] - least


class Steps:
    """Counts in unary: a group's step k is 1 if it runs at least k units more than its least.

    Any function of one group's count is linear in its steps, and so are the starts between two states.
    """

    def __init__(self, groups: Sequence[Group]) -> None:
        pairs = [(g, count) for g, group in enumerate(groups) for count in group.counts[1:]]
        self.group, self.count = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        self._below = self.count[:, None] - 1.0

    def __len__(self) -> int:
        return len(self.group)

    def of(self, counts: IntArray | Array) -> Array:
        """By step and state, for counts by group and state. A fraction of a unit is that much of a step."""
        return np.asarray(np.minimum(np.maximum(counts[self.group] - self._below, 0), 1))
