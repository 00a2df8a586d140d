"""Which of a model's shortcuts its rows, bounds or objective would make wrong."""

from collections.abc import Callable, Iterator
from itertools import compress

import numpy as np
from pyomo.core import Block

from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import Declares, Room, Shortcut
from isles_milp.engine.matrix import Matrix
from isles_milp.system.values import Array


def exact_matrix(model: Block, reconnect: Callable[[], None], *, costs_matter: bool = True) -> Matrix:
    """The model with no unsound shortcut left. `reconnect` lets it take in blocks that are new."""
    while True:
        reconnect()
        matrix = Matrix(model)
        unsound = unsound_shortcuts(model, matrix, costs_matter=costs_matter)
        if not unsound:
            return matrix
        for shortcut in unsound:
            shortcut.drop()


def shortcuts_of(model: Block) -> Iterator[Shortcut]:
    for block in blocks_of(model, Declares):
        yield from (shortcut for shortcut in block.shortcuts() if shortcut.variables)


def unsound_shortcuts(model: Block, matrix: Matrix, *, costs_matter: bool = True) -> list[Shortcut]:
    """Without `costs_matter` only feasibility is asked, so the objective has no say."""
    return [shortcut for shortcut in shortcuts_of(model) if _is_unsound(shortcut, matrix, costs_matter)]


def _is_unsound(shortcut: Shortcut, matrix: Matrix, costs_matter: bool) -> bool:
    columns = matrix.columns(shortcut.variables)
    lowered, raised = matrix.eases_rows(columns, shortcut.home)
    if shortcut.if_read and (lowered | raised).any():
        return True
    lowered |= matrix.upper[columns] < shortcut.most - 1e-9
    raised |= matrix.lower[columns] > shortcut.least + 1e-9
    if costs_matter:
        cost = matrix.cost[columns]
        if shortcut.prices and not _in_proportion(cost, np.array(shortcut.prices)):
            return True
        # A variable that the cost was meant to hold in place is loose once it costs nothing.
        is_loose = (cost == 0) & shortcut.needs_cost
        lowered, raised = lowered | (cost > 0) | is_loose, raised | (cost < 0) | is_loose
    return bool((shortcut.if_lowered and lowered.any()) or (shortcut.if_raised and raised.any()))


def _in_proportion(costs: Array, prices: Array) -> bool:
    factor = (costs @ prices) / (prices @ prices)
    return bool(factor > 0 and np.allclose(costs, factor * prices, rtol=1e-9, atol=0))


def free_rooms(model: Block, matrix: Matrix) -> list[Room]:
    """Each with only those of its variables that nothing holds down."""
    rooms = []
    for room in (room for block in blocks_of(model, Declares) for room in block.rooms()):
        columns = matrix.columns(room.variables)
        is_free = ~matrix.eases_rows(columns, room.home)[0] & (matrix.cost[columns] == 0)
        is_free &= (matrix.upper[columns] >= room.most) & ~np.array([v.fixed for v in room.variables])
        if is_free.any():
            variables, sizes = (list(compress(each, is_free)) for each in (room.variables, room.room))
            rooms.append(room._replace(variables=variables, room=sizes))
    return rooms
