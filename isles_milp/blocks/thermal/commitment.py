"""Which units run, and their minimum up and down times."""

from pyomo.core import Block, NonNegativeIntegers, NonNegativeReals, Var

from isles_milp.blocks.commitment import add_minimum_times
from isles_milp.blocks.thermal.group import SLACK, UnitGroup


def commitment_block(group: UnitGroup) -> Block:
    """`on`, `starts` and `stops` count the group's units. `add_minimum_times` has the equations."""
    periods, before = group.periods, group.initially_on

    def on_bounds(_: Block, t: int) -> tuple[float, float]:
        return group.count * group.must_run[t], group.count * group.available[t]

    # A limit below p_min forbids the change. The group's ceiling would let its other units make up for it.
    def start_bounds(_: Block, t: int) -> tuple[int, int]:
        return 0, 0 if (t == 0 and before is None) or group.start_span < -SLACK else group.count

    def stop_bounds(_: Block, t: int) -> tuple[int, int]:
        return 0, 0 if (group.stop_span < -SLACK if t else before is None) else group.count

    # Whole counts imply whole changes, unless it can pay to swap a running unit for a resting one.
    may_swap = group.count > 1 and group.has_hot_starts
    changes = NonNegativeIntegers if may_swap else NonNegativeReals
    block = Block(concrete=True)
    block.on = Var(periods, domain=NonNegativeIntegers, bounds=on_bounds)
    block.starts = Var(periods, domain=changes, bounds=start_bounds)
    block.stops = Var(periods, domain=changes, bounds=stop_bounds)
    add_minimum_times(block, group.count, group.min_up, group.min_down, group.before)
    return block
