"""A network's snapshots as timestamps, also where PyPSA has left them as text or numbers."""

from datetime import datetime, time, timedelta
from itertools import pairwise
from math import isclose
from numbers import Integral, Real

import pandas as pd

from isles_milp.readers import dates
from isles_milp.readers.problems import warn


def timestamps(snapshots: pd.Index, dt: float) -> list[datetime] | None:
    """None if the snapshots only count or name the periods. Dates that are left out bring a warning."""
    if isinstance(snapshots, pd.DatetimeIndex):
        if _are_apart(times := list(snapshots.to_pydatetime()), dt):
            return times
        warn(
            f"snapshot_weightings: make each snapshot {dt:g} h long, which its timestamps do not. "
            "As in PyPSA the weightings count, and the timestamps are left out"
        )
        return None
    stamps = [_stamp(label) for label in snapshots]
    even = {tuple(times) for order in dates.ORDERS if _are_apart(times := _times(stamps, order), dt)}
    is_counted = all(isinstance(label, Integral) for label in snapshots)
    # Only their step tells whole numbers that are dates from those that count.
    if len(even) == 1 and not (is_counted and len(snapshots) == 1):
        return list(even.pop())
    if any(stamps) and not is_counted:
        warn(
            f"snapshots: look like dates, but have no one reading with steps of {dt:g} h, so the timestamps "
            "are left out; write each as in 2026-03-01 18:00"
        )
    return None


def _stamp(label: object) -> dates.Stamp | None:
    """Only a label with a day and a year has one."""
    stamp = dates.from_number(float(label)) if isinstance(label, Real) else dates.parse(str(label).strip())
    days = (stamp and stamp.days) or {}
    return stamp if any(day.year != dates.NO_YEAR for day in days.values()) else None


def _times(stamps: list[dates.Stamp | None], order: str) -> list[datetime]:
    """Empty unless all are dates in this order of day and month, and all or none have a zone."""
    times = [
        datetime.combine(stamp.days[order], time(), stamp.zone) + (stamp.clock or timedelta())
        for stamp in stamps
        if stamp and stamp.days and order in stamp.days
    ]
    return times if len(times) == len(stamps) and len({one.tzinfo is None for one in times}) == 1 else []


def _are_apart(times: list[datetime], dt: float) -> bool:
    # pandas counts the hours that pass when the clocks change, and `datetime` those on the wall.
    steps = (pd.Timestamp(later) - pd.Timestamp(earlier) for earlier, later in pairwise(times))
    return bool(times) and all(isclose(step.total_seconds() / 3600, dt) for step in steps)
