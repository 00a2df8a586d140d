"""A group of units, as the search over the fleet's states takes it."""

from collections.abc import Sequence

import numpy as np

from isles_milp.blocks.thermal.block import ThermalBlock
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.states.curves import convex_pieces, under_quadratic
from isles_milp.states.draft import Draft, Offer
from isles_milp.states.statement import Array, Before, Group


def write(block: ThermalBlock, draft: Draft) -> None:
    group, unit = block.group, block.group.unit
    priced = [(draft.by_period(1.0), group), *((np.array(m.price), m.group) for m in group.meters)]
    stated = Group(
        count=group.count,
        p_min=unit.p_min,
        cost=convex_pieces(
            [(draft.dt * price, _hourly(each)) for price, each in priced], unit.capacity(group.time)
        ),
        least=group.count * np.array(group.must_run, dtype=int),
        most=group.count * np.array(group.available, dtype=int),
        start_cost=np.sum([price * each.start_cost(0) for price, each in priced], axis=0),
        stop_cost=draft.by_period(unit.shutdown_cost),
        cooling=_cooling(priced, draft.dt),
        min_up=group.min_up,
        min_down=group.min_down,
        before=_before(group),
        inertia=unit.inertia * unit.p_max,
    )
    draft.groups.append((stated, block.on.values()))


def _hourly(group: UnitGroup) -> Sequence[tuple[float, float]]:
    unit = group.unit
    return unit.curve or under_quadratic(
        unit.no_load_cost, unit.linear_cost, unit.quadratic_cost, unit.p_min, unit.p_max
    )


def _cooling(priced: list[tuple[Array, UnitGroup]], dt: float) -> tuple[tuple[float, float], ...]:
    """The further fuel of a colder start counts at its lowest price."""

    def more(hours: float) -> float:
        return sum(price.min() * (each.start_cost(hours) - each.start_cost(0)) for price, each in priced)

    tiers = sorted({hours for _, each in priced for hours, _ in each.unit.startup_cost[1:]})
    return tuple((hours / dt, float(more(hours))) for hours in tiers)


def _before(group: UnitGroup) -> tuple[Before, ...] | None:
    if group.initially_on is None:
        return None
    hours = [(unit.initial_hours or 0, group.held_until(unit)) for unit in group.units]
    return tuple(Before(since > 0, held, max(-since, 0) / group.dt) for since, held in hours)


OFFER = Offer(
    write,
    stated="""count p_min p_max no_load_cost linear_cost quadratic_cost cost_segments cost_curve startup_cost
        shutdown_cost min_up min_down initial_hours must_run available derated_to inertia emissions fuel
        no_load_fuel linear_fuel quadratic_fuel fuel_curve startup_fuel""",
    relaxed="""ramp_up ramp_down ramp_to_stop startup_limit shutdown_limit initial_power initial_reserve_up
        reserve_up_cost reserve_down_cost activation_up_cost activation_down_cost
        reserve_up_max reserve_down_max fast_start""",
)
