"""For many scenarios: a bound from the relaxation with tighter rows, and a schedule from its solution."""

from collections.abc import Iterator

import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.diving import dive, turned
from isles_milp.engine.method import NO_RELAXATION, Method
from isles_milp.engine.recourse import tighter_rows
from isles_milp.engine.relaxation import WHOLE, solve_relaxation

# Of the time left, for the relaxation: with a schedule in hand, and with none.
SHARE, WARY_SHARE = 0.7, 0.3


class ScenarioRows(Method):
    name = "scenario rows"

    def why_left_out(self) -> str:
        search, parts = self.search, self.search.parts
        if reason := self._why_only_the_solver():
            return reason
        if not search.recourse:
            return "they are for the unchanged blocks of a case with many scenarios"
        if not search.relaxation:
            return NO_RELAXATION
        counts = search.relaxation.values[parts.decisions()]
        is_whole = np.allclose(counts, counts.round(), rtol=0, atol=WHOLE)
        if is_whole and not parts.directions.clashing(search.relaxation.values).any():
            return "the relaxation is a schedule"
        return ""

    def run(self) -> Iterator[float]:
        search, best, parts, budget = self.search, self.search.best, self.search.parts, self.search.budget
        plain = search.relaxation
        assert search.recourse and plain
        # Dear, but it leaves a schedule to a run that is stopped during the long solve below.
        best.offer(plain.with_units_rounded_up())
        yield plain.bound
        if budget.is_spent or not (cuts := tighter_rows(search.recourse, parts.matrix)):
            return
        highs = engine.load(parts.matrix)
        cuts.add_to(highs)
        highs.setOptionValue("solver", "ipx")
        tighter = solve_relaxation(
            parts, best.gap, budget, highs, WARY_SHARE if best.values is None else SHARE
        )
        if tighter is None or tighter.bound <= plain.bound + 1e-9 * abs(plain.bound):
            return
        search.relaxation, search.cuts = tighter, cuts
        if tighter.bound > search.bound:
            search.bound_from = "tighter rows"
        yield tighter.bound
        if (whole := dive(highs, parts, budget)) is not None:
            least_gain = best.gap * abs(tighter.bound) / 1000
            search.has_good_start = best.offer(turned(whole, parts, budget, least_gain))[0] is not None
            yield tighter.bound
