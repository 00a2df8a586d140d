"""The paths that bound a store that leaks. Each period it keeps a share of its level, and may gain some."""

import numpy as np

from isles_milp.system.values import Array


def fullest(initial: float, kept: float, gains: Array, ceiling: float) -> Array:
    """Its level after each period, if it gains all that it can."""
    levels = [initial]
    for gain in gains.tolist():
        levels.append(min(kept * levels[-1] + gain, ceiling))
    return np.array(levels[1:])


def needed(owed: Array, reachable: Array, kept: float, gains: Array) -> Array:
    """The least level after each period from which it can still have what is `owed` in every later one."""
    levels = np.minimum(owed, reachable)
    for t in range(len(levels) - 1, 0, -1) if kept else ():
        levels[t - 1] = max(levels[t - 1], min((levels[t] - gains[t]) / kept, reachable[t - 1]))
    return levels
