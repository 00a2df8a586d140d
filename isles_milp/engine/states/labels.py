"""Labels, which are paths through the states, and the threshold that keeps them few."""

from dataclasses import dataclass

import numpy as np

from isles_milp.engine.states.levels import Levels, runs
from isles_milp.engine.states.problem import Array, IntArray

HALVINGS = 24
HAIR = 1e-9  # of the span of some values, by which rounding may have moved one


@dataclass(frozen=True)
class Labels:
    state: IntArray
    timer_values: IntArray  # by timer of the lattice's groups, and label
    loose_timer_values: IntArray  # the same for the loose groups
    levels: Levels
    parent: IntArray  # among the labels of the period before

    def __len__(self) -> int:
        return len(self.state)

    def take(self, which: IntArray, levels: Levels | None = None) -> "Labels":
        return Labels(
            self.state[which],
            self.timer_values.take(which, axis=1),
            self.loose_timer_values.take(which, axis=1),
            self.levels.take(which) if levels is None else levels,
            self.parent[which],
        )

    def followed_by(self, others: "Labels") -> "Labels":
        return Labels(
            np.append(self.state, others.state),
            np.hstack([self.timer_values, others.timer_values]),
            np.hstack([self.loose_timer_values, others.loose_timer_values]),
            self.levels.followed_by(others.levels),
            np.append(self.parent, others.parent),
        )


class Threshold:
    """Keeps the most promising. Whatever it has dropped has a estimate of at least `lowest`.

    A bound gains nothing from keeping what is worse than something that was dropped, so then the limit
    `sticks`. A schedule does, since the better one may lead nowhere.
    """

    def __init__(self, cutoff: float, *, sticks: bool) -> None:
        self.lowest, self._cutoff, self._sticks = cutoff, cutoff, sticks

    def below(self, estimate: Array) -> IntArray:
        return np.flatnonzero(estimate < (self.lowest if self._sticks else self._cutoff))

    def best(self, estimate: Array, most: int) -> IntArray:
        """At most so many of those below the limit, in order."""
        below = self.below(estimate)
        if len(below) <= most:
            return below
        order = np.argpartition(estimate[below], most)
        self.lowest = min(self.lowest, float(estimate[below[order[most]]]))
        return np.sort(below[order[:most]])

    def best_sums(
        self, estimate: Array, family: IntArray, members: "Families", most: int
    ) -> tuple[IntArray, IntArray]:
        """The same for each estimate plus how far behind each member of its family is, without forming all
        the sums. Returns places in `estimate`, and members."""
        limit = self.lowest if self._sticks else self._cutoff
        taken = members.count_within(family, limit - estimate)
        if taken.sum() > most:
            low, high = float(estimate.min()), min(limit, float(estimate.max()) + members.span)
            for _ in range(HALVINGS):
                limit = (low + high) / 2
                taken = members.count_within(family, limit - estimate)
                if most / 2 <= taken.sum() <= most:
                    break
                low, high = (low, limit) if taken.sum() > most else (limit, high)
            else:  # many are tied. All that are better stay, and as many of the tied as there is room for
                limit = low - 2 * HAIR * members.span
                taken = members.count_within(family, limit - estimate)
                tied = members.count_within(family, high - estimate) - taken
                taken = taken + np.where(np.cumsum(tied) - tied < most - taken.sum(), tied, 0)
            self.lowest = min(self.lowest, limit)
        place, member = runs(members.first[family], taken)
        return place, members.order[member]


class Families:
    """Things that share a key, each family in order of value."""

    def __init__(self, keys: IntArray, values: Array) -> None:
        self.order = np.lexsort((values, keys))
        self.keys, self.first, sizes = np.unique(keys[self.order], return_index=True, return_counts=True)
        self.least = values[self.order[self.first]]
        behind = values[self.order] - np.repeat(self.least, sizes)
        self.span = float(behind.max(initial=0)) + 1
        # All families on one rising scale, so that one search serves them all.
        self._ladder = np.repeat(np.arange(len(sizes)) * 2 * self.span, sizes) + behind

    def count_within(self, family: IntArray, room: Array) -> IntArray:
        """How many members are behind their family's first by no more than the room, or by a hair more."""
        reach = family * 2 * self.span + np.clip(room + HAIR * self.span, -self.span / 2, self.span)
        return np.asarray(np.searchsorted(self._ladder, reach) - self.first[family])
