"""Times, amounts and lists as a message has them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from math import ceil, floor, log10

import numpy as np

from isles_milp.explain.explanation import Finding
from isles_milp.system.case import Case
from isles_milp.system.record import Record
from isles_milp.system.values import Mask

DIGITS = 3
# Less than this is a solver's rounding.
NOISE = 1e-7


@dataclass(frozen=True)
class PeriodNames:
    """Names the periods of a window as the whole `case` does. The window begins at period `first`."""

    case: Case
    first: int = 0

    def moment(self, t: int) -> str:
        """When period t begins."""
        t += self.first
        if t >= self.case.periods:
            return "the end"
        return self._time(t) if self.case.time else f"period {t}"

    def periods(self, start: int, stop: int) -> str:
        start, last = start + self.first, stop + self.first - 1
        return f"period {start}" if start == last else f"periods {start} to {last}"

    def span(self, start: int, stop: int) -> str:
        if not self.case.time:
            return self.periods(start, stop)
        begins, ends = self._time(start + self.first), self._time(stop + self.first)
        return f"{begins} to {ends.removeprefix(begins[:-5])}"

    def heading(self, start: int, stop: int) -> str:
        return self.span(start, stop) + (f" ({self.periods(start, stop)})" if self.case.time else "")

    def finding(self, cause: str, start: int, stop: int, text: str, scenarios: str = "") -> Finding:
        """A finding whose text opens with these periods."""
        return Finding(cause, range(start, stop), f"{self.heading(start, stop)}{scenarios}: {text}")

    def during(self, chosen: Mask | np.bool_) -> str:
        spans = [self.span(*run) for run in runs(chosen)]
        if self.case.time:
            return f"from {listed(spans)}"
        return f"in period{'s' if np.sum(chosen) > 1 else ''} {listed(s.split(' ', 1)[1] for s in spans)}"

    def _time(self, t: int) -> str:
        times = self.case.time
        assert times
        is_one_day = times[0].date() == times[-1].date()
        time = times[t] if t < len(times) else times[-1] + timedelta(hours=self.case.dt)
        if not is_one_day:
            return f"{time:%Y-%m-%d %H:%M}"
        return "24:00" if time.date() > times[0].date() and f"{time:%H%M}" == "0000" else f"{time:%H:%M}"


def runs(chosen: Mask | np.bool_) -> list[tuple[int, int]]:
    """The start and the stop of each stretch of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], chosen, [False]]))).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def listed(names: Iterable[str], most: int = 4) -> str:
    names = list(names)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def figure(value: float) -> str:
    """A number as one would type it into a case."""
    return np.format_float_positional(value + 0.0, precision=10, fractional=False, trim="-")


def measure(record: Record, key: str) -> str:
    """A key's unit, as it follows a number. A share has none."""
    unit = record.declared(key).unit
    return "" if not unit or "share" in unit else " " + unit.replace("/h", " per hour")


def about(value: float) -> str:
    return figure(round(value, _decimals(value)))


def rounded_up(value: float) -> float:
    scale = 10.0 ** _decimals(value)
    return ceil((value - NOISE / 100) * scale) / scale


def rounded_down(value: float) -> float:
    scale = 10.0 ** _decimals(value)
    return max(floor((value + NOISE / 100) * scale) / scale, 0.0)


def _decimals(value: float) -> int:
    return max(DIGITS - 1 - floor(log10(max(abs(value), NOISE))), 0)
