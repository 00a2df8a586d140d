"""When each unit starts and stops, as the tables have it."""

from dataclasses import dataclass

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask
from isles_milp.verify.layout import Rows, earlier, parameter

ROUNDING = 1e-9  # of hours and periods: 0.3 / 0.1 is three periods


@dataclass(frozen=True, eq=False)
class StatusChanges:
    """When units are on, start and stop. Each array is units × periods."""

    on: Mask
    starts: Mask
    stops: Mask  # in the first period off
    # Periods for which the unit had been as it was in the period before. Infinite where nobody knows.
    held: Array


def read_commitment(case: Case, rows: Rows) -> StatusChanges:
    on = rows.plan["on"] > 0.5
    initial = parameter(case.units, "initial_hours", np.inf)
    was_on = earlier(on, np.where(np.isinf(initial), on[:, :1], initial > 0))
    periods = np.arange(case.periods)
    first_change = -np.abs(initial) / case.dt
    last_change = np.maximum.accumulate(np.where(on != was_on, periods, first_change), axis=1)
    return StatusChanges(on, on & ~was_on, was_on & ~on, periods - earlier(last_change, first_change))
