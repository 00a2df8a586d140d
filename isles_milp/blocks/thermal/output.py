"""Output, the reserve held beside it, and ramps."""

from pyomo.core import Block, Constraint, Expression, Var

from isles_milp.blocks.lazy import Relation
from isles_milp.blocks.thermal.ceilings import ceilings
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.errors import UsageError


def output_block(group: UnitGroup, commitment: Block) -> Block:
    """With q the output above p_min, span = p_max − p_min, and the ceilings of ceilings.py:

        power[t] = p_min·on[t] + q[t]
        q[t] + reserve_up[t] ≤ ceiling[t]
        reserve_down[t] ≤ q[t]

    In a sealed model, reserve that is free, with no ramp or cap on it, is no variable but all the room left.
    """
    periods = group.periods
    bounds = (0, group.span * group.count)
    block = Block(concrete=True)
    block.above_min = q = Var(periods, bounds=bounds)
    block.power = Expression(periods, rule=lambda _, t: group.unit.p_min * commitment.on[t] + q[t])

    tops = [ceilings(group, commitment, t, group.spans[t], with_reserve=True) for t in periods]
    block.room = {}  # of each reserve that is free, and that no ramp limits
    if group.ramp_up is None and not any(group.reserve_up_cost) and all(len(top) == 1 for top in tops):
        block.room["reserve_up"] = [tops[t][0] - q[t] for t in periods]
    if group.ramp_down is None and not any(group.reserve_down_cost):
        block.room["reserve_down"] = list(q.values())
    block.room = {side: room for side, room in block.room.items() if side not in group.reserve_caps}

    if group.is_sealed and "reserve_up" in block.room:
        block.reserve_up = Expression(periods, rule=lambda b, t: b.room["reserve_up"][t])
        block.capacity = Constraint(periods, rule=lambda _, t: q[t] <= tops[t][0])
    else:
        block.reserve_up = Var(periods, bounds=bounds)
        rows = [(t, k) for t in periods for k in range(len(tops[t]))]
        block.capacity = Constraint(rows, rule=lambda b, t, k: q[t] + b.reserve_up[t] <= tops[t][k])

    if group.is_sealed and "reserve_down" in block.room:
        block.reserve_down = Expression(periods, rule=lambda _, t: q[t])
    else:
        block.reserve_down = Var(periods, bounds=bounds)
        block.footroom = Constraint(periods, rule=lambda b, t: b.reserve_down[t] <= q[t])

    block.has_caps = True
    if group.has_ramps and group.count > 1:
        raise UsageError(f"the ramps of {group.unit.name!r} can bind, so each unit needs a group of its own")
    if group.ramp_up is not None:
        _limit_ramp_up(block, group, commitment, group.ramp_up)
    if group.ramp_down is not None:
        _limit_ramp_down(block, group, commitment, group.ramp_down)
    _cap_reserve(block, group, commitment)
    return block


def add_caps(block: Block, group: UnitGroup, commitment: Block) -> None:
    """For an output part of another formulation, which need not know of deratings or of caps on reserve.

    q[t] + reserve_up[t] ≤ (derated_to[t] − p_min)·on[t]
    """
    if group.is_derated:

        @block.Constraint([t for t in group.periods if group.spans[t] < group.span])
        def derated(b: Block, t: int) -> Relation:
            return b.above_min[t] + b.reserve_up[t] <= group.spans[t] * commitment.on[t]

    _cap_reserve(block, group, commitment)


def _cap_reserve(block: Block, group: UnitGroup, commitment: Block) -> None:
    """reserve_up[t] ≤ reserve_up_max·on[t], and likewise down"""
    if group.reserve_caps:

        @block.Constraint(list(group.reserve_caps), group.periods)
        def reserve_cap(b: Block, side: str, t: int) -> Relation:
            return getattr(b, side)[t] <= group.reserve_caps[side] * commitment.on[t]


def _limit_ramp_up(block: Block, group: UnitGroup, commitment: Block, ramp: float) -> None:
    """q[t] + reserve_up[t] − q[t−1] ≤ ramp·(on[t] − starts[t]) + start_span·starts[t]

    This and the way down are the two-period ramps of Damcı-Kurt et al. (2016), with reserve.
    """
    q, on, starts = block.above_min, commitment.on, commitment.starts
    before = initial_above_min(group)

    @block.Constraint(group.periods if before is not None else group.periods[1:])
    def ramp_up(b: Block, t: int) -> Relation:
        if t == 0 and before is not None:
            return q[0] + b.reserve_up[0] <= (before + ramp) * on[0]
        return q[t] + b.reserve_up[t] - q[t - 1] <= ramp * on[t] + (group.start_span - ramp) * starts[t]


def _limit_ramp_down(block: Block, group: UnitGroup, commitment: Block, ramp: float) -> None:
    """q[t−1] − q[t] + reserve_down[t] ≤ ramp·(on[t] − starts[t]) + stop_span·stops[t]"""
    q, on, starts, stops = block.above_min, commitment.on, commitment.starts, commitment.stops
    before = initial_above_min(group)

    @block.Constraint(group.periods if before is not None else group.periods[1:])
    def ramp_down(b: Block, t: int) -> Relation:
        if t == 0 and before is not None:
            return q[0] - b.reserve_down[0] >= (before - ramp) * on[0]
        return (
            q[t - 1] - q[t] + b.reserve_down[t]
            <= ramp * on[t] - ramp * starts[t] + group.last_span * stops[t]
        )

    if group.last_span < group.stop_span or (group.min_up > 1 and group.last_span + ramp < group.span):

        @block.Constraint(group.periods[:-2])
        def way_to_stop(_: Block, t: int) -> Relation:
            return q[t] <= ceilings(group, commitment, t, group.span)[0]


def initial_above_min(group: UnitGroup) -> float | None:
    unit = group.unit
    return unit.initial_power - unit.p_min if group.initially_on and unit.initial_power is not None else None
