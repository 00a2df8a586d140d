"""The solver's own search, run again with a tighter relaxation until the gap holds on the true cost."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf, isfinite

from isles_milp.engine.attempt import Attempt, Box
from isles_milp.engine.method import Method
from isles_milp.engine.round import Round
from isles_milp.errors import NO_SCHEDULE, Infeasible


class BranchAndCut(Method):
    """Its turn ends early if it stalls."""

    name = "solver"
    _is_strict = False  # about what counts as a whole number

    def why_left_out(self) -> str:
        return ""

    def run(self) -> Iterator[float]:
        search = self.search
        stalls = None if self._why_only_the_solver() else search.stall.is_seen
        while search.goes_on:
            search.stall.cause = ""
            before, nodes, (box, beyond) = search.bound, search.nodes_left, self._box()
            task = search.task(
                search.gap * search.solver_share, strict_integers=self._is_strict, cuts=search.cuts
            )
            attempt, watched, tightened = search.solve(
                replace(task, box=box, most_nodes=nodes), beyond, stalls
            )
            if search.bound > before:
                search.bound_from = next(iter(search.narrowings), "tighter rows" if search.cuts else "solver")
            if watched.has_stalled and not attempt.finished and search.best.values is not None:
                break
            search.stopped = self._why_it_ends(attempt, watched, tightened, nodes)
        yield search.bound

    def _box(self) -> tuple[Box | None, float]:
        """Where to look, and the least that anything elsewhere costs. It holds the best schedule."""
        search, best = self.search, self.search.best
        if best.values is None or not search.relaxation:
            return None, inf
        box, beyond = search.relaxation.within(best.cost - search.relaxation.bound, best.values), best.cost
        for narrower, outside in search.narrowings.values():
            box, beyond = box.within(narrower.holding(best.values)), min(beyond, outside)
        return box, beyond

    def _why_it_ends(self, attempt: Attempt, watched: Round, tightened: bool, most_nodes: int | None) -> str:
        """Empty if another run may help. That one then gets a smaller gap, unless the model is tighter."""
        search = self.search
        if attempt.finished and attempt.values is None and search.best.values is None:
            raise Infeasible(NO_SCHEDULE)
        if most_nodes and (attempt.nodes or 0) >= most_nodes and not attempt.finished:
            return "" if search.best.values is None else "node limit"
        if attempt.values is None or not (attempt.finished or watched.was_cut_short):
            return attempt.message or "the solver found no schedule"
        if tightened:
            return ""
        if attempt.finished and not isfinite(attempt.bound):
            return "the solver gives no bound"
        if self._is_strict and search.solver_share < 1e-3:
            return "numerical tolerances"
        self._is_strict |= search.solver_share < 0.2 or not isfinite(watched.loss)
        left = 1 - watched.loss / search.absolute_gap if isfinite(watched.loss) else 1.0
        search.solver_share = min(search.solver_share / 2, max(left, 0.0))
        return ""
