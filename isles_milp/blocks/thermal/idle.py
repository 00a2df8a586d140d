"""Units that are on for nothing: they cost nothing at no output, and the output does not need them."""

from collections.abc import Iterator

import numpy as np
from pyomo.core import Var

from isles_milp.blocks.device import blocks_of, values_of
from isles_milp.blocks.lazy import Idle
from isles_milp.blocks.square import Square
from isles_milp.blocks.thermal.assembly import Units
from isles_milp.blocks.thermal.group import UnitGroup

NO_OUTPUT = 1e-7


def idle_units(block: Units, goes_on: bool) -> Iterator[Idle]:
    group, every = block.group, [block, *block.singles]
    if not _idles_for_free(group) or (goes_on and not _restarts_freely(group)):
        return
    on = [count for one in every for count in one.on.values()]
    least = np.concatenate([_needed(one) for one in every])
    if not all(count.is_variable_type() for count in on):
        return
    if not any(count.value > max(need, count.lb or 0) + 0.5 for count, need in zip(on, least, strict=True)):
        return
    changes = [change for one in every for change in one.whole_numbers()]
    sides = (side for one in every for side in (one.reserve_up, one.reserve_down))
    reserve = [held for side in sides for held in side.values() if held.is_variable_type()]
    # A square is known only by its tangents, so moving it could hide a cost.
    steady = [v for square in blocks_of(block, Square) for v in square.component_data_objects(Var)]
    steady += [output for one in every for output in one.output.above_min.values()]
    known = set(map(id, (*on, *changes, *reserve, *steady)))
    parts = (part for one in every for part in (one.commitment, *one.cost_parts()))
    own = (v for part in parts for v in part.component_data_objects(Var, active=True))
    yield Idle(on, least.tolist(), changes, reserve, [v for v in own if id(v) not in known], group.span)


def _idles_for_free(group: UnitGroup) -> bool:
    return group.unit.p_min == 0 < group.span and not group.unit.cost_rate.at(np.zeros(1)).any()


def _restarts_freely(group: UnitGroup) -> bool:
    """Whether stopping a unit now can never cost the next window anything."""
    has_price = any(cost for curve in group.curves for _, cost in curve.unit.startup_cost)
    return not (has_price or group.has_limits or group.has_ramps or max(group.min_up, group.min_down) > 1)


def _needed(block: Units) -> np.ndarray:
    """How many units the output needs. With a curved cost, all that run, since fewer would cost more."""
    on, output = values_of(block.on).round(), values_of(block.output.above_min)
    if all(curve.is_straight for curve in block.group.curves):
        return np.minimum(np.ceil((output - NO_OUTPUT) / block.group.span), on)
    return np.where(output > NO_OUTPUT, on, 0)
