"""Timestamps given in Python, such as a pandas index or column, in whichever form they are held."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from itertools import pairwise
from statistics import median_low
from typing import Any

# A time of day, or a date with its parts in any order.
_LIKE_A_TIME = re.compile(
    r"\d:\d\d|\d[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d|\d{8}T?\d{4}|[A-Za-z]{3} \d\d?,? \d{4}"
)
_TIME_OF_DAY = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?")


def with_fixed_offset(moment: datetime) -> datetime:
    """A plain datetime. Python would subtract two times of one named zone by their wall clocks."""
    offset = moment.utcoffset()
    return datetime.combine(moment.date(), moment.time(), None if offset is None else timezone(offset))


def minutes_apart(times: Sequence[datetime] | None) -> float | None:
    """The step of even timestamps, if there are two."""
    return (times[1] - times[0]).total_seconds() / 60 if times and len(times) > 1 else None


def levels_of(index: Any) -> list[Any]:
    return [index.get_level_values(k) for k in range(index.nlevels)] if hasattr(index, "nlevels") else []


def holds_times(values: Any) -> bool:
    if values.dtype.kind not in "OUMm" or not len(values):
        return False
    first = _start(next(iter(values)))
    return isinstance(first, date | time | timedelta) or bool(
        isinstance(first, str) and _LIKE_A_TIME.search(first)
    )


def readings_of(values: Any) -> list[list[datetime]]:
    """Each way to take them as timestamps. Text such as 01/02/2026 has two, and a time of day has none."""
    cells = [_start(cell) for cell in values]
    if any(cell != cell for cell in cells if isinstance(cell, date)):
        return []
    if all(isinstance(cell, date) for cell in cells):
        return [[cell if isinstance(cell, datetime) else datetime.combine(cell, time()) for cell in cells]]
    if not all(isinstance(cell, str) for cell in cells):
        return []
    cells = [cell.strip() for cell in cells]
    with suppress(ValueError):
        return [[datetime.fromisoformat(cell) for cell in cells]]
    found = list(_guessed(cells))
    return found[:1] if found[1:] == found[:1] else found


def is_even(times: list[datetime]) -> bool:
    if len({moment.utcoffset() is None for moment in times}) > 1:
        return False
    steps = set(_steps(times))
    return len(steps) <= 1 and all(step > 0 for step in steps)


def usual_minutes(values: Any) -> float | None:
    """The step between most of them, which times with gaps or with no date have too."""
    spans = [_since_midnight(_start(cell)) for cell in values]
    every = [_steps(times) for times in readings_of(values) if len({t.tzinfo is None for t in times}) == 1]
    if None not in spans:
        every = [[(b - a) / timedelta(minutes=1) for a, b in pairwise(spans)]]
    rising = ([step for step in steps if step > 0] for steps in every)
    return min((median_low(steps) for steps in rising if steps), default=None)


def _start(cell: Any) -> Any:
    """A Period or an Interval stands for the moment when it begins."""
    return getattr(cell, "start_time", getattr(cell, "left", cell))


def _since_midnight(cell: object) -> Any:
    if match := isinstance(cell, str | time) and _TIME_OF_DAY.fullmatch(str(cell).strip()):
        return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=int(match[3] or 0))
    return cell if isinstance(cell, timedelta) else None


def _steps(times: list[datetime]) -> list[float]:
    pairs = pairwise(map(with_fixed_offset, times))
    return [(later - earlier) / timedelta(minutes=1) for earlier, later in pairs]


def _guessed(cells: list[str]) -> Iterator[list[datetime]]:
    from pandas.tseries.api import guess_datetime_format

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that the order which was asked for does not fit
        forms = {guess_datetime_format(cells[0], dayfirst=first) or "" for first in (False, True)}
    for form in sorted(forms):
        # Nobody writes the day between the year and the month.
        if "%Y" in form and not re.match(r"%Y.?%d", form):
            with suppress(ValueError):
                yield [datetime.strptime(cell, form) for cell in cells]
