"""The rules of thermal units: commitment, output, reserve, ramps and activation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from isles_milp.checks.findings import Findings
from isles_milp.checks.layout import Rows, earlier, parameter
from isles_milp.system import Case

ROUNDING = 1e-9  # of hours and periods: 0.3 / 0.1 is three periods


@dataclass(frozen=True, eq=False)
class Commitment:
    """Each is units × periods."""

    on: Any
    starts: Any
    stops: Any  # in the first period off
    # Periods for which the unit had been as it was in the period before. Infinite where nobody knows.
    held: Any


def read_commitment(case: Case, rows: Rows) -> Commitment:
    on = rows.plan["on"] > 0.5
    initial = parameter(case.units, "initial_hours", np.inf)
    was_on = earlier(on, np.where(np.isinf(initial), on[:, :1], initial > 0))
    periods = np.arange(case.periods)
    first_change = -np.abs(initial) / case.dt
    last_change = np.maximum.accumulate(np.where(on != was_on, periods, first_change), axis=1)
    return Commitment(on, on & ~was_on, was_on & ~on, periods - earlier(last_change, first_change))


def check_thermal(case: Case, rows: Rows, state: Commitment, findings: Findings) -> None:
    _check_commitment(case, rows, state, findings.about(rows.names))
    findings = findings.about(rows.names, parameter(case.units, "p_max"))
    _check_output(case, rows, state, findings)
    _check_ramps(case, rows, state, findings)
    for side in ("up", "down") if case.scenarios else ():
        used = rows.nodes[f"activation_{side}"]
        findings.at_least(f"activation_{side}", "activation", used, 0.0)
        findings.at_most(f"activation_{side}", "activation", used, rows.plan[f"reserve_{side}"])


def _check_commitment(case: Case, rows: Rows, state: Commitment, findings: Findings) -> None:
    units, written = case.units, rows.plan["on"]
    findings.flag("on", "on is {}, not 0 or 1", (written != 0) & (written != 1), written)
    available = np.array([case.by_period(unit.available) for unit in units]) > 0.5
    findings.flag("available", "is on while not available", state.on & ~available)
    must_run = parameter(units, "must_run") > 0
    findings.flag("must_run", "is off while available", must_run & available & ~state.on)
    for rule, ends, message in (
        ("min_up", state.stops, "stops after {} h on, and must run for {} h"),
        ("min_down", state.starts, "starts after {} h off, and must rest for {} h"),
    ):
        owed = np.ceil(parameter(units, rule) / case.dt - ROUNDING)
        early = ends & (state.held < owed - ROUNDING)
        findings.flag(rule, message, early, state.held * case.dt, owed * case.dt)


def _check_output(case: Case, rows: Rows, state: Commitment, findings: Findings) -> None:
    power, up, down = (rows.plan[key] for key in ("power", "reserve_up", "reserve_down"))
    for column in ("power", "reserve_up", "reserve_down"):
        findings.equal("off", f"{column} while off", rows.plan[column], 0.0, ~state.on)
    findings.at_least("reserve_up", "up reserve", up, 0.0, state.on)
    findings.at_least("reserve_down", "down reserve", down, 0.0, state.on)
    findings.at_most("p_max", "output plus up reserve", power + up, parameter(case.units, "p_max"), state.on)
    least = parameter(case.units, "p_min")
    findings.at_least("p_min", "output less down reserve", power - down, least, state.on)


def _check_ramps(case: Case, rows: Rows, state: Commitment, findings: Findings) -> None:
    units = case.units
    power, up, down = (rows.plan[key] for key in ("power", "reserve_up", "reserve_down"))
    before = earlier(power, parameter(units, "initial_power"))
    known = ~np.isnan(before)
    running = state.on & ~state.starts & known
    for rule, what, change in (
        ("ramp_up", "the rise in output plus up reserve", power + up - before),
        ("ramp_down", "the fall in output plus down reserve", before - power + down),
    ):
        findings.at_most(rule, what, change, parameter(units, rule, np.inf) * case.dt, running)
    what = "output plus up reserve"
    limit = parameter(units, "startup_limit", np.inf)
    findings.at_most("startup_limit", f"{what} at a start", power + up, limit, state.starts)
    limit = parameter(units, "shutdown_limit", np.inf)
    findings.at_most(
        "shutdown_limit", f"{what} before a stop", (power + up)[:, :-1], limit, state.stops[:, 1:]
    )
    ramped = parameter(units, "p_min") + parameter(units, "ramp_down", np.inf) * case.dt
    to_stop = state.stops & known & (parameter(units, "ramp_to_stop") > 0)
    findings.at_most("ramp_to_stop", "output in the period before this stop", before, ramped, to_stop)
    initial = before[:, :1] + parameter(units, "initial_reserve_up")
    findings.at_most("shutdown_limit", f"initial {what}", initial, limit, (state.stops & known)[:, :1])
