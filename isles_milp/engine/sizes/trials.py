"""What given sizes cost with whole units: by estimate, or as a schedule."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from isles_milp.engine.attempt import Box
from isles_milp.engine.relaxation import Relaxation
from isles_milp.engine.search import Search
from isles_milp.engine.sizes.split import Split
from isles_milp.engine.states.judge import Judge
from isles_milp.engine.states.layout import Layout
from isles_milp.engine.states.one_pass import ROUGH, SQUARES_GAP, Effort, OnePass, has_few_states
from isles_milp.engine.states.oracle import NoBoundError
from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray

log = logging.getLogger("isles_milp.search")

MOST_KEPT_ROWS = 12  # long rows that the sizes must keep to. More are only priced
MISSING = 0.5  # at least, the share of the cost that it counts as to miss such a row by its whole size


@dataclass(frozen=True)
class Estimate:
    cost: float
    excess: Array  # over the limit of each long row that is kept, as a share of the row's terms
    penalty: float = 0.0  # for that


class Trials:
    """A point has a value for each shared column. The relaxation near it gives the prices."""

    def __init__(self, search: Search, split: Split, should_stop: Callable[[], bool]) -> None:
        self.search, self.split, self._should_stop = search, split, should_stop
        self._is_held = np.isin(split.shared, split.sizes) | search.matrix.integer[split.shared]
        self._estimates: dict[bytes, Estimate] = {}
        self._last: OnePass | None = None
        search.best.held = split.sizes

    def estimate(self, point: Array, relaxation: Relaxation) -> Estimate:
        if (key := (point.round(9) + 0.0).tobytes()) not in self._estimates:
            self._estimates[key] = self._estimated(point, relaxation)
        return self._estimates[key]

    def schedule(self, point: Array, relaxation: Relaxation, effort: Effort) -> bool:
        """Offers one to the search. False if it came to nothing, though it promised a gain."""
        before = self.search.best.cost
        policy = self._pass(point, relaxation).find_schedule(effort)
        self.search.report_progress()
        return self.search.best.cost < before or policy.estimate >= before

    def _estimated(self, point: Array, relaxation: Relaxation) -> Estimate:
        passing, long = self._pass(point, relaxation), self.split.long_rows
        policy, kept = passing.policy(ROUGH), self._kept_rows(point)
        estimate = Estimate(policy.estimate, np.zeros(len(kept)))
        if len(kept):
            passing.judge.finish(policy.forward())
        if len(kept) and (path := passing.priced_path(policy)):
            sums = long.total(long.entry * path.values[long.column])[kept]
            over = np.maximum(long.row_lower[kept] - sums, sums - long.row_upper[kept])
            size = np.maximum(long.total(np.abs(long.entry * relaxation.values[long.column]))[kept], 1)
            price = np.abs(relaxation.duals[kept])
            penalty = np.maximum(2 * price, MISSING * abs(path.cost) / size) @ over.clip(0)
            estimate = Estimate(path.cost - price @ over, over / size, float(penalty))
        log.debug("  sizes %s: about %.2f %s", point.round(3), estimate.cost, estimate.excess.round(4))
        self.search.report_progress()
        return estimate

    def _kept_rows(self, point: Array) -> IntArray:
        """The long rows, but for those that pay for a shortfall, whose price is right at any sizes."""
        long, shared = self.split.long_rows, self.split.shared
        paying = shared[~self._is_held & (point > long.lower[shared] + TOLERANCE)]
        kept = np.setdiff1d(long.row, long.row[np.isin(long.column, paying)])
        return kept if len(kept) <= MOST_KEPT_ROWS else kept[:0]

    def _pass(self, point: Array, relaxation: Relaxation) -> OnePass:
        held = Box(self.split.shared[self._is_held].astype(np.int32), *[point[self._is_held]] * 2)
        if not has_few_states(layout := Layout(relaxation, self.search.periods, SQUARES_GAP, held)):
            raise NoBoundError
        last, judge = self._last, Judge(self.search, layout, self._should_stop)
        self._last = OnePass(judge, last.fleet.oracle if last else None)
        if last and last.holds_others:
            self._last.hold_others()
        return self._last
