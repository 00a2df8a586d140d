"""A group of units, as the search over the fleet's states takes it."""

import numpy as np

from isles_milp.blocks.thermal.block import ThermalBlock
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.states.curves import convex_pieces, under_quadratic
from isles_milp.states.draft import Draft, Offer
from isles_milp.states.statement import Before, Group, Pieces


def write(block: ThermalBlock, draft: Draft) -> None:
    group, unit = block.group, block.group.unit
    hottest = unit.startup_cost[0][1]
    stated = Group(
        count=group.count,
        p_min=unit.p_min,
        cost=_running_cost(group, draft),
        least=group.count * np.array(group.must_run, dtype=int),
        most=group.count * np.array(group.available, dtype=int),
        start_cost=draft.by_period(hottest),
        stop_cost=draft.by_period(unit.shutdown_cost),
        cooling=tuple((hours / draft.dt, cost - hottest) for hours, cost in unit.startup_cost[1:]),
        min_up=group.min_up,
        min_down=group.min_down,
        before=_before(group),
        inertia=unit.inertia * unit.p_max,
    )
    draft.groups.append((stated, block.on.values()))


def _running_cost(group: UnitGroup, draft: Draft) -> Pieces:
    unit = group.unit
    hourly = unit.curve or under_quadratic(
        unit.no_load_cost, unit.linear_cost, unit.quadratic_cost, unit.p_min, unit.p_max
    )
    curve = [(power, draft.dt * cost) for power, cost in hourly]
    return convex_pieces([curve], np.zeros(len(draft.load), dtype=int), unit.capacity(group.time))


def _before(group: UnitGroup) -> tuple[Before, ...] | None:
    if group.initially_on is None:
        return None
    hours = [(unit.initial_hours or 0, group.held_until(unit)) for unit in group.units]
    return tuple(Before(since > 0, held, max(-since, 0) / group.dt) for since, held in hours)


OFFER = Offer(
    write,
    stated="""count p_min p_max no_load_cost linear_cost quadratic_cost cost_segments cost_curve startup_cost
        shutdown_cost min_up min_down initial_hours must_run available derated_to inertia""",
    relaxed="""ramp_up ramp_down ramp_to_stop startup_limit shutdown_limit initial_power initial_reserve_up
        reserve_up_cost reserve_down_cost activation_up_cost activation_down_cost emissions
        reserve_up_max reserve_down_max fast_start""",
)
