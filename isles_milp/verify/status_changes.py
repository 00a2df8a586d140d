"""When each machine starts and stops, as the tables have it, and its minimum times."""

from dataclasses import dataclass

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Rows, earlier

ROUNDING = 1e-9  # of hours and periods: 0.3 / 0.1 is three periods


@dataclass(frozen=True, eq=False)
class StatusChanges:
    """When units are on, start and stop. Each array is units × periods."""

    on: Mask
    starts: Mask
    stops: Mask  # in the first period off
    # Periods for which the unit had been as it was in the period before. Infinite where nobody knows.
    held: Array


def read_commitment(case: Case, rows: Rows, initial_key: str = "initial_hours") -> StatusChanges:
    on = rows.plan["on"] > 0.5
    initial = rows.key(initial_key, np.inf)
    was_on = earlier(on, np.where(np.isinf(initial), on[:, :1], initial > 0))
    periods = np.arange(case.periods)
    first_change = -np.abs(initial) / case.dt
    last_change = np.maximum.accumulate(np.where(on != was_on, periods, first_change), axis=1)
    return StatusChanges(on, on & ~was_on, was_on & ~on, periods - earlier(last_change, first_change))


def check_on(rows: Rows, findings: Findings) -> None:
    written = rows.plan["on"]
    findings.flag("on", "on is {}, not 0 or 1", (written != 0) & (written != 1), written)


def check_minimum_times(case: Case, rows: Rows, state: StatusChanges, findings: Findings) -> None:
    for rule, ends, message in (
        ("min_up", state.stops, "stops after {} h on, and must run for {} h"),
        ("min_down", state.starts, "starts after {} h off, and must rest for {} h"),
    ):
        owed = np.ceil(rows.key(rule) / case.dt - ROUNDING)
        early = ends & (state.held < owed - ROUNDING)
        findings.flag(rule, message, early, state.held * case.dt, owed * case.dt)
