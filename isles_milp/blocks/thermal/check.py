"""The rules of thermal units: commitment, output, reserve, ramps and activation."""

import numpy as np

from isles_milp.blocks.thermal.check_cost import thermal_costs
from isles_milp.blocks.thermal.check_fuel import check_uses
from isles_milp.system.case import Case
from isles_milp.system.resources import use_port
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Rows, earlier, key_by_period
from isles_milp.verify.scenarios import over_time
from isles_milp.verify.status_changes import (
    ROUNDING,
    StatusChanges,
    check_minimum_times,
    check_on,
    read_commitment,
)


def check(case: Case, rows: Rows, findings: Findings) -> Checked:
    state = read_commitment(case, rows)
    _check_commitment(case, rows, state, findings.about(rows.names))
    findings = findings.about(rows.names, rows.key("p_max"))
    _check_output(case, rows, state, findings)
    _check_ramps(case, rows, state, findings)
    for side in ("up", "down") if case.scenarios else ():
        used = rows.nodes[f"activation_{side}"]
        findings.at_least(f"activation_{side}", "activation", used, 0.0)
        findings.at_most(f"activation_{side}", "activation", used, rows.plan[f"reserve_{side}"])
    rating = rows.key("p_max")
    ports = {
        "trip": rows.plan["power"],
        "inertia": rows.plan["on"] * rows.key("inertia") * rating,
        "rating": rating,
        "standby": _standby(case, rows, state),
    }
    uses = check_uses(case, rows, state, findings)
    ports |= {use_port(name): amounts for name, amounts in uses.items()}
    return Checked(thermal_costs(case, rows, state), ports, _figures(case, rows, state, uses))


def _figures(
    case: Case, rows: Rows, state: StatusChanges, uses: dict[str, Array]
) -> dict[tuple[str, ...], float]:
    fuels = {fuel.name for fuel in case.fuels}
    figures: dict[tuple[str, ...], float] = {
        ("starts",): state.starts.sum(),
        ("unit_hours",): over_time(case, rows.nodes["on"]),
    }
    for name, amounts in uses.items():
        figures["fuel_used" if name in fuels else "emissions", name] = over_time(case, amounts / case.dt)
    return figures


def _check_commitment(case: Case, rows: Rows, state: StatusChanges, findings: Findings) -> None:
    check_on(rows, findings)
    available = key_by_period(case, rows, "available") > 0.5
    findings.flag("available", "is on while not available", state.on & ~available)
    is_built = rows.key("count") > 0
    findings.flag("count", "is on, though none is built", state.on & ~is_built)
    available &= is_built
    too_low = key_by_period(case, rows, "derated_to", np.inf) < rows.key("p_min") - ROUNDING
    findings.flag("derated_to", "is on while derated to below p_min", state.on & too_low)
    must_run = key_by_period(case, rows, "must_run") > 0.5
    findings.flag("must_run", "is off while available", must_run & available & ~too_low & ~state.on)
    check_minimum_times(case, rows, state, findings)


def _check_output(case: Case, rows: Rows, state: StatusChanges, findings: Findings) -> None:
    power, up, down = (rows.plan[key] for key in ("power", "reserve_up", "reserve_down"))
    for column in ("power", "reserve_up", "reserve_down"):
        findings.equal("off", f"{column} while off", rows.plan[column], 0.0, ~state.on)
    findings.at_least("reserve_up", "up reserve", up, 0.0, state.on)
    findings.at_least("reserve_down", "down reserve", down, 0.0, state.on)
    findings.at_most("p_max", "output plus up reserve", power + up, rows.key("p_max"), state.on)
    least = rows.key("p_min")
    findings.at_least("p_min", "output less down reserve", power - down, least, state.on)
    derated = key_by_period(case, rows, "derated_to", np.inf)
    findings.at_most("derated_to", "output plus up reserve", power + up, derated, state.on)
    findings.at_most("reserve_up_max", "up reserve", up, rows.key("reserve_up_max", np.inf))
    findings.at_most("reserve_down_max", "down reserve", down, rows.key("reserve_down_max", np.inf))


def _standby(case: Case, rows: Rows, state: StatusChanges) -> Array:
    """The MW that each unit could give from rest."""
    derated = key_by_period(case, rows, "derated_to", np.inf)
    most = np.minimum(np.minimum(rows.key("p_max"), rows.key("startup_limit", np.inf)), derated)
    available = key_by_period(case, rows, "available") > 0.5
    can_start = available & (rows.key("count") > 0) & (most >= rows.key("p_min") - ROUNDING)
    owed = np.ceil(rows.key("min_down") / case.dt - ROUNDING)
    has_rested = ~state.on & (np.where(state.stops, 0, state.held) >= owed - ROUNDING)
    return np.asarray(most * can_start * has_rested * rows.key("fast_start"))


def _check_ramps(case: Case, rows: Rows, state: StatusChanges, findings: Findings) -> None:
    power, up, down = (rows.plan[key] for key in ("power", "reserve_up", "reserve_down"))
    before = earlier(power, rows.key("initial_power"))
    known = ~np.isnan(before)
    running = state.on & ~state.starts & known
    for rule, what, change in (
        ("ramp_up", "the rise in output plus up reserve", power + up - before),
        ("ramp_down", "the fall in output plus down reserve", before - power + down),
    ):
        findings.at_most(rule, what, change, rows.key(rule, np.inf) * case.dt, running)
    what, top, limit = "output plus up reserve", power + up, rows.key("shutdown_limit", np.inf)
    findings.at_most(
        "startup_limit", f"{what} at a start", top, rows.key("startup_limit", np.inf), state.starts
    )
    findings.at_most("shutdown_limit", f"{what} before a stop", top[:, :-1], limit, state.stops[:, 1:])
    ramped = rows.key("p_min") + rows.key("ramp_down", np.inf) * case.dt
    to_stop = state.stops & known & (rows.key("ramp_to_stop") > 0)
    findings.at_most("ramp_to_stop", "output in the period before this stop", before, ramped, to_stop)
    initial = before[:, :1] + rows.key("initial_reserve_up")
    findings.at_most("shutdown_limit", f"initial {what}", initial, limit, (state.stops & known)[:, :1])
