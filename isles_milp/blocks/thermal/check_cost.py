"""What thermal units cost, worked out from the keys that the user gave."""

import numpy as np

from isles_milp.blocks.thermal.check_runs import ROUNDING, Commitment
from isles_milp.blocks.thermal.data import Thermal
from isles_milp.system.case import Case
from isles_milp.system.values import Array
from isles_milp.verify.findings import tolerance
from isles_milp.verify.layout import Rows, parameter


def thermal_costs(case: Case, rows: Rows, state: Commitment) -> dict[str, Array]:
    units, dt = case.units, case.dt
    power = rows.plan["power"]
    startup, exact, at_jump = (np.zeros(power.shape) for _ in range(3))
    reserve_prices, activation_prices = np.zeros((2, *power.shape)), np.zeros((2, len(units), 1))
    first = 0
    for entry in case.thermal:
        own = slice(first, first := first + entry.count)
        hours, prices = np.array(entry.startup_cost).T
        reached = np.searchsorted(hours, state.held[own] * dt + ROUNDING, side="right")
        startup[own] = prices[np.maximum(reached - 1, 0)]
        exact[own], at_jump[own] = _hourly_cost(entry, power[own])
        reserve_prices[0, own] = case.by_period(entry.reserve_up_cost)
        reserve_prices[1, own] = case.by_period(entry.reserve_down_cost)
        if case.scenarios:
            activation_prices[0, own], activation_prices[1, own] = _activation_prices(entry)
    held, used = rows.plan, rows.nodes
    parts = {
        "startup": startup * state.starts,
        "shutdown": parameter(units, "shutdown_cost") * state.stops,
        "reserve": dt * (reserve_prices[0] * held["reserve_up"] + reserve_prices[1] * held["reserve_down"]),
        "activation": dt
        * (activation_prices[0] * used["activation_up"] + activation_prices[1] * used["activation_down"]),
    }
    # An output within the tolerance of a jump may have been charged as on the jump, or as beside it.
    charged = (used["cost"] - sum(parts.values()))[0] / dt
    hourly = np.where(np.abs(charged - at_jump) < np.abs(charged - exact), at_jump, exact)
    return {"running": dt * hourly * state.on, **parts}


def _polynomial(unit: Thermal, power: Array) -> Array:
    return unit.no_load_cost + power * (unit.linear_cost + power * unit.quadratic_cost)


def _points(unit: Thermal) -> tuple[Array, Array] | None:
    if unit.cost_curve is not None:
        outputs, costs = np.array(unit.cost_curve).T
        return outputs, costs
    if unit.cost_segments is None:
        return None
    outputs = np.linspace(unit.p_min, unit.p_max, unit.cost_segments + 1)
    return outputs, _polynomial(unit, outputs)


def _hourly_cost(unit: Thermal, power: Array) -> tuple[Array, Array]:
    """At exactly this output, and with an output next to a jump moved onto it."""
    if (points := _points(unit)) is None:
        return (cost := _polynomial(unit, power)), cost
    outputs, costs = points
    power = np.clip(power, outputs[0], outputs[-1])
    exact = np.interp(power, outputs, costs)
    at_jump = exact.copy()
    for output in outputs[1:][np.diff(outputs) == 0]:
        cheaper = costs[outputs == output].min()
        exact[power == output] = cheaper
        at_jump[np.abs(power - output) <= tolerance(unit.p_max)] = cheaper
    return exact, at_jump


def _activation_prices(unit: Thermal) -> tuple[float, float]:
    if (points := _points(unit)) is None:
        slopes = unit.linear_cost + 2 * unit.quadratic_cost * np.array([unit.p_min, unit.p_max])
    else:
        widths, rises = np.diff(points)
        slopes = rises[widths > 0] / widths[widths > 0] if widths.any() else np.zeros(1)
    up, down = unit.activation_up_cost, unit.activation_down_cost
    return slopes.max() if up is None else up, -slopes.min() if down is None else down
