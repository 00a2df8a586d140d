"""For many scenarios: a bound from the relaxation with tighter rows, and a schedule from its solution."""

import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.cuts import Cuts
from isles_milp.engine.incumbent import Incumbent
from isles_milp.engine.recourse import Recourse, tighter_rows
from isles_milp.engine.relaxation import WHOLE, Relaxation, solve_relaxation
from isles_milp.engine.settings import Progress
from isles_milp.engine.turning import dive, turned
from isles_milp.results.outcome import relative_gap
from isles_milp.system.values import Array

# Of the time left, for the relaxation: with a schedule in hand, and with none.
SHARE, WARY_SHARE = 0.7, 0.3


class ByCuts:
    def __init__(self, recourse: Recourse, best: Incumbent, progress: Progress | None) -> None:
        self.recourse, self.best, self.progress = recourse, best, progress
        self.cuts: Cuts | None = None  # once they have raised the bound
        self.has_schedule = False

    def run(self, plain: Relaxation) -> Relaxation | None:
        """The tighter relaxation; None if the plain one does not cheat, or the rows do not mend it."""
        best, parts, budget = self.best, self.best.parts, self.best.budget
        counts = plain.values[parts.decisions()]
        if (
            np.allclose(counts, counts.round(), rtol=0, atol=WHOLE)
            and not parts.directions.clashing(plain.values).any()
        ):
            return None
        # Dear, but it leaves a schedule to a run that is stopped during the long solve below.
        self._offer(plain.with_units_rounded_up(), plain.bound)
        if budget.is_spent or (best.values is not None and relative_gap(best.cost, plain.bound) <= best.gap):
            return None
        if not (cuts := tighter_rows(self.recourse, parts.matrix)):
            return None
        highs = engine.load(parts.matrix)
        cuts.add_to(highs)
        highs.setOptionValue("solver", "ipx")
        tighter = solve_relaxation(
            parts, best.gap, budget, highs, WARY_SHARE if best.values is None else SHARE
        )
        if tighter is None or tighter.bound <= plain.bound + 1e-9 * abs(plain.bound):
            return None
        self.cuts = cuts
        self._report(tighter.bound)
        if (whole := dive(highs, parts, budget)) is not None:
            least_gain = best.gap * abs(tighter.bound) / 1000
            self.has_schedule = self._offer(turned(whole, parts, budget, least_gain), tighter.bound)
        return tighter

    def _offer(self, solution: Array, bound: float) -> bool:
        schedule, _ = self.best.offer(solution)
        self._report(bound)
        return schedule is not None

    def _report(self, bound: float) -> None:
        if self.progress:
            self.progress(None if self.best.values is None else self.best.cost, bound)
