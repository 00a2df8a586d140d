"""From the relaxation's sizes to the cheapest ones with whole units.

The relaxation runs a fraction of a unit, so it sees no gain in a battery that lets a whole one stop. A rough
pass over the states does, and COBYQA (Ragonneau and Zhang 2022) follows its estimates downhill. That proves
nothing: the bound stays the relaxation's, and each schedule is a dispatch of the true model.
"""

from collections.abc import Iterator
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.matrix import Indices
from isles_milp.engine.relaxation import Relaxation
from isles_milp.engine.search import Search
from isles_milp.engine.sizes.benders import Benders
from isles_milp.engine.sizes.master import Proposal
from isles_milp.engine.sizes.space import Space
from isles_milp.engine.sizes.trials import Estimate, Trials
from isles_milp.engine.states.judge import StoppedError
from isles_milp.engine.states.one_pass import FINE, QUICK, Effort
from isles_milp.engine.states.problem import Array

FIRST_STEP, LAST_STEP = 0.2, 0.02  # as shares of a size
STRIDES = (0.5, 1, 2, 4)  # likewise, to look for another dip
# Shares of the cost by which sizes are dearer than the best: too dear to stride on, and to descend from.
HOPELESS, RIVAL = 0.03, 0.01
MANY_STEPS = 4  # from which a size in steps is moved freely, and rounded at the end
TRIALS_A_SIZE = 12
RIVAL_GAP, MOST_RIVALS = 1e-3, 12
# The shares by which sizes that have no schedule are raised, in turn.
FIRST_MARGINS, LAST_MARGINS = (0, 0.1, 0.5, 100), (0, 0.004, 0.015, 0.05)
LAST_SCHEDULE = 2.5  # times as long as the first one is kept back for it


class Candidate(NamedTuple):
    merit: float
    space: Space
    place: Array
    relaxation: Relaxation


class Descent:
    """`lowest` is the master's last proposal."""

    def __init__(self, search: Search, benders: Benders, lowest: Proposal) -> None:
        self.search, self.benders, self.lowest = search, benders, lowest
        self.trials, self._kept_back = Trials(search, benders.split, self._should_stop), 0.0
        self.best, integers = self._start(lowest), benders.master.integers
        ranges = (benders.master.rows.upper - benders.master.rows.lower)[integers]
        is_fine = (lowest.values[integers] >= MANY_STEPS) & (ranges > 2 * MANY_STEPS)
        self._fine, self._coarse = integers[is_fine].tolist(), integers[~is_fine]

    def run(self) -> None:
        if not self._find_a_first_schedule():
            return
        try:
            self._search_from(self.best)
            self._try_other_whole_numbers()
        except StoppedError:
            self.search.stopped = "time limit"
        self._kept_back = 0.0
        self._schedule(self._rounded(self.best), FINE, LAST_MARGINS)

    def _find_a_first_schedule(self) -> bool:
        """At the relaxation's sizes or larger ones, and else with other whole numbers."""
        boxes = self._neighbours(self.best.space.point(self.best.place), self.benders.master.integers)
        others = sorted(filter(None, map(self.benders.master.lowest, boxes)), key=lambda other: other.bound)
        for start in chain([self.best], map(self._start, others)):
            self._schedule(start, QUICK, FIRST_MARGINS)
            if self.search.best.values is not None:
                self.best = start
                return True
        return False

    def _rounded(self, sizes: Candidate) -> Candidate:
        """Each size in fine steps goes up or down to the cheaper one, or to the nearer if time is short."""
        for column in self._fine:
            places = sizes.space.roundings(sizes.place, column)
            tried = (self._tried(sizes, place) for place in places)
            is_late = bool(self.search.stopped)
            sizes = sizes._replace(place=places[0]) if is_late else min(tried, key=lambda one: one.merit)
        point = sizes.space.point(sizes.place)
        point[self._fine] = point[self._fine].round()
        return sizes._replace(space=(space := Space(self.benders, point)), place=space.origin)

    def _start(self, lowest: Proposal) -> Candidate:
        """The master's optimum near the last sizes that were solved: until it converges, its own are wild."""
        benders, integers = self.benders, self.benders.master.integers
        near = np.flatnonzero(np.isin(benders.split.shared, self.search.parts.sizes)).astype(np.int32)
        box = Box(near, *np.sort([0.9 * benders.point[near], 1.1 * benders.point[near]], axis=0))
        box = box.within(Box(integers, lowest.values[integers], lowest.values[integers]))
        space = Space(benders, (benders.master.lowest(box) or lowest).values[: len(benders.point)])
        assert benders.relaxation
        return Candidate(inf, space, space.origin, benders.relaxation)

    def _schedule(self, sizes: Candidate, effort: Effort, margins: tuple[float, ...]) -> None:
        space, budget = sizes.space, self.search.budget
        for margin in margins if len(sizes.place) else margins[:1]:
            place, began = np.minimum(sizes.place + margin, space.highest), budget.used
            if space.allows(place) and self.trials.schedule(space.point(place), sizes.relaxation, effort):
                self._kept_back = LAST_SCHEDULE * (budget.used - began)
                return

    def _search_from(self, start: Candidate) -> None:
        """Downhill from the cheapest of some scouts, and from one more that lies apart."""
        start = self._around(start)
        scouts = sorted(self._scouts(start), key=lambda one: one.merit)
        for scout in [scouts[0], *[one for one in scouts if _are_apart(one.place, scouts[0].place)][:1]]:
            if scout is scouts[0] or scout.merit <= self.best.merit + RIVAL * abs(self.best.merit):
                self._descend(self._around(scout))

    def _around(self, sizes: Candidate) -> Candidate:
        space = Space(self.benders, sizes.space.point(sizes.place), relaxed=self._fine)
        return sizes._replace(space=space, place=space.origin)

    def _scouts(self, start: Candidate) -> list[Candidate]:
        """A battery may gain nothing until it can stand in for a unit, so the cost can have several dips.

        These are the start, larger sizes of each asset, and far ones at which the relaxation was cheap.
        """
        space, scouts = start.space, [self._tried(start, start.place)]
        for direction in space.by_asset:
            before = scouts[0]
            for stride in STRIDES:
                here = self._tried(start, np.minimum(stride * direction, space.highest))
                scouts += [here] if here.merit < before.merit else []
                if (before := here).merit > self.best.merit + HOPELESS * abs(self.best.merit):
                    break
        for cost, point in sorted(self.benders.visited, key=lambda visit: visit[0]):
            place = space.place(point)
            if cost < self.best.merit and all(_are_apart(place, one.place) for one in scouts):
                scouts.append(self._tried(start, place))
        self.benders.visited.clear()
        return scouts

    def _tried(self, near: Candidate, place: Array) -> Candidate:
        estimate = self.trials.estimate(near.space.point(place), near.relaxation)
        merit = estimate.cost + estimate.penalty if near.space.allows(place) else inf
        tried = near._replace(merit=merit, place=place.copy())
        self.best = tried if merit < self.best.merit else self.best
        return tried

    def _descend(self, start: Candidate) -> None:
        from scipy.optimize import Bounds, NonlinearConstraint, minimize

        space = start.space

        def estimate(place: Array) -> Estimate:
            self._tried(start, place)
            return self.trials.estimate(space.point(place), start.relaxation)

        def excess(place: Array) -> Array:
            return np.append(estimate(place).excess, space.excess(place)[~space.is_equation])

        scale, most = max(abs(estimate(start.place).cost), 1), TRIALS_A_SIZE * (len(start.place) + 1)
        if len(start.place):
            minimize(
                lambda place: estimate(place).cost / scale,
                start.place,
                method="COBYQA",
                bounds=Bounds(space.lowest, space.highest),
                constraints=[NonlinearConstraint(excess, -inf, 0)] if len(excess(start.place)) else [],
                options={"initial_tr_radius": FIRST_STEP, "final_tr_radius": LAST_STEP, "maxfev": most},
            )

    def _try_other_whole_numbers(self) -> None:
        """More and fewer of each size that comes in steps, unless the relaxation shows that it cannot pay."""
        tried = [self.best.space.point(self.best.place)[self._coarse].round().tolist()]
        for _ in range(MOST_RIVALS):
            leader = self.best
            boxes = self._neighbours(leader.space.point(leader.place), self._coarse)
            for lowest in filter(None, map(self._relaxed_within, boxes)):
                if (wholes := lowest.values[self._coarse].round().tolist()) not in tried:
                    tried.append(wholes)
                    self._search_from(self._start(lowest))
            if self.best is leader:
                return

    def _neighbours(self, point: Array, integers: Indices) -> Iterator[Box]:
        rows = self.benders.master.rows
        for k in integers.tolist():
            for lower, upper in ((rows.lower[k], point[k] - 1), (point[k] + 1, rows.upper[k])):
                if lower <= upper + 0.5:
                    yield Box(np.array([k], dtype=np.int32), *np.round([[lower], [upper]]))

    def _relaxed_within(self, box: Box) -> Proposal | None:
        """None if it is too dear, even with half of what whole units add to the cost of the best sizes."""
        benders, too_dear = self.benders, (self.best.merit + self.lowest.bound) / 2
        if not (lowest := benders.master.lowest(box)) or lowest.bound > too_dear:
            return None
        benders.point = (self.best.space.point(self.best.place) + lowest.values[: len(benders.point)]) / 2
        for lowest in benders.rounds(RIVAL_GAP, self.search.budget, box):
            if self._should_stop():
                raise StoppedError
            if lowest.bound > too_dear:
                return None
        return lowest

    def _should_stop(self) -> bool:
        return self.search.budget.is_spent or self.search.budget.left < self._kept_back


def _are_apart(place: Array, other: Array) -> bool:
    """Whether some size differs by half, or more where it is small."""
    ratio = (2 + np.maximum(place, -1)) / (2 + np.maximum(other, -1))
    return bool((np.maximum(ratio, 1 / ratio) >= 1.5).any())
