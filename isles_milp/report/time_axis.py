"""The time axis of a figure, in hours from the start. Periods too many to see are gathered into bins."""

from collections.abc import Callable
from datetime import datetime, timedelta
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from isles_milp.errors import UsageError
from isles_milp.system.case import Case
from isles_milp.system.values import Array

MOST_BINS = 700
_MOST_TICKS = 9
_MOST_HOURS = 96  # on an axis; beyond that it counts days
_DAY = "{day} %b"
_BINS = {1: "hourly", 24: "daily", 168: "weekly"}
_CLOCK_STEPS = (1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 4, 6, 12, 24, 48, 96, 168, 336)
_MONTH_STEPS = (1, 2, 3, 6, 12, 60, 600)


class TimeAxis:
    def __init__(self, case: Case, periods: range | None = None) -> None:
        periods = range(case.periods) if periods is None else periods
        if not (isinstance(periods, range) and periods.step == 1 and periods):
            raise UsageError(f"periods: should be a range such as range(0, 24), not {periods!r}")
        if periods.start < 0 or periods.stop > case.periods:
            raise UsageError(f"periods: {periods!r} is not within the case's range(0, {case.periods})")
        self.case, self.periods = case, periods
        size, self.binned = _bins(len(periods), case.dt)
        self._firsts = np.arange(0, len(periods), size)
        self.edges = (periods.start + np.append(self._firsts, len(periods))) * case.dt

    def mean(self, values: ArrayLike) -> Array:
        return self._gather(np.add, values) * self.case.dt / np.diff(self.edges)

    def most(self, values: ArrayLike) -> Array:
        return self._gather(np.fmax, values)

    def least(self, values: ArrayLike) -> Array:
        return self._gather(np.fmin, values)

    def unit(self, label: str, how: str = "mean") -> str:
        return f"{label}, {self.binned} {how}" if self.binned else label

    def ticks(self) -> tuple[dict[float, str], str]:
        """Each tick's place and label, and the title of the axis."""
        if self.case.time:
            return self._clock_ticks(self.case.time)
        first, last = self.edges[[0, -1]]
        hours, name = (24, "Days") if last - first > _MOST_HOURS else (1, "Hours")
        steps = (0.01, 0.05, 0.25, 0.5, 1, 2, 3, 6, 12) if hours == 1 else (1, 2, 7, 14, 30, 60, 180, 365)
        span = (last - first) / hours
        step = next((step for step in steps if span / step < _MOST_TICKS), ceil(span / 8))
        marks = step * np.arange(ceil(first / hours / step - 1e-9), last / hours / step + 1e-9)
        return {mark * hours: f"{mark:g}" for mark in marks}, f"{name} from the start"

    def _gather(self, how: np.ufunc, values: ArrayLike) -> Array:
        shown = np.asarray(values, dtype=float)[..., self.periods.start : self.periods.stop]
        return np.asarray(how.reduceat(shown, self._firsts, axis=-1))

    def _clock_ticks(self, time: tuple[datetime, ...]) -> tuple[dict[float, str], str]:
        """Ticks follow the wall clock, as the tables do, across a change to summer time."""
        dt, span = self.case.dt, len(self.periods) * self.case.dt
        step, moments = timedelta(hours=dt), list(time[self.periods.start : self.periods.stop])
        moments = [moments[0] - step, *moments, moments[-1] + step]
        slot, form = _slots(span)
        slots = [slot(moment) for moment in moments]
        ticks = {
            (self.periods.start + k) * dt: _written(moment, form or ("%H:%M" if moment.hour else _DAY))
            for k, moment in enumerate(moments[1:])
            if slots[k] < slots[k + 1]
        }
        first, last = (_written(moment, f"{_DAY} %Y") for moment in (moments[1], moments[-2]))
        return ticks, first if first == last else f"{first} to {last}"


def when(case: Case, period: int) -> str:
    """A period as its reader knows it."""
    if not case.time:
        hours = period * case.dt
        if case.periods * case.dt > _MOST_HOURS:
            days, minutes = divmod(round(60 * hours), 24 * 60)
            return f"day {days + 1} at {minutes // 60:02}:{minutes % 60:02}, period {period}"
        return f"hour {period}" if case.dt == 1 else f"hour {round(hours, 2):g}, period {period}"
    one_day = case.time[0].date() == case.time[-1].date()
    return _written(case.time[period], "%H:%M" if one_day else f"{_DAY} %H:%M")


def stamp(case: Case, moment: datetime) -> str:
    """Any time, with its year if the case begins in another, and with its zone if it has one."""
    year = "" if case.time and case.time[0].year == moment.year else " %Y"
    return _written(moment, f"{_DAY}{year} %H:%M %Z").strip()


def horizon(case: Case) -> str:
    hours = case.periods * case.dt
    length = f"{hours / 24:g} days" if hours >= 48 and hours % 24 == 0 else f"{hours:,g} h"
    start = f" from {_written(case.time[0], f'{_DAY} %Y, %H:%M')}" if case.time else ""
    return f"{length}{start}, in steps of {case.dt * 60:g} min"


def _written(moment: datetime, form: str) -> str:
    return moment.strftime(form.format(day=moment.day))


def _bins(periods: int, dt: float) -> tuple[int, str | None]:
    """How many periods make a bin, and the word for it."""
    if periods <= MOST_BINS:
        return 1, None
    for hours, word in _BINS.items():
        size = round(hours / dt)
        if abs(size * dt - hours) < 1e-9 and periods <= size * MOST_BINS:
            return size, word
    size = ceil(periods / MOST_BINS)
    return size, f"{size * dt:g}-hour"


def _slots(span: float) -> tuple[Callable[[datetime], int], str | None]:
    """A count that rises where a tick is due, and the label's form: None for times, and days at midnight."""
    if hours := next((hours for hours in _CLOCK_STEPS if span / hours < _MOST_TICKS), None):
        width = timedelta(hours=hours)
        form = "%H:%M" if span <= 24 else None if hours < 24 else _DAY
        return lambda moment: (moment.replace(tzinfo=None) - datetime.min) // width, form
    months = next((months for months in _MONTH_STEPS if span / 730 / months < _MOST_TICKS), 6000)
    form = "%b" if months <= 2 else "%b %Y" if months < 12 else "%Y"
    return lambda moment: (12 * moment.year + moment.month - 1) // months, form
