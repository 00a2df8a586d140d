"""The exact optimum of the problem that the genetic algorithm and the swarm search."""

import numpy as np

from isles_milp.errors import UsageError
from isles_milp.planners.baselines.day_ahead import Bits, DayAhead

MOST_STATES = 2_000_000  # over all periods


def dynamic_programme(problem: DayAhead) -> Bits:
    """Go forward, keeping the lowest score for each state of charge that can be reached.

    The states are exact, not a grid. They stay few while discharges and charges seldom alternate.
    """
    energies, scores = np.array([problem.model.initial]), np.zeros(1)
    trail, states = [], 0
    for t in range(problem.periods):
        added, after = problem.act(t, energies)
        parents, bits = np.arange(len(energies)), np.zeros(len(energies), dtype=bool)
        if problem.is_free[t]:
            energies, scores = np.concatenate([energies, after]), np.concatenate([scores, scores + added])
            parents, bits = np.tile(parents, 2), np.concatenate([bits, ~bits])
        else:
            energies, scores = after, scores + added
        by_score = np.argsort(scores, kind="stable")
        energies, first = np.unique(energies[by_score], return_index=True)
        kept = by_score[first]
        scores = scores[kept]
        trail.append((parents[kept], bits[kept]))
        if (states := states + len(kept)) > MOST_STATES:
            raise UsageError(
                f"method 'dp' cannot state this case: by period {t} the battery has reached over "
                f"{MOST_STATES:,} states of charge; 'ga' has no such limit"
            )
    state, chosen = int(scores.argmin()), []
    for parents, bits in reversed(trail):
        chosen.append(bits[state])
        state = parents[state]
    return np.array(chosen[::-1])
