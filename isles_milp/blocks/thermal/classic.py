"""Older formulations that people benchmark against. Each is for a single unit, and has the same optimum."""

from functools import partial
from itertools import pairwise

from pyomo.core import Binary, Block, ConstraintList, Expression, UnitInterval, Var

from isles_milp.blocks.lazy import Linear, Relation, Shortcut
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.output import initial_above_min
from isles_milp.blocks.thermal.start_cost import initial_stop


def one_binary_commitment(group: UnitGroup) -> Block:
    """Carrión and Arroyo (2006). With change[t] = on[t] − on[t−1], and each sum cut off at the horizon:

        Σ_{t ≤ τ < t + min_up} (on[τ] − change[t]) ≥ 0
        Σ_{t ≤ τ < t + min_down} (1 − on[τ] + change[t]) ≥ 0

    The paper has no variables for starts and stops. The other parts need them, so they follow from `on`:

        change[t] ≤ starts[t] ≤ min(on[t], 1 − on[t−1]),   stops[t] = starts[t] − change[t]
    """
    periods, before, held = group.periods, group.initially_on, group.held_until(group.unit)
    block = Block(concrete=True)
    block.on = on = Var(periods, domain=Binary)
    block.starts, block.stops = Var(periods, domain=UnitInterval), Var(periods, domain=UnitInterval)
    block.rows = rows = ConstraintList()
    for t in periods:
        on[t].bounds = (group.must_run[t], group.available[t])
        if t < held:
            rows.add(on[t] == before)
        if not group.may_start(t):
            block.starts[t].setub(0)
        if not group.may_stop(t):
            block.stops[t].setub(0)
        if t == 0 and before is None:
            continue
        was_on = on[t - 1] if t else before
        rows.add(block.starts[t] - block.stops[t] == on[t] - was_on)
        rows.add(block.starts[t] <= on[t])
        rows.add(block.starts[t] + was_on <= 1)
        if group.min_up > 1:
            rows.add(sum(on[k] - on[t] + was_on for k in periods[t : t + group.min_up]) >= 0)
        if group.min_down > 1:
            rows.add(sum(1 - on[k] + on[t] - was_on for k in periods[t : t + group.min_down]) >= 0)
    return block


def plain_ramps(group: UnitGroup, commitment: Block) -> Block:
    """One row for each limit, with no trajectories. q is the output above p_min.

    q[t] + reserve_up[t] ≤ span·on[t] − (span − start_span)·starts[t],   and likewise with stops[t+1]
    q[t] + reserve_up[t] − q[t−1]   ≤ ramp_up·on[t−1] + span·starts[t]
    q[t−1] − q[t] + reserve_down[t] ≤ ramp_down·on[t] + last_span·stops[t]
    """
    periods, span = group.periods, group.span
    on, starts, stops = commitment.on, commitment.starts, commitment.stops
    block = Block(concrete=True)
    block.above_min = q = Var(periods, bounds=(0, span))
    block.reserve_up = up = Var(periods, bounds=(0, span))
    block.reserve_down = down = Var(periods, bounds=(0, span))
    block.power = Expression(periods, rule=lambda _, t: group.unit.p_min * on[t] + q[t])
    block.rows = rows = ConstraintList()
    before = initial_above_min(group)
    for t in periods:
        rows.add(down[t] <= q[t])
        rows.add(q[t] + up[t] <= span * on[t] - (span - group.start_span) * starts[t])
        if group.stop_span < span and t + 1 in periods:
            rows.add(q[t] + up[t] <= span * on[t] - (span - group.stop_span) * stops[t + 1])
        if group.ramp_up is not None and t:
            rows.add(q[t] + up[t] - q[t - 1] <= group.ramp_up * on[t - 1] + span * starts[t])
        if group.ramp_down is not None and t:
            rows.add(q[t - 1] - q[t] + down[t] <= group.ramp_down * on[t] + group.last_span * stops[t])
    if before is not None and group.ramp_up is not None:
        rows.add(q[0] + up[0] <= (before + group.ramp_up) * on[0])
    if before is not None and group.ramp_down is not None:
        rows.add(q[0] - down[0] >= (before - group.ramp_down) * on[0])
    return block


def stepwise_start_cost(group: UnitGroup, commitment: Block) -> Block:
    """The stairs of Nowak and Römisch (2000), as Carrión and Arroyo use them. K[k] is a start after k off:

    paid[t] ≥ K[k]·(starts[t] − Σ_{1 ≤ j ≤ k} on[t−j])   for each k at which K rises
    """
    block = Block(concrete=True)
    block.paid = Var(group.periods, bounds=(0, group.unit.startup_cost[-1][1]))
    steps = {(t, k): price for t in group.periods for k, price in _stairs(group, t).items()}

    @block.Constraint(list(steps))
    def at_least(b: Block, t: int, k: int) -> Relation:
        return b.paid[t] >= steps[t, k] * (commitment.starts[t] - _ran(commitment, t, k))

    block.cost = Expression(
        group.periods, rule=lambda b, t: b.paid[t] + group.unit.shutdown_cost * commitment.stops[t]
    )
    block.shortcut = Shortcut(
        list(block.paid.values()), block, partial(_hold_from_above, block, group, commitment), if_raised=True
    )
    return block


def _stairs(group: UnitGroup, t: int) -> dict[int, float]:
    """The price of a start in period t after at least k periods off, where that exceeds the one before."""
    stop = initial_stop(group, group.unit)
    stairs, last = {}, -1.0
    for k in range(t + 1):
        rest = t - stop if k == t and stop is not None else k
        # With no history, a unit that has been off throughout is cold.
        is_cold = k == t and group.initially_on is None
        if (price := group.start_cost(float("inf") if is_cold else rest * group.dt)) > last:
            stairs[k] = last = price
        if last == group.unit.startup_cost[-1][1]:
            break
    return stairs


def _ran(commitment: Block, t: int, k: int) -> Linear:
    return sum(commitment.on[j] for j in range(t - k, t))


def _hold_from_above(block: Block, group: UnitGroup, commitment: Block) -> None:
    """A start costs no more than the stair below each one that a recent run keeps it from reaching."""
    block.shortcut, block.at_most = None, ConstraintList()
    cold = group.unit.startup_cost[-1][1]
    for t in group.periods:
        stairs = list(_stairs(group, t).items())
        block.at_most.add(block.paid[t] <= stairs[-1][1] * commitment.starts[t])
        for (_, price), (k, _) in pairwise(stairs):
            for j in range(t - k, t):
                block.at_most.add(block.paid[t] <= price + cold * (1 - commitment.on[j]))
