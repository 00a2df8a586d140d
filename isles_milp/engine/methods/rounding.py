"""Short searches near the relaxation for a first schedule, which spare the solver its slower heuristics."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from isles_milp.engine.method import NO_RELAXATION, Method
from isles_milp.engine.search import SHORT_SEARCH
from isles_milp.results.outcome import relative_gap

# If the first schedule is within NEAR gaps of the relaxation, the optimum often lies within NEARER.
NEAR, NEARER, NEARER_NODES = 20, 2, 10


class Rounding(Method):
    name = "rounding"

    def why_left_out(self) -> str:
        search = self.search
        if not search.relaxation:
            return self._why_only_the_solver() or NO_RELAXATION
        return "an earlier method gave a schedule" if search.has_good_start else ""

    def run(self) -> Iterator[float]:
        search, best, relaxation = self.search, self.search.best, self.search.relaxation
        assert relaxation
        task = search.task(search.gap / 4, most_nodes=SHORT_SEARCH, box=relaxation.roundings())
        _, watched, tightened = search.solve(replace(task, start=relaxation.rounded_up()), beyond=-inf)
        if best.values is None:
            return
        if not tightened:
            search.solver_share = min(search.solver_share, max(1 - watched.loss / search.absolute_gap, 0.25))
        if search.goes_on and NEARER < (best.cost - relaxation.bound) / search.absolute_gap <= NEAR:
            room = NEARER * search.absolute_gap
            box = relaxation.within(room, best.values)
            task = search.task(search.gap * search.solver_share, most_nodes=NEARER_NODES, box=box)
            search.solve(task, beyond=relaxation.bound + room)
        search.stall.before_a_long_root(relative_gap(best.cost, search.bound))
        yield search.bound
