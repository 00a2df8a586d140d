"""A schedule from a tight relaxation: a dive to whole counts, then a search over the stores' directions."""

import highspy
import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.budget import Countdown
from isles_milp.engine.matrix import Indices
from isles_milp.engine.parts import IDLE_MW, Parts
from isles_milp.engine.relaxation import WHOLE
from isles_milp.system.values import Array

MOST_DIVES, MOST_TURNS = 40, 30


def dive(highs: highspy.Highs, parts: Parts, budget: Countdown) -> Array | None:
    """From the solved relaxation in `highs`, round the decisions, those nearest to whole first."""
    columns, values = parts.decisions(), engine.solution(highs, parts.matrix)
    for _ in range(MOST_DIVES):
        at = values[columns]
        off = np.abs(at - at.round())
        fractional = np.flatnonzero(off > WHOLE)
        if not len(fractional):
            return values
        chosen = fractional[np.argsort(off[fractional], kind="stable")[: -(-len(fractional) // 3)]]
        # Rounding up is dear but seldom infeasible.
        tries = (at[chosen].round(), np.ceil(at[chosen]), np.floor(at[chosen]))
        if not any(_solves_with(highs, columns[chosen], whole, whole, budget) for whole in tries):
            return None
        values = engine.solution(highs, parts.matrix)
    return None


def turned(solution: Array, parts: Parts, budget: Countdown, least_gain: float) -> Array:
    """The solution's commitment with every store going one way, or the solution itself if none is found.

    Each direction is first that of the net flow. An idle store is then turned round wherever its closed side
    has a negative reduced cost. That keeps the last solution feasible, so the cost never rises.
    """
    matrix, directions, decisions = parts.matrix, parts.directions, parts.decisions()
    highs = engine.load(matrix)
    engine.heed_ctrl_c(highs, budget)
    highs.changeColsBounds(len(decisions), decisions, *[solution[decisions].round()] * 2)
    flows = np.append(directions.forward, directions.backward)
    forward, cost = directions.prevailing(solution) == 1, np.inf
    for _ in range(MOST_TURNS if len(flows) else 0):
        is_open = np.append(forward, ~forward)
        if not _solves_with(
            highs, flows, matrix.lower[flows], np.where(is_open, matrix.upper[flows], 0), budget
        ):
            break
        solution, before = engine.solution(highs, matrix), cost
        cost = matrix.objective(solution)
        closed = np.where(forward, directions.backward, directions.forward)
        turns = np.array(highs.getSolution().col_dual)[closed] < -1e-9
        turns &= solution[directions.forward] + solution[directions.backward] <= IDLE_MW
        if not turns.any() or before - cost <= least_gain:
            break
        forward ^= turns
    return solution


def _solves_with(
    highs: highspy.Highs, columns: Indices, lower: Array, upper: Array, budget: Countdown
) -> bool:
    highs.changeColsBounds(len(columns), columns, lower, upper)
    return not budget.is_spent and engine.run(highs, budget.left) == engine.Status.kOptimal
