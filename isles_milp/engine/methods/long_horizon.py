"""A long horizon of a small fleet, in one pass back and one forward. See `engine/states/one_pass.py`."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from isles_milp.engine.method import NO_RELAXATION, Method
from isles_milp.engine.search import Search
from isles_milp.engine.states import one_pass
from isles_milp.engine.states.judge import Judge, StoppedError
from isles_milp.engine.states.layout import Layout
from isles_milp.engine.states.mending import PricedPath, splice
from isles_milp.engine.states.one_pass import FINE, QUICK, ROUGH, Effort, OnePass, has_few_states
from isles_milp.engine.states.oracle import NoBoundError
from isles_milp.engine.states.policy import Policy
from isles_milp.engine.states.prices import Prices
from isles_milp.engine.states.problem import TOLERANCE
from isles_milp.engine.states.transitions import Transitions

MOST_RESTARTS = 4  # with the lazy rows that a dispatch has brought in
MOST_PRICE_STEPS, MOST_TUNED_ROWS = 10, 60
CELLS = 320
WITHIN_REACH = 4  # times the gap that is asked for, from which a finer grid may prove it
WORTH_TUNING = 1e-3  # of the cost


def is_long(search: Search) -> bool:
    return any(len(counts.on) >= one_pass.FEWEST_PERIODS for counts in search.parts.counts)


class LongHorizon(Method):
    name = "one pass"

    def why_left_out(self) -> str:
        search = self.search
        if reason := self._why_not_long():
            return reason
        if search.periods.has_sizes:
            return "an open size joins all periods"
        if not search.relaxation:
            return NO_RELAXATION
        return "" if has_few_states(self._layout) else "the fleet has too many states"

    def run(self) -> Iterator[float]:
        search = self.search
        judge = Judge(search, self._layout, lambda: search.budget.is_spent)
        follows_timers = True
        with suppress(StoppedError, NoBoundError):
            for _ in range(MOST_RESTARTS):
                rows, passing = len(search.matrix.row_lower), OnePass(judge)
                policy = passing.find_schedule(FINE if search.budget.left > 2 * search.budget.used else QUICK)
                follows_timers = policy.transitions.has_timers
                yield search.bound
                if len(search.matrix.row_lower) == rows or not search.parts.lazy:
                    break
            yield from self._bound(passing, CELLS, ROUGH)
            if 0 < passing.decomposition.is_long.sum() <= MOST_TUNED_ROWS:
                yield from self._tune_prices(passing, policy)
            yield from self._finer_bounds(passing)
        if search.best.values is None and judge.has_tried:
            search.give_up_long_horizon()
        elif search.best.values is not None and follows_timers:  # else the beams do better
            search.end_long_horizon()

    def _bound(self, passing: OnePass, cells: int, effort: Effort) -> Iterator[float]:
        if (bound := passing.bound(cells, effort)) > self.search.bound:
            self.search.bound_from = "states"
            yield bound

    def _finer_bounds(self, passing: OnePass) -> Iterator[float]:
        """With all the timers, and then on finer grids, each of which halves what the rounding costs."""
        search, fleet = self.search, passing.fleet
        rough, fine = (Transitions(fleet, effort.most_states).has_timers for effort in (ROUGH, FINE))
        if fine and not rough:
            yield from self._bound(passing, CELLS, FINE)
        for cells in (2 * CELLS, 4 * CELLS):
            if fleet.has_store and search.best.cost - search.bound <= WITHIN_REACH * search.absolute_gap:
                yield from self._bound(passing, cells, FINE)

    def _tune_prices(self, passing: OnePass, policy: Policy) -> Iterator[float]:
        """Of long rows, such as a cap on fuel, while the best schedule is much dearer than the priced one."""
        search, first = self.search, passing.prices
        close = WORTH_TUNING * abs(policy.estimate)
        tuner = Prices(passing.decomposition, first, 10 * close)
        latest: dict[bool, PricedPath] = {}  # by whether it obeys those rows
        for _ in range(MOST_PRICE_STEPS):
            if not (path := passing.priced_path(policy)) or search.best.cost - path.cost < close:
                break
            latest[search.matrix.admits(path.values, TOLERANCE)] = path
            values = passing.decomposition.followed.values_of(path.values)
            proposal = tuner.after(passing.prices, path.cost, values, path.cost)
            if not proposal or (proposal[1] < close / 4 and len(latest) == 2):
                break
            passing.set_prices(proposal[0], passing.fleet.oracle)
            policy = passing.find_schedule(FINE)
            yield search.bound
        if len(latest) == 2:
            splice(passing.judge, passing.decomposition, latest[False], latest[True])
            yield search.bound
        if passing.prices is not first:
            yield from self._bound(passing, CELLS, ROUGH)

    def _why_not_long(self) -> str:
        if reason := self._why_not_by_states():
            return reason
        return "" if is_long(self.search) else "the horizon is short"

    @cached_property
    def _layout(self) -> Layout:
        assert self.search.relaxation
        return Layout(self.search.relaxation, self.search.periods, one_pass.SQUARES_GAP)
