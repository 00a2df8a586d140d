"""The linear relaxation: a first bound, the places that need tangents and lazy rows, and where to search."""

from dataclasses import dataclass
from time import perf_counter

import highspy
import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.attempt import Box
from isles_milp.engine.budget import Countdown
from isles_milp.engine.parts import Parts
from isles_milp.system.values import Array

MOST_PASSES = 30
REFINING_SHARE = 1 / 3  # of the time left, after which a solved relaxation gains no more rows
WHOLE = 1e-6  # a value this near to an integer is one


@dataclass(frozen=True)
class Relaxation:
    parts: Parts
    values: Array
    reduced_costs: Array
    bound: float
    duals: Array

    def rounded_up(self) -> dict[int, float]:
        """A commitment with every unit that the relaxation uses at all: dear, but most often feasible."""
        on = self.parts.units_on
        return dict(zip(on.tolist(), np.ceil(self.values[on] - WHOLE).tolist(), strict=True))

    def with_units_rounded_up(self) -> Array:
        values = self.values.copy()
        values[self.parts.units_on] = list(self.rounded_up().values())
        return values

    def roundings(self) -> Box:
        """Each decision rounded down or up: the neighbourhood of Berthold's RENS (2014)."""
        columns = self.parts.decisions()
        return Box(columns, np.floor(self.values[columns] + WHOLE), np.ceil(self.values[columns] - WHOLE))

    def within(self, room: float, schedule: Array) -> Box:
        """By the reduced costs, whatever lies outside this box costs more than `bound` + `room`.

        It is widened to hold `schedule`, so that the solver can start from that.
        """
        columns, matrix = self.parts.whole_numbers(), self.parts.matrix
        lower, upper, slope = matrix.lower[columns], matrix.upper[columns], self.reduced_costs[columns]
        steps = np.floor(room / np.maximum(np.abs(slope), 1e-6) + WHOLE)
        steps[np.abs(slope) < 1e-6] = np.inf
        at, held = self.values[columns], schedule[columns].round()
        least = np.where(slope < 0, np.minimum(np.floor(at + WHOLE) - steps, held), lower)
        most = np.where(slope > 0, np.maximum(np.ceil(at - WHOLE) + steps, held), upper)
        return Box(columns, np.maximum(least, lower), np.minimum(most, upper))


def solve_relaxation(
    parts: Parts,
    gap: float,
    budget: Countdown,
    highs: highspy.Highs | None = None,
    share: float = REFINING_SHARE,
) -> Relaxation | None:
    """None if it has no optimum, or takes more than `share` of the time left. `highs` may hold it already."""
    matrix, relaxation = parts.matrix, None
    highs = highs or engine.load(matrix)
    engine.heed_ctrl_c(highs, budget)
    began, seconds = perf_counter(), budget.left
    for _ in range(MOST_PASSES):
        deadline = began + seconds * (REFINING_SHARE if relaxation else share)
        if engine.run(highs, max(deadline - perf_counter(), 0.0)) != engine.Status.kOptimal:
            break
        highs.setOptionValue("solver", "simplex")  # which goes on from the basis
        values, rows = engine.solution(highs, matrix), len(matrix.row_lower)
        cost = matrix.objective(values)
        solved = highs.getSolution()
        relaxation = Relaxation(parts, values, np.array(solved.col_dual), cost, np.array(solved.row_dual))
        grew = parts.add_broken_rows(values)
        tolerance, convex = parts.squares.tolerance(max(gap, 1e-5), cost), parts.squares.price > 0
        if parts.squares.understated(values)[convex].sum() > tolerance * len(convex):
            grew |= parts.refine_squares(values, tolerance, convex_only=True)
        if not grew:
            break
        engine.add_new_rows(highs, matrix, rows)
    return relaxation
