"""Whether a solver is sure to stall on a fleet, so that the states need not wait for it to do so."""

from math import prod

import numpy as np

from isles_milp.engine.parts import Parts

# Unlike units: so many groups, with few states in all, or else small groups with high minimum outputs.
FEWEST_GROUPS, FEW_STATES, UNITS_A_GROUP, HIGH_MINIMUM = 5, 20_000, 1.75, 0.15
# A few units that are each a large share of the load, over so many periods.
VERY_FEW_STATES, FEWEST_PERIODS = 64, 20


def count_ranges(parts: Parts) -> list[int]:
    """How many values each group's count can take, of those that have a choice."""
    matrix = parts.matrix
    columns = [matrix.columns(counts.on) for counts in parts.counts]
    return [size for on in columns if (size := int(matrix.upper[on].max() - matrix.lower[on].min()) + 1) > 1]


def stalls_a_solver(parts: Parts) -> bool:
    sizes = count_ranges(parts)
    if len(sizes) >= FEWEST_GROUPS:
        are_small = np.mean(sizes) - 1 <= UNITS_A_GROUP
        return bool(prod(sizes) <= FEW_STATES or (are_small and _has_high_minimums(parts)))
    is_a_tree = parts.timeline and parts.timeline.scenarios
    return not is_a_tree and prod(sizes) <= VERY_FEW_STATES and len(parts.counts[0].on) >= FEWEST_PERIODS


def _has_high_minimums(parts: Parts) -> bool:
    """Estimates p_min/p_max from the matrix: a count has p_min in equations, and the rest in limits."""
    matrix, counts = parts.matrix, parts.counts
    on = matrix.columns(one.on[len(one.on) // 2] for one in counts)
    rows, largest = matrix.entry_rows(), np.zeros((2, len(matrix.cost)))
    is_own = np.isin(rows, matrix.rows(row for one in counts for row in one.rows))
    is_limit = (matrix.row_lower != matrix.row_upper)[rows].astype(int)
    np.maximum.at(largest, (is_limit, matrix.entry_columns), np.abs(matrix.entries) * ~is_own)
    least, room = largest[:, on] @ [one.units for one in counts]
    return bool(least > HIGH_MINIMUM * (least + room))
