"""The controller model of physics/vrb_controller.py, as linear rows on a battery's block."""

import numpy as np
from pyomo.core import Binary, Block, Constraint, NonNegativeReals, Var

from isles_milp.blocks.battery.block import ENDS, BatteryBlock
from isles_milp.blocks.lazy import Relation
from isles_milp.physics.vrb_controller import Controller

CHORDS = 12  # they understate the taper by under 0.5% of the battery's power


def taper_lines(model: Controller, most_room: float, *, tangents: bool = False) -> list[tuple[float, float]]:
    """(MW, MW per MWh of room) for each line. The taper is concave, so it lies above the least of its chords.

    Points that are even in exp(−steepness·room/2) give each chord about the same error.
    """
    rating = model.battery.power
    steepness = model.taper_per_mwh(rating)
    if not most_room:
        return [(0.0, 0.0)]
    lowest = np.exp(-steepness * most_room / 2)
    rooms = np.append(-2 / steepness * np.log(np.linspace(1, lowest, CHORDS + 1)[:-1]), most_room)
    passed = -rating * np.expm1(-steepness * rooms)
    slopes = steepness * (rating - passed) if tangents else np.diff(passed) / np.diff(rooms)
    return [(float(passed[j] - slope * rooms[j]), slope) for j, slope in enumerate(slopes.tolist())]


def controller_block(store: BatteryBlock, model: Controller) -> Block:
    """With L the converter's fixed loss, k = 1 + its proportional loss, and x the DC power into the battery:

    c[n] = L·charging[n] + k·x[n]
    x[n] ≤ intercept·charging[n] + slope·(ceiling − E[n])     for each chord of the taper
    least·discharging[n] ≤ d[n] ≤ (power − L)/k·discharging[n]
    E[n] = E[parent] + dt·(ηc·x[n] − (L·discharging[n] + k·d[n])/ηd)
    """
    battery, nodes, dt = model.battery, store.timeline.nodes, store.timeline.dt
    loss, gain = model.fixed_loss, model.gain
    least = 0.0 if store.is_relaxation else store.least_power
    lines = taper_lines(model, model.ceiling - model.floor, tangents=store.is_relaxation)
    c, d, charging, discharging = store.charge, store.discharge, store.charging, store.discharging
    block = Block(concrete=True)
    block.dc_charge = x = Var(nodes, domain=NonNegativeReals)
    most = min(battery.power, (battery.charge_rating - loss) / gain)
    block.converter = Constraint(nodes, rule=lambda _, n: c[n] == loss * charging[n] + gain * x[n])
    block.most_charge = Constraint(nodes, rule=lambda _, n: x[n] <= most * charging[n])

    @block.Constraint(nodes, range(len(lines)))
    def taper(_: Block, n: int, j: int) -> Relation:
        intercept, slope = lines[j]
        return x[n] <= intercept * charging[n] + slope * (model.ceiling - store.energy[n])

    if least > loss:
        block.least_charge = Constraint(nodes, rule=lambda _, n: c[n] >= least * charging[n])
    block.least_discharge = Constraint(nodes, rule=lambda _, n: d[n] >= least * discharging[n])
    passed = battery.power - loss
    block.most_discharge = Constraint(nodes, rule=lambda _, n: gain * d[n] <= passed * discharging[n])

    @block.Constraint(nodes)
    def energy_balance(_: Block, n: int) -> Relation:
        drawn = (loss * discharging[n] + gain * d[n]) / battery.discharge_efficiency
        stored = battery.charge_efficiency * x[n]
        return store.energy[n] == store.energy_at(n, "start") + dt * (stored - drawn)

    return block


def controller_reserve_block(store: BatteryBlock, model: Controller) -> Block:
    """Beyond ceasing its scheduled flow, the battery may discharge u more or charge v more, for h hours.

    With E at either end of the period, and w[n] = 1 if the converter discharges once up reserve is called:

        up[n] ≤ c[n] + u[n]         k·(d[n] + u[n]) ≤ (power − L)·w[n]
        (L·(w[n] − discharging[n]) + k·u[n])·h/ηd ≤ E − floor

        down[n] ≤ d[n] + v[n]       x[n] + v[n]/k ≤ intercept + slope·(ceiling − E − h·ηc·v[n]/k)
    """
    block = Block(concrete=True)
    if store.holds_reserve("up"):
        _add_up_reserve(block, store, model)
    if store.holds_reserve("down"):
        _add_down_reserve(block, store, model)
    return block


def _add_up_reserve(block: Block, store: BatteryBlock, model: Controller) -> None:
    battery, nodes = model.battery, store.timeline.nodes
    block.extra_discharge = u = Var(nodes, domain=NonNegativeReals)
    block.discharges_if_called = w = Var(nodes, domain=Binary)
    block.up = Constraint(nodes, rule=lambda _, n: store.reserve_up[n] <= store.charge[n] + u[n])
    block.stays_on = Constraint(nodes, rule=lambda _, n: w[n] >= store.discharging[n])

    @block.Constraint(nodes)
    def up_power(_: Block, n: int) -> Relation:
        return model.gain * (store.discharge[n] + u[n]) <= (battery.power - model.fixed_loss) * w[n]

    if not battery.reserve_hours:
        return

    @block.Constraint(nodes, ENDS)
    def up_energy(_: Block, n: int, end: str) -> Relation:
        extra = model.fixed_loss * (w[n] - store.discharging[n]) + model.gain * u[n]
        needed = extra * battery.reserve_hours / battery.discharge_efficiency
        return needed <= store.energy_at(n, end) - model.reserve_floor


def _add_down_reserve(block: Block, store: BatteryBlock, model: Controller) -> None:
    battery, nodes = model.battery, store.timeline.nodes
    lines = taper_lines(model, model.reserve_ceiling - model.floor)
    block.extra_charge = v = Var(nodes, domain=NonNegativeReals)
    block.down = Constraint(nodes, rule=lambda _, n: store.reserve_down[n] <= store.discharge[n] + v[n])

    @block.Constraint(nodes, ENDS, range(len(lines)))
    def down_taper(_: Block, n: int, end: str, j: int) -> Relation:
        intercept, slope = lines[j]
        extra = v[n] / model.gain
        filled = store.energy_at(n, end) + battery.reserve_hours * battery.charge_efficiency * extra
        return store.conversion.dc_charge[n] + extra <= intercept + slope * (model.reserve_ceiling - filled)
