"""The search over the fleet's states, run ahead of the solver. The true model dispatches what it proposes."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

import numpy as np

from isles_milp.engine.attempt import Box, Task
from isles_milp.engine.incumbent import Incumbent
from isles_milp.engine.relaxation import WHOLE, Relaxation
from isles_milp.states.draft import Draft
from isles_milp.states.search import Search, Survivors
from isles_milp.states.size import is_unlike, size_up
from isles_milp.states.statement import Whole
from isles_milp.system.values import Array

MEMORY = 900e6  # bytes for the lattice; the widest sweep takes half as much again
# It must expect a first schedule within this share of the time left, and gives up at twice that without one.
FIRST_SHARE = 0.3
LAST_SHARE = 0.9
# Before it spends so many seconds, it looks whether the relaxation, rounded up, is within so many gaps.
LONG, NEAR = 1.0, 20


class ByStates:
    def __init__(self, draft: Draft, best: Incumbent) -> None:
        self.draft, self.best = draft, best
        self.bound = -inf
        self.has_narrowed = False
        self._survivors: Survivors | None = None
        self._on = np.array([best.parts.matrix.columns(on) for _, on in draft.groups])

    def run(self, relaxation: Relaxation, search_in: Callable[[Box], None]) -> Iterator[float]:
        """Yields its bound as it goes. `search_in` looks for the best schedule in a small box."""
        best, budget, matrix = self.best, self.best.budget, self.best.parts.matrix
        if not is_unlike([group for group, _ in self.draft.groups]):
            return
        statement = self.draft.statement(lambda rows: relaxation.duals[matrix.rows(rows)])
        size, seconds = size_up(statement, best.gap, MEMORY), budget.left
        if size is None or size.seconds > FIRST_SHARE * seconds:
            return
        if size.seconds > LONG:
            search_in(self._box(*[np.ceil(relaxation.values[self._on] - WHOLE)] * 2))
            if best.cost - relaxation.bound <= NEAR * best.gap * max(abs(relaxation.bound), 1):
                return
        has_proposed = False

        def should_stop() -> bool:
            share = LAST_SHARE if has_proposed and best.values is not None else 2 * FIRST_SHARE
            return budget.is_spent or budget.left < (1 - share) * seconds

        for finding in Search(statement, size, best.gap, lambda: best.cost, should_stop):
            self.bound = finding.bound
            yield self.bound
            if finding.counts is not None:
                has_proposed = True
                self._try(finding.counts, search_in)
                yield self.bound
            if finding.survivors:
                self._survivors = finding.survivors
                # Then what it leaves out matters more than what it gets right.
                if self.bound < relaxation.bound or (has_proposed and best.values is None):
                    return

    def narrowed(self, task: Task, beyond: float) -> tuple[Task, float]:
        """The task with only the surviving counts, and a bound on whatever that leaves out."""
        survivors, best, matrix = self._survivors, self.best, self.best.parts.matrix
        if not survivors or best.values is None or best.cost - survivors.below > best.gap * abs(best.cost):
            return task, beyond
        lower, upper, held = matrix.lower.copy(), matrix.upper.copy(), best.values[self._on].round()
        if task.box:
            lower[task.box.columns], upper[task.box.columns] = task.box.lower, task.box.upper
        lower[self._on] = np.maximum(lower[self._on], np.minimum(survivors.least, held))
        upper[self._on] = np.minimum(upper[self._on], np.maximum(survivors.most, held))
        columns = np.flatnonzero((lower != matrix.lower) | (upper != matrix.upper)).astype(np.int32)
        self.has_narrowed = True
        return replace(task, box=Box(columns, lower[columns], upper[columns])), min(beyond, survivors.below)

    def _try(self, counts: Whole, search_in: Callable[[Box], None]) -> None:
        search_in(self._box(counts, counts))
        if self.best.values is None:
            # A rule that it left out, such as a ramp, may need a start or a stop a period sooner or later.
            padded = np.pad(counts, ((0, 0), (1, 1)), mode="edge")
            around = np.array([padded[:, :-2], counts, padded[:, 2:]])
            search_in(self._box(around.min(axis=0), around.max(axis=0)))

    def _box(self, least: Array | Whole, most: Array | Whole) -> Box:
        """Within the model's own bounds, which a user may have tightened."""
        columns, matrix = self._on.ravel(), self.best.parts.matrix
        limits = matrix.lower[columns], matrix.upper[columns]
        return Box(columns, np.clip(least.ravel(), *limits), np.clip(most.ravel(), *limits))
