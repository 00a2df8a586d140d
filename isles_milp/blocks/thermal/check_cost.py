"""What thermal units cost, worked out from the keys that the user gave."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.system.case import Case
from isles_milp.system.kind import RESERVES
from isles_milp.system.values import Array
from isles_milp.verify.findings import tolerance
from isles_milp.verify.layout import Rows, key_by_period
from isles_milp.verify.status_changes import ROUNDING, StatusChanges

_Pairs = tuple[tuple[float, float], ...]


class Hourly(NamedTuple):
    """The points of a curve as outputs and amounts, or else the terms of a polynomial."""

    points: Array | None
    terms: tuple[float, float, float] = (0.0, 0.0, 0.0)


class _Charge(NamedTuple):
    part: str
    price: Array  # in each period
    hourly: Hourly
    per_start: _Pairs = ((0.0, 0.0),)


def thermal_costs(case: Case, rows: Rows, state: StatusChanges) -> dict[str, Array]:
    power, dt = rows.plan["power"], case.dt
    startup = np.zeros(power.shape)
    up_price, down_price = np.zeros((2, *power.shape))  # of activation
    # By part: at exactly this output, and with an output next to a jump moved onto it.
    running: dict[str, Array] = {}
    first = 0
    for entry in case.thermal:
        own = slice(first, first := first + entry.unit_count)
        rest, charges = state.held[own] * dt, _charges(case, entry)
        startup[own] = tier_reached(entry.startup_cost, rest)
        for part, price, hourly, per_start in charges:
            amounts = dt * state.on[own] * np.array(hourly_amount(hourly, entry.p_max, power[own]))
            amounts += state.starts[own] * tier_reached(per_start, rest)
            running.setdefault(part, np.zeros((2, *power.shape)))[:, own] += price * amounts
        if case.scenarios:
            up_price[own], down_price[own] = _activation_prices(entry, charges)
    used = rows.nodes
    held = (key_by_period(case, rows, f"{side}_cost") * rows.plan[side] for side in RESERVES)
    parts = {
        "startup": startup * state.starts,
        "shutdown": rows.key("shutdown_cost") * state.stops,
        "reserve": dt * np.add(*held),
        "activation": dt * (up_price * used["activation_up"] + down_price * used["activation_down"]),
    }
    # An output within the tolerance of a jump may have been charged as on the jump, or as beside it.
    off_exact, off_jump = np.abs((used["cost"] - sum(parts.values()))[0] - sum(running.values()))
    return {part: np.where(off_jump < off_exact, both[1], both[0]) for part, both in running.items()} | parts


def tier_reached(tiers: _Pairs, hours_off: Array) -> Array:
    hours, amounts = np.array(tiers).T
    return np.asarray(amounts[np.maximum(np.searchsorted(hours, hours_off + ROUNDING, side="right") - 1, 0)])


def curves_of(unit: Thermal) -> list[Hourly]:
    """The unit's curves of cost and of fuel."""
    curves = []
    for points, terms in (
        (unit.cost_curve, (unit.no_load_cost, unit.linear_cost, unit.quadratic_cost)),
        (unit.fuel_curve, (unit.no_load_fuel, unit.linear_fuel, unit.quadratic_fuel)),
    ):
        if points is None and unit.cost_segments is not None:
            outputs = np.linspace(unit.p_min, unit.p_max, unit.cost_segments + 1)
            curves.append(Hourly(np.array([outputs, np.polyval(terms[::-1], outputs)])))
        else:
            curves.append(Hourly(None if points is None else np.array(points).T, terms))
    return curves


def hourly_amount(hourly: Hourly, p_max: float, power: Array) -> tuple[Array, Array]:
    """An hour's amount at exactly this output, and with an output next to a jump moved onto it."""
    if hourly.points is None:
        return (amount := np.polyval(hourly.terms[::-1], power)), amount
    outputs, amounts = hourly.points
    power = np.clip(power, outputs[0], outputs[-1])
    exact = np.interp(power, outputs, amounts)
    at_jump = exact.copy()
    for output in outputs[1:][np.diff(outputs) == 0]:
        lower = amounts[outputs == output].min()
        exact[power == output] = lower
        at_jump[np.abs(power - output) <= tolerance(p_max)] = lower
    return exact, at_jump


def _charges(case: Case, unit: Thermal) -> list[_Charge]:
    (upkeep, burn), every = curves_of(unit), np.ones(case.periods)
    charges, per_kg = [_Charge("running", every, upkeep)], case.emission_prices
    for fuel in (fuel for fuel in case.fuels if fuel.name == unit.fuel):
        of_emissions = sum(kg * per_kg.get(pollutant, 0.0) for pollutant, kg in fuel.emissions.items())
        charges.append(_Charge("fuel", case.by_period(fuel.price), burn, unit.startup_fuel))
        charges.append(_Charge("emissions", of_emissions * every, burn, unit.startup_fuel))
    for pollutant in unit.emissions.keys() & per_kg.keys():
        curve = Hourly(np.array(unit.emissions[pollutant]).T)
        charges.append(_Charge("emissions", per_kg[pollutant] * every, curve))
    return charges


def _activation_prices(unit: Thermal, charges: list[_Charge]) -> tuple[Array | float, Array | float]:
    """The whole running cost is steepest and shallowest just beside a bend, or at an end of the range."""
    bends = [one.hourly.points[0] for one in charges if one.hourly.points is not None]
    marks = np.unique(np.clip(np.concatenate([[unit.p_min, unit.p_max], *bends]), unit.p_min, unit.p_max))
    stretches = [(a, b) for a, b in pairwise(marks) if b - a > ROUNDING]
    slopes = np.array(
        [
            sum(one.price * _slope(one.hourly, stretch, end) for one in charges)
            for stretch in stretches or [(unit.p_min, unit.p_min)]
            for end in stretch
        ]
    )
    up, down = unit.activation_up_cost, unit.activation_down_cost
    return slopes.max(axis=0) if up is None else up, -slopes.min(axis=0) if down is None else down


def _slope(hourly: Hourly, stretch: tuple[float, float], end: float) -> float:
    if hourly.points is None:
        return hourly.terms[1] + 2 * hourly.terms[2] * end
    if stretch[0] == stretch[1]:
        return 0.0
    k = np.searchsorted(hourly.points[0][1:-1], sum(stretch) / 2)
    width, rise = hourly.points[:, k + 1] - hourly.points[:, k]
    return float(rise / width)
