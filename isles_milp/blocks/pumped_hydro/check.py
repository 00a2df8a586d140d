"""The rules and the cost of pumped hydro. The `energy` column is the upper level."""

from collections.abc import Iterator

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Rows, earlier, key_by_period, last_period
from isles_milp.verify.scenarios import over_time


def check(case: Case, rows: Rows, findings: Findings) -> Checked:
    key = rows.key
    in_power = findings.about(rows.names, np.maximum(key("turbine_max"), key("pump_max")))
    in_water = findings.about(rows.names, np.maximum(key("upper_max"), key("lower_max", 0)))
    turbine, pump = _flows(rows)
    _check_modes(rows, in_power)
    _check_levels(case, rows, rows.plan["energy"], turbine, pump, True, in_water)
    room = {
        "up": np.where(rows.plan["mode"] == "pump", 0, np.maximum(key("turbine_max") - turbine, 0)),
        "down": np.where(rows.plan["mode"] == "turbine", 0, np.maximum(key("pump_max") - pump, 0)),
    }
    provides = key("provides_reserve") > 0
    out = key_by_period(case, rows, "available") == 0
    in_power.flag("available", "mode is {}", out & (rows.plan["mode"] != "off"), rows.plan["mode"])
    for side, limit in room.items():
        in_power.equal("provides_reserve", f"{side} reserve", rows.nodes[f"reserve_{side}"], 0.0, ~provides)
        for use, where in (("reserve", provides), ("activation", True)):
            amount = rows.nodes[f"{use}_{side}"]
            in_power.at_least(f"{use}_{side}", f"{side} {use}", amount, 0.0, where)
            in_power.at_most(f"{use}_{side}", f"{side} {use}", amount, limit, where)
            in_power.equal("available", f"{side} {use}", amount, 0.0, out)
    _check_reserve_water(case, rows, in_water)
    if case.scenarios:
        _check_activation_water(case, rows, in_power, in_water)
    return Checked(_costs(case, rows), figures=dict(_water_figures(case, rows)))


def _costs(case: Case, rows: Rows) -> dict[str, Array]:
    key = rows.key
    startup, shutdown = np.zeros((2, *rows.plan["power"].shape))
    for mode in ("turbine", "pump"):
        on = rows.plan["mode"] == mode
        was_on = earlier(on, np.array([[plant.initial_mode == mode] for plant in rows.assets]))
        startup += key(f"{mode}_startup_cost") * (on & ~was_on)
        shutdown += key(f"{mode}_shutdown_cost") * (was_on & ~on)
    used = sum(key(f"activation_{side}_cost") * rows.nodes[f"activation_{side}"] for side in ("up", "down"))
    pumping, activation = case.dt * key("pump_cost") * _flows(rows)[1], case.dt * np.asarray(used)
    return {"startup": startup, "shutdown": shutdown, "pumping": pumping, "activation": activation}


def _flows(rows: Rows) -> tuple[Array, Array]:
    """The planned turbine output and pump input."""
    return np.maximum(rows.plan["power"], 0), np.maximum(-rows.plan["power"], 0)


def _check_modes(rows: Rows, findings: Findings) -> None:
    mode, power, on = (rows.plan[column] for column in ("mode", "power", "on"))
    findings.flag("mode", "on is {} in mode {}", ~np.isnan(on) & (on != (mode != "off")), on, mode)
    findings.equal("mode", "power while off", power, 0.0, mode == "off")
    for name, what, flow in (("turbine", "turbine output", power), ("pump", "pump input", -power)):
        least, most = (rows.key(f"{name}_{end}") for end in ("min", "max"))
        findings.at_least(f"{name}_min", what, flow, least, mode == name)
        findings.at_most(f"{name}_max", what, flow, most, mode == name)


def _spills(rows: Rows) -> Mask:
    return np.array([[plant.inflow is not None] for plant in rows.assets])


def _is_closed(rows: Rows) -> Mask:
    """Whether all the water stays in two reservoirs."""
    return ~_spills(rows) & ~np.isnan(rows.key("lower_max"))


def _gain(case: Case, rows: Rows, turbine: Array, pump: Array) -> Array:
    return case.dt * (rows.key("pump_efficiency") * pump - turbine / rows.key("turbine_efficiency"))


def _lower_level(case: Case, rows: Rows, upper: Array, turbine: Array, pump: Array) -> Array:
    """The lower reservoir's level, which no table has. It spills only when full, and a plain dam has none."""
    key = rows.key
    unspilt = key("lower_initial", 0) - _gain(case, rows, turbine, pump).cumsum(axis=-1)
    spilt = np.maximum.accumulate(np.maximum(unspilt - key("lower_max", 0), 0), axis=-1)
    return np.where(_is_closed(rows), key("upper_initial") + key("lower_initial") - upper, unspilt - spilt)


def _water_figures(case: Case, rows: Rows) -> Iterator[tuple[tuple[str, ...], float]]:
    key, (turbine, pump) = rows.key, _flows(rows)
    moves, upper = key("activation_moves_water") > 0, rows.nodes["energy"]
    amounts = {
        "inflow": case.dt * key_by_period(case, rows, "inflow", 0) + 0 * upper,
        "pumped": _gain(case, rows, 0 * upper, pump + moves * rows.nodes["activation_down"]),
        "released": -_gain(case, rows, turbine + moves * rows.nodes["activation_up"], 0 * upper),
    }
    fall = earlier(upper, key("upper_initial")) - upper
    amounts["spilled"] = fall + amounts["inflow"] + amounts["pumped"] - amounts["released"]
    for k in np.flatnonzero(_spills(rows)).tolist():
        for what, amount in amounts.items():
            yield ("water", rows.names[k], what), over_time(case, amount[:, k]) / case.dt


def _check_levels(
    case: Case, rows: Rows, upper: Array, turbine: Array, pump: Array, where: Mask | bool, findings: Findings
) -> None:
    key = rows.key
    inflow = case.dt * key_by_period(case, rows, "inflow", 0)
    unspilt = earlier(upper, key("upper_initial")) + _gain(case, rows, turbine, pump) + inflow
    findings.equal("energy", "the upper level", upper, unspilt, where & ~_spills(rows))
    findings.at_most("inflow", "the upper level", upper, unspilt, where & _spills(rows))
    for name, level in (("upper", upper), ("lower", _lower_level(case, rows, upper, turbine, pump))):
        findings.at_least(f"{name}_min", f"the {name} level", level, key(f"{name}_min"), where)
        findings.at_most(f"{name}_max", f"the {name} level", level, key(f"{name}_max", 0), where)
    final = key("upper_final", key("upper_initial"))
    findings.at_least("upper_final", "the upper level at the end", upper, final, where & last_period(case))


def _check_reserve_water(case: Case, rows: Rows, findings: Findings) -> None:
    key = rows.key
    end = rows.plan["energy"]
    upper = np.array([earlier(end, key("upper_initial")), end])
    below = _lower_level(case, rows, end, *_flows(rows))
    lower = np.array([earlier(below, key("lower_initial", 0)), below])
    room_below = np.where(_is_closed(rows), key("lower_max") - lower, np.inf)
    room_above = np.where(_spills(rows), np.inf, key("upper_max") - upper)
    can_fall = np.minimum(upper - key("upper_min"), room_below).min(axis=0)
    can_rise = np.minimum(room_above, lower - key("lower_min")).min(axis=0)
    hours = key("reserve_hours")
    for side, needed, limit in (
        ("up", rows.nodes["reserve_up"] * hours / key("turbine_efficiency"), can_fall),
        ("down", rows.nodes["reserve_down"] * hours * key("pump_efficiency"), can_rise),
    ):
        what = f"the water that the {side} reserve would move"
        findings.at_most("reserve_hours", what, needed, np.maximum(limit, 0))


def _check_activation_water(case: Case, rows: Rows, in_power: Findings, in_water: Findings) -> None:
    key = rows.key
    rule = "activation_moves_water"
    moves = key(rule) > 0
    up, down, level = (rows.nodes[column] for column in ("activation_up", "activation_down", "energy"))
    turbine, pump = _flows(rows)
    in_power.at_most(rule, "the lesser of up and down activation", np.minimum(up, down), 0.0, moves)
    _check_levels(case, rows, level, turbine + up, pump + down, moves, in_water)

    start = earlier(rows.plan["energy"], key("upper_initial"))
    below = earlier(_lower_level(case, rows, rows.plan["energy"], turbine, pump), key("lower_initial", 0))
    in_water.equal(rule, "the upper level", level, rows.plan["energy"], ~moves)
    in_water.at_most(rule, "the energy activated up", case.dt * up, start, ~moves)
    in_water.at_most(rule, "the energy activated down", case.dt * down, below, ~moves)
