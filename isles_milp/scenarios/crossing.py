"""Every combination of separate scenario sets, such as one for wind and one for load."""

from itertools import product
from math import prod

import numpy as np
import pandas as pd

from isles_milp.errors import UsageError
from isles_milp.scenarios.layout import arrays, as_scenarios, require_room, to_frame, varies
from isles_milp.system.values import Array


def cross(*tables: object) -> pd.DataFrame:
    """One scenario for each way to take one from every table, which are treated as independent.

    Names are joined with a hyphen and probabilities multiplied. A column that several tables have comes
    from the one in which it is uncertain.
    """
    sets = [as_scenarios(table) for table in tables]
    if len(sets) < 2:
        raise UsageError("crossing takes two or more scenario tables")
    for k, table in enumerate(sets):
        if table.periods != sets[0].periods:
            raise UsageError(f"table {k + 1} has {table.periods} periods, and table 1 has {sets[0].periods}")
    if len(times := {table.time for table in sets if table.time}) > 1:
        raise UsageError("the tables have different timestamps")
    sizes = [len(table.names) for table in sets]
    require_room(prod(sizes), sets[0].periods)
    names = ["-".join(parts) for parts in product(*(table.names for table in sets))]
    if len(set(names)) < len(names):
        raise UsageError("joining the scenarios' names with hyphens gives one name twice; rename them")
    picks = np.indices(sizes).reshape(len(sets), -1)
    weights = np.ones(len(names))
    columns: dict[str, Array] = {}
    for table, pick in zip(sets, picks, strict=True):
        weights *= np.array(table.probabilities)[pick]
        for name, values in arrays(table).items():
            columns[name] = _merged(name, columns[name], values[pick]) if name in columns else values[pick]
    return to_frame(names, weights, columns, next(iter(times), None))


def _merged(name: str, first: Array, second: Array) -> Array:
    if varies(first) != varies(second):
        return first if varies(first) else second
    if (first != second).any():
        raise UsageError(f"column {name!r} is in two tables, with different values; keep it in one")
    return first
