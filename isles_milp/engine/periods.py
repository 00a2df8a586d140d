"""When in the horizon each column of a model lies, as far as its indices and rows tell.

It only steers a heuristic, so a wrong guess costs time and never a wrong result.
"""

from collections import Counter

import numpy as np
from pyomo.core import Var

from isles_milp.engine.parts import Parts
from isles_milp.system.values import Array

SWEEPS = 6
WIDEST_ROW = 4  # periods. A row that spans more, such as a budget, says nothing of when a column is


def periods_of_columns(parts: Parts, count: int | None) -> Array:
    """NaN for a column that belongs to no period.

    Integers are placed by the index that has `count` values; in a model with no timeline, by the longest
    index that most of them have. Any other column lies amid those that it shares rows with.
    """
    matrix = parts.matrix
    components = {id(c): c for c in (matrix.variables[k].parent_component() for k in parts.decisions())}
    axes = [(component, axis) for component in components.values() for axis in _axes(component)]
    if count is None:
        longest = (max(map(len, map(set, _axes(c))), default=1) for c in components.values())
        count = max(Counter(longest).items(), key=lambda item: item[0] * item[1], default=(1, 0))[0]
    period = np.full(len(matrix.cost), np.nan)
    for component, axis in axes:
        rank = {key: k for k, key in enumerate(dict.fromkeys(axis))}
        if len(rank) == count:
            period[matrix.columns(component.values())] = [rank[key] for key in axis]
    rows, columns, size = matrix.entry_rows(), matrix.entry_columns, len(matrix.row_lower)
    for _ in range(SWEEPS):
        known = ~np.isnan(period[columns])
        first, last = np.full(size, np.inf), np.full(size, -np.inf)
        np.minimum.at(first, rows[known], period[columns[known]])
        np.maximum.at(last, rows[known], period[columns[known]])
        telling = ~known & ((last >= first) & (last - first <= WIDEST_ROW))[rows]
        if not telling.any():
            break
        votes = np.bincount(columns[telling], minlength=len(period))
        total = np.bincount(columns[telling], last[rows[telling]], len(period))
        period[votes > 0] = np.floor(total[votes > 0] / votes[votes > 0] + 0.49)
    return period


def _axes(component: Var) -> list[tuple[object, ...]]:
    """For each place in the component's index, what each member has there."""
    return list(zip(*(key if isinstance(key, tuple) else (key,) for key in component), strict=False))
