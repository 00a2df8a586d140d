"""Which units run, and their minimum up and down times."""

from pyomo.core import Block, NonNegativeIntegers, NonNegativeReals, Var

from isles_milp.blocks.lazy import Relation
from isles_milp.blocks.thermal.group import SLACK, UnitGroup


def commitment_block(group: UnitGroup) -> Block:
    """`on`, `starts` and `stops` count the group's units. A stop falls in the first period off.

        on[t] − on[t−1] = starts[t] − stops[t]
        Σ_{t − min_up < τ ≤ t} starts[τ]  + held_on[t]  ≤ on[t]
        Σ_{t − min_down < τ ≤ t} stops[τ] + held_off[t] ≤ count − on[t]

    The windows are those of Rajan and Takriti (2005). `held_on` and `held_off` count the units that their
    state before period 0 still binds.
    """
    periods, before = group.periods, group.initially_on
    held = [(unit.initial_hours or 0, group.held_until(unit)) for unit in group.units]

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

    @block.Constraint(periods if before is not None else periods[1:])
    def transition(b: Block, t: int) -> Relation:
        return b.on[t] - (b.on[t - 1] if t else before) == b.starts[t] - b.stops[t]

    @block.Constraint(periods)
    def min_up(b: Block, t: int) -> Relation:
        held_on = sum(hours > 0 and t < until for hours, until in held)
        return sum(b.starts[k] for k in _window(t, group.min_up)) - b.on[t] <= -held_on

    @block.Constraint(periods)
    def min_down(b: Block, t: int) -> Relation:
        held_off = sum(hours < 0 and t < until for hours, until in held)
        return sum(b.stops[k] for k in _window(t, group.min_down)) + b.on[t] <= group.count - held_off

    return block


def _window(t: int, length: int) -> range:
    return range(max(t - length + 1, 0), t + 1)
