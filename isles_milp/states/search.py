"""Ever wider sweeps, as a stream of schedules and bounds."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf, isfinite

import numpy as np

from isles_milp.states.clocks import obeying_minimum_times
from isles_milp.states.fleet import Fleet
from isles_milp.states.lattice import count_limits
from isles_milp.states.outlook import Outlook
from isles_milp.states.size import Size
from isles_milp.states.statement import Statement, Whole
from isles_milp.states.sweep import Sweep

# Each round's widths for a schedule and for a bound, and its cells of the level. The last takes about 400 MB.
ROUNDS = ((64, 256, 16), (256, 1024, 32), (1024, 4096, 64), (4096, 16384, 128))
# A round that closes less than this share of the gap is the last.
HEADWAY = 0.1
# What rounding errors could add to a bound, as a share of it.
ROUNDING = 1e-10


@dataclass(frozen=True)
class Survivors:
    """Every schedule that costs less than `below` has its counts within these, by group and period."""

    least: Whole
    most: Whole
    below: float


@dataclass(frozen=True)
class Finding:
    """No schedule costs less than `bound`. `counts`, by group and period, are for the true model to try."""

    bound: float
    counts: Whole | None = None
    survivors: Survivors | None = None


class Search:
    """`best_cost` gives the true cost of the best schedule so far. `should_stop` is asked in every period."""

    def __init__(
        self,
        statement: Statement,
        size: Size,
        gap: float,
        best_cost: Callable[[], float],
        should_stop: Callable[[], bool],
    ) -> None:
        self.statement, self.size, self.gap = statement, size, gap
        self.best_cost, self.should_stop = best_cost, should_stop
        self._outlook = Outlook(Fleet(statement, size))
        self._bound = -inf
        self._own_cost = inf  # of the best schedule as stated, which the true model may find dearer

    def __iter__(self) -> Iterator[Finding]:
        """Ends once the gap is closed or wider sweeps will not close it. It reports no infeasibility."""
        if not self._finish(self._outlook) or not self._raise_bound(self._outlook.bound):
            return
        yield Finding(self._bound)
        for for_schedule, for_bound, cells in ROUNDS:
            before = self._cutoff - self._bound
            sweep = Sweep(
                self._outlook, for_schedule, cells, min(self.best_cost(), self._own_cost), for_bound=False
            )
            if self._is_done or not self._finish(sweep):
                return
            if found := sweep.schedule():
                self._own_cost = found[0]
                yield Finding(self._bound, self._counts(found[1]))
            if self._is_done:
                return
            sweep = Sweep(self._outlook, for_bound, cells, self._cutoff, for_bound=True)
            is_finished = self._finish(sweep)
            if not self._raise_bound(sweep.bound):
                return
            yield Finding(self._bound, survivors=self._survivors(sweep))
            if not is_finished or self._cutoff - self._bound > (1 - HEADWAY) * before:
                return

    @property
    def _cutoff(self) -> float:
        """The bound that would close the gap, or that no sweep can pass."""
        best = self.best_cost()
        return min(best - 0.99 * self.gap * max(abs(best), 1) if isfinite(best) else inf, self._own_cost)

    @property
    def _is_done(self) -> bool:
        return self._bound + 2 * ROUNDING * max(abs(self._bound), 1) >= self._cutoff

    def _raise_bound(self, bound: float) -> bool:
        if isfinite(bound):
            self._bound = max(self._bound, bound - ROUNDING * max(abs(bound), 1))
        return isfinite(bound)

    def _finish(self, work: Outlook | Sweep) -> bool:
        while not work.is_over and not self.should_stop():
            work.advance()
        return work.is_over

    def _counts(self, counts: Whole) -> Whole:
        counts = counts[np.argsort(self._outlook.fleet.order)]
        for g in self.size.negligible:
            counts[g] = obeying_minimum_times(self.statement.groups[g], counts[g])
        return counts

    def _survivors(self, sweep: Sweep) -> Survivors:
        least, most = np.array([count_limits(group) for group in self.statement.groups]).swapaxes(0, 1)
        inside = sweep.fleet.order[: len(sweep.lattice.groups)]
        least[inside], most[inside] = sweep.least.T, sweep.most.T
        return Survivors(least, most, sweep.cutoff)
