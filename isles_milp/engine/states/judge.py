"""The true model, which dispatches the counts that a pass proposes."""

from collections.abc import Callable, Iterable

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.search import Search
from isles_milp.engine.states.layout import Layout
from isles_milp.engine.states.problem import Array, IntArray


class StoppedError(Exception):
    """The method's time is up."""


class Judge:
    """Counts are by axis of the layout and period."""

    def __init__(self, search: Search, layout: Layout, should_stop: Callable[[], bool]) -> None:
        self.search, self.layout, self.should_stop = search, layout, should_stop
        self.on = np.array([axis.on for axis in layout.axes])
        self.has_tried = False

    @property
    def best_cost(self) -> float:
        return self.search.best.cost

    def finish(self, steps: Iterable[object]) -> None:
        """Go through some work, unless time runs out."""
        for _ in steps:
            if self.should_stop():
                raise StoppedError

    def try_counts(self, least: Array | IntArray, most: Array | IntArray, *, or_nearby: bool = True) -> None:
        """Look for the best schedule with its counts within these."""
        search, parts, self.has_tried = self.search, self.search.parts, True
        box = self.box(least, most)
        decides_all = np.isin(parts.decisions(), box.columns).all() and not len(parts.chords())
        if decides_all and np.array_equal(least, most):
            known, directions = self.layout.relaxation.values, parts.directions
            values = np.pad(known, (0, len(search.matrix.cost) - len(known)))
            values[box.columns] = box.lower
            # A dispatch takes a store's direction from its flows.
            chosen = np.isin(directions.is_forward, box.columns)
            forward = values[directions.is_forward[chosen]]
            values[directions.forward[chosen]], values[directions.backward[chosen]] = forward, 1 - forward
            search.best.offer_commitment(values)
        else:
            search.solve_within(box)
        if or_nearby and search.best.values is None and search.goes_on:
            # A rule that was relaxed, such as a ramp, may need a start or a stop a period sooner or later.
            low, high = (np.pad(counts, ((0, 0), (1, 1)), mode="edge") for counts in (least, most))
            least = np.min([low[:, :-2], least, low[:, 2:]], axis=0)
            search.solve_within(self.box(least, np.max([high[:, :-2], most, high[:, 2:]], axis=0)))

    def box(self, least: Array | IntArray, most: Array | IntArray) -> Box:
        """Within the model's own bounds, and with the layout's sizes."""
        columns, matrix = self.on.ravel().astype(np.int32), self.search.matrix
        limits = matrix.lower[columns], matrix.upper[columns]
        box = Box(columns, np.clip(least.ravel(), *limits), np.clip(most.ravel(), *limits))
        return box.within(self.layout.held) if self.layout.held else box
