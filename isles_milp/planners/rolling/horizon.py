"""Which periods each window covers."""

from dataclasses import dataclass
from math import ceil, isclose, isfinite
from numbers import Real

import numpy as np

from isles_milp.errors import UsageError
from isles_milp.planners.rolling.hooks import deadlines, memory_in_hours
from isles_milp.system.case import Case


@dataclass(frozen=True)
class Span:
    """Periods from `start` up to `stop` are solved, and those up to `keep` are kept."""

    start: int
    keep: int
    stop: int


class Windows:
    """`window` and `advance` are given in hours, and held in periods."""

    def __init__(self, case: Case, window: float | None, advance: float | None) -> None:
        if window is None:
            raise UsageError(
                "advance, extend and checkpoint belong to a rolling horizon, which needs a window"
            )
        self.case = case
        self.window = _periods("window", window, case.dt)
        self.advance = ceil(self.window / 2) if advance is None else _periods("advance", advance, case.dt)
        if self.advance > self.window:
            raise UsageError(f"advance ({advance:g} h) should be at most the window ({window:g} h)")
        self.spans = self._spans()

    def steps_back(self, number: int) -> list[int]:
        """By how many windows to go back, in turn, while window `number` has no schedule: 0, 1, 2, 4, …"""
        longest = max((memory_in_hours(entry) for entry in self.case.entries), default=0)
        most = min(ceil(max(2 * self.window, longest / self.case.dt) / self.advance), number)
        return sorted({0, *(min(2**k, most) for k in range(most.bit_length() + 1))})

    def describe(self, start: int, stop: int) -> str:
        periods = f"period {start}" if stop == start + 1 else f"periods {start} to {stop - 1}"
        if not self.case.time:
            return periods
        times = dict.fromkeys(f"{self.case.time[t]:%Y-%m-%d %H:%M}" for t in (start, stop - 1))
        return f"{periods} ({' to '.join(times)})"

    def _spans(self) -> list[Span]:
        total = self.case.periods
        ahead = [one for entry in self.case.settled.entries for one in deadlines(entry, self.case.timeline)]
        outages = np.array(ahead).reshape(-1, 2)
        spans: list[Span] = []
        for start in range(0, total, self.advance):
            if start + self.window >= total:
                return [*spans, Span(start, total, total)]
            keep = start + self.advance
            # What is kept must leave each unit able to stop for its next outage, so the window takes that in.
            near = outages[outages[:, 0] < keep + outages[:, 1], 0]
            spans.append(Span(start, keep, max(start + self.window, int(near.max(initial=0)) + 1)))
        return spans


def _periods(what: str, hours: object, dt: float) -> int:
    if isinstance(hours, bool) or not isinstance(hours, Real) or not (isfinite(hours) and float(hours) > 0):
        raise UsageError(f"{what} should be a positive number of hours, not {hours!r}")
    periods = float(hours) / dt
    if not (isfinite(periods) and isclose(periods, round(periods), rel_tol=1e-4)):
        raise UsageError(
            f"{what} ({float(hours):g} h) should be a whole number of {dt * 60:g}-minute periods"
        )
    return round(periods)
