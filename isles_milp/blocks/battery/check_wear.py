"""A battery's cycles, from its levels alone: the wear slice by slice, and a rainflow count."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from isles_milp.blocks.battery.data import Battery
from isles_milp.system.values import Array

STILL = 1e-6  # a change of this share of the energy is a solver's noise


def wear(battery: Battery, stored: Array, drawn: Array, dt: float) -> Array:
    """The wear cost of the MWh that go into and out of the store. All arrays are scenarios × periods."""
    paid = np.zeros(drawn.shape)
    if battery.wear_curve is None:
        return paid
    depths, costs = np.transpose(battery.wear_curve)
    sizes, prices = battery.energy * np.diff(depths), np.diff(costs) / np.diff(depths)
    if battery.wear_initial is None:
        first = _in_turn(np.array(battery.soc_initial * battery.energy), sizes)
    else:
        first = battery.energy * np.diff(np.interp(depths, *np.transpose(battery.wear_initial)))
    held = np.tile(first, (len(drawn), 1))
    for t in range(drawn.shape[1]):
        held *= (1 - battery.self_discharge) ** dt
        held += _in_turn(stored[:, t], sizes - held)
        taken = _in_turn(drawn[:, t], held)
        held -= taken
        # What no slice has, as after a solver's rounding, counts as the deepest.
        paid[:, t] = taken @ prices + (drawn[:, t] - taken.sum(axis=1)) * prices[-1]
    return paid


def _in_turn(amount: Array, limits: Array) -> Array:
    """The amount shared out, with each slice up to its limit before the next gets any."""
    return np.asarray(np.clip(amount[..., None] - (limits.cumsum(axis=-1) - limits), 0, limits))


def rainflow(levels: Array) -> Iterator[tuple[float, float]]:
    """Each cycle's depth, with 1 for a whole cycle or 0.5 for a swing that never closes."""
    open_turns: list[float] = []
    for turn in _turns(levels.tolist()):
        open_turns.append(turn)
        while len(open_turns) >= 4:
            before, depth, after = (abs(b - a) for a, b in pairwise(open_turns[-4:]))
            if depth > min(before, after):
                break
            yield depth, 1.0
            del open_turns[-3:-1]
    yield from ((abs(b - a), 0.5) for a, b in pairwise(open_turns))


def _turns(levels: list[float]) -> list[float]:
    turns = levels[:1]
    for level in levels[1:]:
        if len(turns) > 1 and (level - turns[-1]) * (turns[-1] - turns[-2]) > 0:
            turns[-1] = level
        elif abs(level - turns[-1]) > STILL:
            turns.append(level)
    return turns
