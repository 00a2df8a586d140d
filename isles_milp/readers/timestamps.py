"""A table's one clock, from all its columns that tell the time."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from isles_milp.errors import CaseError
from isles_milp.readers import time_pieces, zones
from isles_milp.readers.clock import Clock, Timing, snapped, usual_step
from isles_milp.readers.headers import folded, words
from isles_milp.readers.tables import Table
from isles_milp.readers.time_columns import (
    DAY,
    HOUR,
    MINUTE,
    TIME_HEADERS,
    Stamps,
    holds_times,
    read_stamps,
    says_ending,
    says_starting,
)


@dataclass(frozen=True)
class TimeColumns:
    stamped: list[int]
    pieces: dict[str, int]

    @classmethod
    def of(cls, table: Table, taken: Collection[int]) -> "TimeColumns":
        free = [k for k in range(len(table.header)) if k not in taken]
        stamped = [k for k in free if holds_times(table, k)]
        pieces = {} if table.is_own else time_pieces.find_pieces(table, [k for k in free if k not in stamped])
        return cls(stamped, pieces if stamped or time_pieces.has_dates(pieces) else {})

    @property
    def every(self) -> list[int]:
        return [*self.stamped, *self.pieces.values()]


def read_clock(timing: Timing, columns: TimeColumns) -> Clock | None:
    """A table's timestamps, or None if it has none. Of several columns that agree, the local time counts."""
    accounts, checks = _accounts(timing, columns)
    if not accounts:
        return None
    clock = _one_clock(timing, columns, accounts, checks)
    if timing.source.stamps or not _are_days_by_their_ends(timing.table, accounts, clock):
        return clock
    clock = _one_clock(replace(timing, source=timing.source.replace(stamps="end")), columns, accounts, checks)
    if (clock.step or 0) < HOUR:
        return clock
    # Whole days of another zone would begin at such an hour too.
    doubt = (
        f"{timing.table.place}: its stamps run from one step after midnight to midnight, so they are "
        f"taken to end their periods; confirm that with {timing.table.setting(stamps='end')} (or start)"
    )
    return replace(clock, doubt=doubt)


def tells_time(name: str) -> bool:
    return folded(name) in TIME_HEADERS or time_pieces.piece_named(name) is not None


def _are_days_by_their_ends(table: Table, accounts: Sequence[Stamps], clock: Clock) -> bool:
    """Whether stamps that say neither start nor end run from one step after midnight to a midnight."""
    if table.is_own or clock.ends or not clock.dated or not clock.step or clock.stamps.step:
        return False
    if any(stamps.ends or says_starting(table, k) for stamps in accounts for k in stamps.columns):
        return False
    local = clock.starts if clock.offsets is None else clock.starts + clock.offsets
    walls = [local, *(snapped(stamps.clock) for stamps in accounts)]
    spans = {(wall[0] % DAY, wall[-1] % DAY) for wall in walls}
    return (clock.step, 0) in spans and all(first for first, _ in spans)


def _one_clock(timing: Timing, columns: TimeColumns, accounts: list[Stamps], checks: list[Stamps]) -> Clock:
    table = timing.table
    starting = [stamps for stamps in accounts if not stamps.ends]
    accounts = [stamps for stamps in accounts if not any(_closes(stamps, other) for other in starting)]
    accounts.sort(key=lambda stamps: ("local" not in _words(table, stamps), _is_utc(stamps)))
    zoned = [stamps for stamps in accounts if np.isfinite(stamps.zone).all()]
    is_local = ["local" in _words(table, stamps) for stamps in (accounts[0], accounts[-1])]
    if not zoned and is_local == [True, False] and (accounts[0].clock != accounts[-1].clock).any():
        # Beside a local time, one that differs from it is UTC.
        accounts[-1] = replace(accounts[-1], zone=np.zeros(len(table.rows)), zone_from="header")
        zoned = accounts[-1:]
    if zoned and len(zoned) < len(accounts):
        reference = timing.clock(zoned[0])
        if reference.broken.any():
            return reference  # for the caller to put in order, or refuse
        accounts = [_with_offsets(stamps, reference) for stamps in accounts]
    clock, *others = map(timing.clock, accounts)
    agree = all(
        np.array_equal(clock.starts, other.starts) and (clock.offsets is None) == (other.offsets is None)
        for other in others
    )
    if not agree or not all(_same_days(clock, days) for days in checks):
        involved = dict.fromkeys(k for stamps in (*accounts, *checks) for k in stamps.columns)
        titles = " and ".join(table.title(k) for k in involved)
        advice = table.ignoring([k for k in columns.stamped if k not in clock.stamps.columns])
        raise CaseError(f"{table.place}: {titles} hold times that disagree; keep one, as in {advice}")
    return clock


def _accounts(timing: Timing, columns: TimeColumns) -> tuple[list[Stamps], list[Stamps]]:
    """Each whole account of the time, and the columns of dates that are part of none."""
    table, pieces = timing.table, columns.pieces
    found = [read_stamps(table, k) for k in columns.stamped]
    whole = [stamps for stamps in found if stamps.days and stamps.clock.any()]
    days = [stamps for stamps in found if stamps.days and not stamps.clock.any()]
    clocks = [stamps for stamps in found if not stamps.days]
    if whole:
        return [_ending_as_its_hours(table, stamps, pieces) for stamps in whole], days
    if not days and time_pieces.has_dates(pieces):
        days = [time_pieces.dates_from(table, pieces)]
    if not days:
        return clocks, []
    if clocks:
        pairs = zip(days if len(days) == len(clocks) else days[:1] * len(clocks), clocks, strict=True)
        return [_joined(day, clock) for day, clock in pairs], days[1:]
    midnights = next(iter(days[0].days.values()))
    repeats = len(set(table.columns[days[0].columns[0]])) < len(table.rows)
    has_hours = repeats or days[0].in_pieces or len(table.rows) == 1
    if has_hours and (timed := time_pieces.with_time_of_day(table, days[0], pieces, timing.step)):
        return [timed], days[1:]
    if days[0].in_pieces and (len(midnights) < 2 or (np.diff(midnights) != DAY).any()):
        return [], []  # they label the rows, and say nothing of the step
    return days, []


def _joined(day: Stamps, time: Stamps) -> Stamps:
    zoned = time if np.isfinite(time.zone).any() else day
    columns, clock = day.columns + time.columns, time.clock
    if len(clock) > 1:  # 00:00 under the date of the row above is that day's 24:00
        same_day = np.any([np.diff(midnights) == 0 for midnights in day.days.values()], axis=0)
        late = np.where(np.r_[False, same_day] & (clock == 0), DAY, clock)
        clock = late if time.ends or (late.all() and (np.diff(late)[same_day] >= 0).all()) else clock
    # A day that reaches 25:00 counts its hours.
    counted = np.any([np.isin(days, days[clock > DAY]) for days in day.days.values()], axis=0)
    joined = replace(day, columns=columns, clock=clock, ends=time.ends, counted=np.asarray(counted))
    return replace(joined, zone=zoned.zone, zone_from=zoned.zone_from)


def _ending_as_its_hours(table: Table, stamps: Stamps, pieces: dict[str, int]) -> Stamps:
    """A stamp that reads the same as an Hour Ending beside it ends its period too."""
    if "hour" not in pieces or not says_ending(table.header[pieces["hour"]]):
        return stamps
    same = (time_pieces.numbers_in(table, pieces, "hour") * HOUR - stamps.clock) % DAY == 0
    return replace(stamps, ends=True) if same.mean() > 0.5 else stamps


def _closes(ending: Stamps, starting: Stamps) -> bool:
    """Whether one account only gives the ends of the other's periods, as 00:15 or as 00:14."""
    if not ending.ends:
        return False
    lag = (ending.clock - starting.clock) % DAY
    short = ((usual_step(snapped(starting.clock)) or lag[0]) - lag) % DAY
    # When the clocks change, a period seems an hour longer or shorter.
    return bool((short % HOUR <= MINUTE).all() and (short <= MINUTE).mean() >= 0.5)


def _with_offsets(stamps: Stamps, reference: Clock) -> Stamps:
    """Local stamps beside those of a known zone show their own offsets, and their order of day and month."""
    if np.isfinite(stamps.zone).any() or len(reference.rows) < len(stamps.clock):
        return stamps
    for days in stamps.days.values():
        wall = days + stamps.clock - (reference.step or HOUR) * stamps.ends
        offsets = np.round((wall - reference.starts) / MINUTE) * MINUTE
        if zones.could_be_offsets(offsets, wall):
            return replace(stamps, days=dict.fromkeys(stamps.days, days), zone=offsets, zone_from="columns")
    return stamps


def _same_days(clock: Clock, dates: Stamps) -> bool:
    """A day of trading or of another zone may begin some hours off midnight."""
    noons = [days[clock.rows] + DAY / 2 for days in dates.days.values()]
    return clock.typical or any((np.abs(clock.starts - noon) <= DAY + 2 * HOUR).all() for noon in noons)


def _is_utc(stamps: Stamps) -> bool:
    return bool((stamps.zone == 0).all())


def _words(table: Table, stamps: Stamps) -> Sequence[str]:
    return [word for k in stamps.columns for word in words(table.header[k])]
