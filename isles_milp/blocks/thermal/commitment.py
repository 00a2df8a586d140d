"""Which units run, and their minimum up and down times."""

from pyomo.core import Block, NonNegativeIntegers, NonNegativeReals, Var

from isles_milp.blocks.commitment import add_minimum_times
from isles_milp.blocks.thermal.group import UnitGroup


def commitment_block(group: UnitGroup) -> Block:
    """`on`, `starts` and `stops` count the group's units. `add_minimum_times` has the equations."""
    periods, count = group.periods, group.count
    # Whole counts imply whole changes, unless it can pay to swap a running unit for a resting one.
    may_swap = count > 1 and group.has_hot_starts
    changes = NonNegativeIntegers if may_swap else NonNegativeReals
    block = Block(concrete=True)
    block.on = Var(
        periods,
        domain=NonNegativeIntegers,
        bounds=lambda _, t: (count * group.must_run[t], count * group.available[t]),
    )
    # As bounds, since the group's ceiling would let its other units make up for a forbidden change.
    block.starts = Var(periods, domain=changes, bounds=lambda _, t: (0, count * group.may_start(t)))
    block.stops = Var(periods, domain=changes, bounds=lambda _, t: (0, count * group.may_stop(t)))
    add_minimum_times(block, count, group.min_up, group.min_down, group.before)
    return block
