"""The faults of a thermal unit that involve more than one of its keys."""

from collections.abc import Iterator
from itertools import pairwise
from math import isclose

from isles_milp.blocks.thermal.keys import BURN_KEYS, UnitKeys
from isles_milp.system.record import out_of_order
from isles_milp.system.size import smallest


def unit_problems(unit: UnitKeys) -> Iterator[str]:
    yield from out_of_order(unit, ("p_min", "p_max"))
    if smallest(unit.count) < float(unit.count) and unit.must_run:
        yield "must_run: cannot be combined with an open count; give such units their own entry"
    if unit.ramp_to_stop and unit.ramp_down is None:
        yield "ramp_to_stop needs ramp_down"
    for k, one in enumerate(unit.units() if unit.initial_lists else [unit], 1):
        yield from (f"unit {k}: " * (one is not unit) + fault for fault in _initial_problems(one))
    if unit.p_min > unit.p_max:
        return
    yield from _cost_problems(unit)
    for pollutant, points in unit.emissions.items():
        if any(x1 <= x0 for (x0, _), (x1, _) in pairwise(points)) or any(rate < 0 for _, rate in points):
            yield f"emissions: {pollutant}: points should rise in MW, with no negative rate"
        elif points[0][0] > unit.p_min + 1e-9 or points[-1][0] < unit.p_max - 1e-9:
            yield f"emissions: {pollutant}: points should cover p_min to p_max"


def _cost_problems(unit: UnitKeys) -> Iterator[str]:
    yield from _curve_problems(unit, "cost", "cost_segments")
    yield from _curve_problems(unit, "fuel")
    burning = [key for key in BURN_KEYS if getattr(unit, key) != type(unit).model_fields[key].default]
    if unit.fuel is None and burning:
        yield f"{burning[0]} needs fuel, the name of what it burns"
    if burning and unit.fuel_rate.least(unit.p_min, unit.p_max) < -1e-9:
        yield f"{burning[0]}: it would burn less than nothing between p_min and p_max"
    # Two defaults never sum to less than 0. With a fuel they follow its price, which only the case knows.
    defaults = (unit.activation_up_cost, unit.activation_down_cost).count(None)
    if defaults <= (unit.fuel is None) and sum(unit.activation_prices) < -1e-9:
        up, down = unit.activation_prices
        yield f"activation_up_cost ({up:g}) and activation_down_cost ({down:g}) should sum to at least 0"


def _curve_problems(unit: UnitKeys, of: str, *others: str) -> Iterator[str]:
    """`of` is cost or fuel, whose keys have the same shapes."""
    if (curve := getattr(unit, f"{of}_curve")) is not None:
        outputs = [p for p, _ in curve]
        for key in (f"no_load_{of}", f"linear_{of}", f"quadratic_{of}", *others):
            if getattr(unit, key):
                yield f"{of}_curve stands in place of {key}; give one of them"
        if outputs != sorted(outputs) or any(a == b for a, b in zip(outputs, outputs[2:], strict=False)):
            yield f"{of}_curve: points should rise in MW, with at most two at one MW"
        elif not (isclose(outputs[0], unit.p_min, abs_tol=1e-9) and isclose(outputs[-1], unit.p_max)):
            yield (
                f"{of}_curve: should run from p_min ({unit.p_min:g}) to p_max ({unit.p_max:g}), "
                f"not from {outputs[0]:g} to {outputs[-1]:g}"
            )
    tiers = getattr(unit, f"startup_{of}")
    if any(amount < 0 for _, amount in tiers):
        yield f"startup_{of}: a tier's {of} should be at least 0"
    if any(h1 <= h0 or c1 < c0 for (h0, c0), (h1, c1) in pairwise(tiers)):
        yield f"startup_{of}: tiers should rise in hours off and in {of}"


def _initial_problems(unit: UnitKeys) -> Iterator[str]:
    if unit.initial_hours == 0:
        yield "initial_hours: should be positive (on) or negative (off); leave it out for a free start"
    if unit.initial_power is None:
        if unit.initial_reserve_up:
            yield "initial_reserve_up needs initial_power"
    elif unit.initial_hours is None:
        yield "initial_power needs initial_hours, to say whether the unit was on"
    elif unit.initial_hours < 0 and unit.initial_power + unit.initial_reserve_up > 0:
        yield "initial_power: should be 0, since initial_hours says that the unit was off"
    else:
        yield from out_of_order(unit, ("initial_power", "p_max"))
