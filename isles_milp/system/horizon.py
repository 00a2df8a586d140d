"""The part of a case's series that is to be solved."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from math import isclose, isfinite
from numbers import Real
from typing import Annotated

from pydantic import WithJsonSchema

from isles_milp.errors import CaseError
from isles_milp.system.record import Record, keys_within
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.wording import errors_at, key_hint, shown, shown_time

_ENDS = ("from", "to")
_END_SCHEMA = {
    end: {
        "type": ["number", "string", "null"],
        "description": f"{what}: a timestamp, or hours from the start.",
    }
    for end, what in zip(_ENDS, ("Where the part to solve begins", "Where it has ended"), strict=True)
}
HorizonKeys = Annotated[
    Mapping[str, object] | None,
    WithJsonSchema({"type": ["object", "null"], "properties": _END_SCHEMA, "additionalProperties": False}),
]
_STAMP = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ]+(\d\d?)(:\d\d.*))?")
Moment = datetime | float  # a timestamp, or hours from the start of the series


def moment(value: object) -> Moment:
    """What a `from` or a `to` says."""
    if isinstance(value, date):
        return value if isinstance(value, datetime) else datetime.combine(value, time())
    try:
        if isinstance(value, str) and (match := _STAMP.fullmatch(value.strip())):
            year, month, day, hour = (int(part or 0) for part in match.groups()[:4])
            is_midnight = hour == 24 and not re.match(r"[:0]*[1-9]", match[5])
            clock = time.fromisoformat(f"{0 if is_midnight else hour:02}{match[5] or ':00'}")
            return datetime.combine(date(year, month, day) + timedelta(days=is_midnight), clock)
        if isinstance(value, str | Real) and not isinstance(value, bool) and isfinite(float(value)):
            return float(value)
    except (ValueError, OverflowError):
        pass
    raise CaseError(f"should be a time such as 2026-01-15 18:00, or hours from the start, not {shown(value)}")


def hours_from_start(value: object, times: Sequence[datetime] | None) -> float:
    """A `from` or a `to` as hours after the first of a case's `times`. It may lie outside them.

    A timestamp with no zone is read on the case's own clock, and is the first of an hour that comes twice.
    """
    when = moment(value)
    if not isinstance(when, datetime):
        return when
    if not times:
        raise CaseError("is a timestamp, but the series have none; give hours from their start")
    if when.tzinfo and not times[0].tzinfo:
        raise CaseError("has a time zone, but the series have none; leave it out")
    if times[0].tzinfo and not when.tzinfo:
        # No offset reaches 15 hours, so no earlier period can show this time.
        near = when.replace(tzinfo=times[0].tzinfo)
        first = bisect_left(times, timedelta(hours=-15), key=lambda moment: moment - near)
        step = times[1] - times[0] if len(times) > 1 else timedelta()
        ending_later = (t for t in range(first, len(times)) if times[t].replace(tzinfo=None) + step > when)
        t = next(ending_later, len(times) - 1)
        when = when.replace(tzinfo=times[t].tzinfo)
        when = max(when, times[t]) if t else when  # a time that the clock skips is the moment when it does
    return (when - times[0]) / timedelta(hours=1)


@dataclass(frozen=True)
class Horizon:
    start: Moment | None = None
    end: Moment | None = None

    @classmethod
    def of(cls, keys: object) -> "Horizon":
        if not isinstance(keys, Mapping | None):
            raise CaseError("horizon: should be keys, as in {from: 2026-01-15, to: 2026-01-16}")
        ends: dict[str, Moment] = {}
        for key, value in (keys or {}).items():
            if key not in _ENDS:
                raise CaseError(f"horizon: {key}: unknown key{key_hint(str(key), _ENDS)}")
            if value is not None:
                with errors_at(f"horizon: {key}"):
                    ends[key] = moment(value)
        return cls(*map(ends.get, _ENDS))

    @property
    def year(self) -> int | None:
        """The year of the horizon's first timestamp."""
        if isinstance(self.start, datetime):
            return self.start.year
        if not isinstance(self.end, datetime):
            return None
        return (self.end - timedelta(seconds=self.end.year > 1)).year  # the calendar has no year 0

    def periods(self, count: int, dt: float, times: Sequence[datetime] | None) -> range:
        """Which of `count` periods of `dt` hours it takes."""
        bounds = [0, count]
        for side, (key, value) in enumerate(zip(_ENDS, (self.start, self.end), strict=True)):
            if value is not None:
                with errors_at(f"horizon: {key}"):
                    bounds[side] = _boundary(value, count, dt, times, is_end=bool(side))
        if bounds[1] <= bounds[0]:
            raise CaseError("horizon: to: should be later than from, and is itself not included")
        return range(*bounds)


def cut_keys(record: Record, periods: range) -> dict[str, object]:
    """The keys that were given to a record, with every series and table in them cut to these periods."""
    span = slice(periods.start, periods.stop)

    def cut(value: object) -> object:
        if isinstance(value, Profiles | Scenarios):
            return value.part(span)
        if isinstance(value, Record):
            return type(value)(**cut_keys(value, periods))
        if isinstance(value, tuple) and value and isinstance(value[0], Record):
            return tuple(map(cut, value))
        return value

    moved = keys_within(record, periods)
    given = {key: getattr(record, key) for key in record.model_fields_set - moved.keys()}
    return moved | {
        key: value[span] if key in record.series_keys() and isinstance(value, tuple) else cut(value)
        for key, value in given.items()
    }


def _boundary(value: Moment, count: int, dt: float, times: Sequence[datetime] | None, is_end: bool) -> int:
    steps, said = hours_from_start(value, times) / dt, shown_time(value)
    if not -1e-6 <= steps <= count - (not is_end) + 1e-6:
        span = f"are {count * dt:g} hours long"
        if times:
            span += f", from {shown_time(times[0])} to {shown_time(times[-1] + timedelta(hours=dt))}"
        raise CaseError(f"{said} lies outside the series, which {span}")
    if not isclose(steps, round(steps), abs_tol=1e-6):
        first = f", the first at {shown_time(times[0])}" if times else ""
        raise CaseError(f"{said} lies within a period; they begin every {dt * 60:g} minutes{first}")
    return round(steps)
