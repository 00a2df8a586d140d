"""The passes in their order: backward to find the prices, then ever wider beams."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf, isfinite

import numpy as np

from isles_milp.engine.states.beam import Beam
from isles_milp.engine.states.cost_to_go import CostToGo
from isles_milp.engine.states.decomposition import Decomposition
from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.judge import Judge, StoppedError
from isles_milp.engine.states.lattice import FEW_STATES
from isles_milp.engine.states.prices import Prices, along
from isles_milp.engine.states.problem import Array, IntArray
from isles_milp.engine.states.timers import obeying_minimum_times

log = logging.getLogger("isles_milp.search")

# Each round's widths for a schedule and for a bound, and its cells of the level. The last takes about 400 MB.
ROUNDS = ((64, 256, 16), (256, 1024, 32), (1024, 4096, 64), (4096, 16384, 128))
# A round is the last if it closes less than this share of the gap, or if no more than that could follow.
HEADWAY = 0.1
# What rounding errors could add to a bound, as a share of it.
ROUNDING = 1e-10
HOPELESS = 0.1  # of the known bound. No beam makes up for a backward pass that is so far below it
MISLEADING = 1e-3  # of the cost
QUICK_STATES = 50_000  # up to which a backward pass is worth repeating for that
MOST_REPEATS = 25  # of a pass whose best path took new cuts
MOST_PRICE_STEPS, MOST_LONG_ROWS, MIXED_PATHS = 40, 400, 6


@dataclass(frozen=True)
class Survivors:
    """Every schedule that costs less than `cutoff` has its counts within these, by group and period."""

    least: IntArray
    most: IntArray
    cutoff: float


class Passes:
    """Each of its runs yields `bound` as it rises. `known` is one from elsewhere, and `guide` has counts."""

    def __init__(self, judge: Judge, known: float, guide: Array) -> None:
        self.judge, self.known, self.guide = judge, known, guide
        self.bound, self.prices = -inf, np.empty(0)
        self.survivors: Survivors | None = None
        self._to_go: CostToGo | None = None
        self._own_cost = inf  # of the best path at these prices, which the true model may find dearer
        self._tried: set[bytes] = set()

    def run(self, decomposition: Decomposition, prices: list[Array], *, tunes: bool) -> Iterator[float]:
        """`prices` are tried in turn, until some beat the known bound. It reports no infeasibility."""
        try:
            best = -inf
            for self.prices in prices:
                bound = self._backward(decomposition).bound
                if bound > best:
                    best, chosen = bound, self.prices
                if bound >= self.known:
                    break
            if not isfinite(best) or best < self.known - HOPELESS * abs(self.known):
                return
            if chosen is not self.prices:
                self.prices = chosen
                self._backward(decomposition)
            yield self.bound
            if tunes and 0 < decomposition.is_long.sum() <= MOST_LONG_ROWS:
                yield from self._tune_prices(decomposition)
            yield from self._beams()
        except StoppedError:
            yield self.bound

    @property
    def _absolute_gap(self) -> float:
        return self.judge.search.absolute_gap

    @property
    def _cutoff(self) -> float:
        """The bound that would close the gap, or that no beam can pass."""
        return min(self.judge.best_cost - 0.99 * self._absolute_gap, self._own_cost)

    @property
    def _is_done(self) -> bool:
        return self.bound + 2 * ROUNDING * max(abs(self.bound), 1) >= self._cutoff

    def _backward(self, decomposition: Decomposition) -> CostToGo:
        """At `prices`."""
        fleet = decomposition.at(self.prices)
        if self._to_go:
            fleet.oracle.inherit(self._to_go.fleet.oracle)
        self._to_go = None  # which frees its memory
        return self._again(CostToGo(fleet, self.guide))

    def _again(self, to_go: CostToGo) -> CostToGo:
        self._to_go, self._own_cost, oracle = to_go, inf, to_go.fleet.oracle
        if isfinite(to_go.fleet.fixed_cost):
            self._finish(to_go)
            self._raise_bound(to_go.bound)
        log.debug(
            "  backward pass: bound %.2f, %d cuts from %d solves",
            to_go.bound,
            oracle.cuts_found,
            oracle.solves,
        )
        return to_go

    def _exact_path(self, leeway: float) -> tuple[CostToGo, IntArray]:
        """The best path of the backward pass, which is repeated while that path is dearer by `leeway`."""
        to_go = self._to_go
        assert to_go
        for _ in range(MOST_REPEATS):
            fleet, path = to_go.fleet, to_go.best_path()
            self.guide = path.astype(float)
            understated = sum(to_go.understated(t, counts) for t, counts in self._along(path))
            if understated < leeway or fleet.oracle.cuts_found == to_go.cuts_known:
                break
            if not isfinite((to_go := self._again(CostToGo(fleet, self.guide))).bound):
                raise StoppedError
        return to_go, path

    def _sharpen(self, fleet: Fleet, path: IntArray) -> bool:
        """Make the cuts exact along a beam's path. True if that may have raised its cost noticeably."""
        self.guide, fleet.oracle.raised = path.astype(float), 0.0
        for t, counts in self._along(path):
            fleet.make_exact(t, counts)
        return fleet.oracle.raised > self._absolute_gap / 10

    def _along(self, path: IntArray) -> Iterator[tuple[int, IntArray]]:
        for t, counts in enumerate(path.T):
            if self.judge.should_stop():
                raise StoppedError
            yield t, counts

    def _tune_prices(self, decomposition: Decomposition) -> Iterator[float]:
        assert self._to_go
        tuner = Prices(
            decomposition, self.prices, max(self._to_go.bound - self.known, 20 * self._absolute_gap)
        )
        paths: list[IntArray] = []
        for _ in range(MOST_PRICE_STEPS):
            to_go, path = self._exact_path(self._absolute_gap / 10)
            paths.append(path)
            if not to_go.fleet.timers:
                self._try(path)
            yield self.bound
            if self._is_done or not (found := along(decomposition, to_go.fleet, path)):
                return
            proposal = tuner.after(self.prices, to_go.bound, *found)
            if not proposal or proposal[1] < self._absolute_gap / 10:
                break
            self.prices = proposal[0]
            if not isfinite(self._backward(decomposition).bound):
                break
        if tuner.best is not self.prices:
            self.prices = tuner.best
            self._backward(decomposition)
        if len(paths) > 1:
            # The best schedule often takes each stretch from one or another of the last paths.
            self.judge.try_counts(np.min(paths[-MIXED_PATHS:], axis=0), np.max(paths[-MIXED_PATHS:], axis=0))
            yield self.bound

    def _beams(self) -> Iterator[float]:
        assert self._to_go
        if not self._to_go.is_exact and self._to_go.fleet.lattice.size <= QUICK_STATES:
            # A beam that is led by understated costs has to be far wider.
            self._exact_path(max(self._absolute_gap, MISLEADING * abs(self.bound)))
        for for_schedule, for_bound, cells in ROUNDS:
            before = self.bound
            if self._is_done:
                return
            self._find_schedule(for_schedule, cells)
            yield self.bound
            if self._is_done and self.judge.best_cost - self.bound <= self._absolute_gap:
                return
            assert self._to_go
            # Once no beam can raise the bound, one is still worth running for the counts that it rules out.
            is_last, cutoff = self._is_done, self.judge.best_cost - 0.99 * self._absolute_gap
            beam = Beam(self._to_go, for_bound, cells, cutoff, for_bound=True)
            try:
                self._finish(beam)
            finally:
                self._raise_bound(beam.bound)
                self.survivors = self._survivors(beam)
            log.debug("  beam of %d for a bound: %.2f", for_bound, beam.bound)
            yield self.bound
            gap = self.judge.best_cost - self.bound if isfinite(self.judge.best_cost) else 0.0
            is_slow = self.bound - before < HEADWAY * (self._cutoff - before)
            is_slow |= min(self._own_cost, self.judge.best_cost) - self.bound < HEADWAY * gap
            is_slow |= not isfinite(self._cutoff)  # with no schedule yet, the solver needs the time
            if is_last or is_slow or self.bound < self.known or not isfinite(beam.bound):
                return

    def _find_schedule(self, width: int, cells: int) -> None:
        to_go = self._to_go
        assert to_go
        if to_go.is_exact:
            to_go, path = self._exact_path(self._absolute_gap / 10)
            self._own_cost = to_go.bound
            self._try(path)
            return
        for _ in range(MOST_REPEATS):
            beam = Beam(to_go, width, cells, min(self.judge.best_cost, self._own_cost), for_bound=False)
            self._finish(beam)
            if not (found := beam.schedule()):
                if not isfinite(self.judge.best_cost):  # every label came to a dead end
                    self._try(to_go.best_path())
                return
            self._own_cost, path = found
            self._try(path)
            log.debug(
                "  beam of %d for a schedule: %.2f, and the best is %.2f",
                width,
                found[0],
                self.judge.best_cost,
            )
            if self.judge.best_cost - self._own_cost < self._absolute_gap / 10 or not self._sharpen(
                to_go.fleet, path
            ):
                return
            self._own_cost = inf
            if to_go.fleet.lattice.size <= FEW_STATES:
                to_go = self._again(CostToGo(to_go.fleet, self.guide))

    def _try(self, path: IntArray) -> None:
        assert self._to_go
        if path.tobytes() not in self._tried:
            self._tried.add(path.tobytes())
            path, fleet = path.copy(), self._to_go.fleet
            for g in fleet.negligible:
                path[g] = obeying_minimum_times(fleet.groups[g], path[g])
            self.judge.try_counts(path, path)

    def _raise_bound(self, bound: float) -> None:
        if isfinite(bound):
            self.bound = max(self.bound, bound - ROUNDING * max(abs(bound), 1))

    def _finish(self, work: CostToGo | Beam) -> None:
        while not work.is_over:
            if self.judge.should_stop():
                raise StoppedError
            work.advance()

    def _survivors(self, beam: Beam) -> Survivors:
        least, most = beam.fleet.least.T.copy(), beam.fleet.most.T.copy()
        least[: len(beam.lattice.groups)], most[: len(beam.lattice.groups)] = beam.least.T, beam.most.T
        if not (known := self.survivors):
            return Survivors(least, most, beam.cutoff)
        return Survivors(
            np.maximum(least, known.least), np.minimum(most, known.most), min(beam.cutoff, known.cutoff)
        )
