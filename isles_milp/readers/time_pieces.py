"""Time in pieces: columns that number the year, month, day, hour, minute or period."""

import re
from calendar import isleap
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from isles_milp.errors import CaseError
from isles_milp.readers import dates
from isles_milp.readers.headers import Cell, as_text, folded, split_unit
from isles_milp.readers.problems import warn
from isles_milp.readers.tables import Table
from isles_milp.readers.time_columns import (
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    Stamps,
    plain_number,
    refuse_cells,
    says_ending,
)
from isles_milp.system.values import Array

HOUR_HEADERS = {"hour", "hours", "hr", "hourending", "hora", "heure", "stunde"}
_NAMES = {
    "year": "year|yr|yyyy|jahr|año|ano|année",
    "month": "month|mon?|monat|mes|mês|mois",
    "day": "day|dy|dd|dayofmonth|tag|d[ií]a|jour",
    "day of the year": "doy|dayofyear",
    "hour": "|".join([*HOUR_HEADERS, "he|hh|endofhour|hour(?:end|beginning|starting|ofday)"]),
    "minute": "min|minutes?|minuto",
    "second": "sec|seconds?",
    "period": "period[eo]?|interval|halfhour|quarterhour|slot|sp",
}
_PATTERNS = {
    piece: re.compile(f"(?:settlement|delivery|trading|opr|local)?(?:{names})(?:number|no|id)?")
    for piece, names in _NAMES.items()
}
_WHOLE_DAYS = (24, 48, 96, 144, 288, 1440)
_UNNAMED_YEAR = 2001


def piece_named(header: str) -> str | None:
    name = folded(split_unit(header)[0])
    return next((piece for piece, pattern in _PATTERNS.items() if pattern.fullmatch(name)), None)


def find_pieces(table: Table, free: Collection[int]) -> dict[str, int]:
    pieces: dict[str, int] = {}
    for k in free:
        piece = "hour" if folded(table.header[k]) == "time" else piece_named(table.header[k])
        if not piece:
            continue
        sample = [_number(cell, piece) for cell in table.columns[k][:20]]
        # Under `min` may just as well stand a least value.
        numbers = [x for x in sample if x is not None and (piece != "minute" or x in range(61))]
        if 2 * len(numbers) > len(sample):
            pieces.setdefault(piece, k)
    return pieces


def has_dates(pieces: Collection[str | None]) -> bool:
    return {"month", "day"} <= set(pieces) or {"year", "day of the year"} <= set(pieces)


def dates_from(table: Table, pieces: Mapping[str, int]) -> Stamps:
    year = np.full(len(table.rows), dates.NO_YEAR)
    if "year" in pieces:
        year = numbers_in(table, pieces, "year", 0, dates.YEARS[-1]).astype(int)
        year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    by_month = {"month", "day"} <= pieces.keys()
    name = "day" if by_month else "day of the year"
    month = numbers_in(table, pieces, "month", 1, 12) if by_month else np.ones(len(year))
    days = _midnights(year, month, numbers_in(table, pieces, name, 1, 366))
    found = _calendar(days)
    refuse_cells(
        table, pieces[name], found[1] != month if by_month else found[0] != year, "a day that exists"
    )
    columns = tuple(pieces[piece] for piece in ("year", *("month",) * by_month, name) if piece in pieces)
    nothing = np.zeros(len(days))
    return Stamps(columns, dict.fromkeys(dates.ORDERS, days), nothing, nothing * np.nan, in_pieces=True)


def with_time_of_day(
    table: Table, days: Stamps, pieces: Mapping[str, int], step: float | None
) -> Stamps | None:
    """The dates with the hours or periods beside them, if there are any. `step` is that of the case."""
    midnight = next(day for day in days.days.values() if np.isfinite(day).sum() == _most_dates(days))
    firsts = np.flatnonzero(np.r_[True, np.diff(midnight) != 0])
    period = _anew_each_day(numbers_in(table, pieces, "period"), firsts) if "period" in pieces else None
    if "hour" in pieces:
        hour = _anew_each_day(numbers_in(table, pieces, "hour"), firsts, above=25)
        repeats = (np.diff(hour) == 0).mean() > 0.3 if len(hour) > 2 else False
        if "minute" in pieces or period is None or not repeats or period.max() <= 12:
            within = _within_hours(hour, period, step) if repeats else np.zeros(len(hour))
            return _by_hours(table, days, pieces, hour, within, firsts)
    if period is None:
        return None
    period = period - min(period.min(), 1)
    length = _period_length(table, pieces["period"], np.maximum.reduceat(period, firsts) + 1, step, days)
    columns, counted = (*days.columns, pieces["period"]), np.ones(len(period), bool)
    return replace(days, columns=columns, clock=period * length, step=length, counted=counted, ends=False)


def numbers_in(
    table: Table, pieces: Mapping[str, int], piece: str, least: int = 0, most: int = 10**7
) -> Array:
    cells = table.columns[pieces[piece]]
    known = {cell: _number(cell, piece) for cell in set(cells)}
    values = np.array([known[cell] for cell in cells], dtype=float)
    sound = (
        (values >= least) & (values <= most) & ((values % 1 == 0) | (piece in ("hour", "minute", "second")))
    )
    refuse_cells(table, pieces[piece], ~sound, f"the number of the {piece}")
    return values


def in_one_year(midnights: Array, wanted: int | None) -> Array | None:
    """A typical year's days, in the `wanted` year if there is one. None for days of the real calendar."""
    year, month, day = _calendar(midnights)
    turns = np.r_[0, np.cumsum(np.diff(month) == -11)]
    if year[0] != dates.NO_YEAR:
        jumps = np.flatnonzero(np.diff(year - turns)) + 1
        # The month before may end with a stamp of the next midnight.
        before = np.maximum(jumps - 1 - (day[jumps - 1] == 1), 0)
        follows = (day[before] >= 28) & ((month[jumps] - month[before]) % 12 == 1)
        if not len(jumps) or not (follows & (day[jumps] == 1)).all():
            return None
    leap_days = (month == 2) & (day == 29)
    if wanted is None:
        first = _UNNAMED_YEAR if year[0] == dates.NO_YEAR else int(year[0])
        turn = int(turns[np.argmax(month == 2)])
        wanted = next(y for y in range(first, 0, -1) if isleap(y + turn) == leap_days.any())
    moved = _midnights(wanted + turns, month, day)
    return np.where(_calendar(moved)[1] == month, moved, np.nan)  # a 29 February may have no place


def _by_hours(
    table: Table,
    days: Stamps,
    pieces: Mapping[str, int],
    hour: Array,
    within: Array,
    firsts: NDArray[np.intp],
) -> Stamps:
    header = table.header[pieces["hour"]]
    ends = says_ending(header) or ("number" in folded(header) and hour.min() > 0)
    used = ["hour", *(["period"] if within.any() and "period" in pieces else [])]
    if "minute" in pieces:
        used = [piece for piece in ("hour", "minute", "second") if piece in pieces]
        within = numbers_in(table, pieces, "minute", 0, 60) * MINUTE
        within += numbers_in(table, pieces, "second", 0, 60) * SECOND if "second" in pieces else 0
    clock: Array = np.round(hour * 3600) * SECOND + within
    if within.any() and hour.min() > 0 and (ends or within[hour >= 24].any()):
        # Hours count from 1, and minutes lie within them.
        clock -= HOUR
        ends = within.max() == HOUR
    # Where a short or long day has no number twice and skips none, they count hours and are no clock.
    rows = np.diff(np.r_[firsts, len(hour)])
    numbers = np.add.reduceat(np.r_[True, np.diff(hour) != 0].astype(int), firsts)
    spanned = np.maximum.reduceat(hour, firsts) - np.minimum.reduceat(hour, firsts) + 1
    counted = np.repeat((numbers == spanned) & np.isin(numbers, (23, 25)), rows)
    ends = ends or (hour.min() == 1 and hour.max() == 25 and not within.any())
    columns = (*days.columns, *(pieces[piece] for piece in used))
    return replace(days, columns=columns, clock=clock, ends=bool(ends), counted=counted)


def _within_hours(hour: Array, period: Array | None, step: float | None) -> Array:
    """Rows of one hour are numbered within it, or else follow each other at the step of the case."""
    if period is not None:
        return np.asarray((period - period.min()) * HOUR / (np.ptp(period) + 1))
    starts = np.flatnonzero(np.r_[True, np.diff(hour) != 0])
    places = np.arange(len(hour)) - np.repeat(starts, np.diff(np.r_[starts, len(hour)]))
    return np.asarray(places * (step if step and step < HOUR else 0.0))


def _period_length(table: Table, k: int, counts: Array, step: float | None, days: Stamps) -> float:
    """From the number of periods in a whole day, which is an hour's worth off when the clocks change."""
    most = counts.max()
    whole = next((n for n in _WHOLE_DAYS if most in (n, n * 23 / 24, n * 25 / 24)), None)
    if len(counts) > 1 and whole:
        return DAY / whole
    if step and not (whole and (table.resamples or most * step > 25 * HOUR)):
        return step
    fills_a_day = len(counts) > 1 and 1440 % most == 0
    if most in _WHOLE_DAYS or (most > 25 and (whole or fills_a_day)):
        return DAY / (whole or most)
    fault = f"{table.above(k)}: no whole day shows how long a period is"
    if days.in_pieces and most <= 25:
        warn(f"{fault}, so it is taken as an hour; step_minutes sets another")
        return HOUR
    example = 1440 / most if fills_a_day else 30
    raise CaseError(f"{fault}; give its length in the case, as in step_minutes: {example:g}")


def _anew_each_day(numbers: Array, firsts: NDArray[np.intp], above: int = 0) -> Array:
    """Numbers that run on from day to day, as if they began again on each."""
    if len(firsts) < 2 or (np.diff(numbers) <= 0).any() or numbers.max() <= above:
        return numbers
    starts = np.repeat(numbers[firsts], np.diff(np.r_[firsts, len(numbers)]))
    return numbers - starts + min(numbers[0], 1) if numbers[0] <= 1 or not above else numbers % 24


def _most_dates(days: Stamps) -> int:
    return max(int(np.isfinite(day).sum()) for day in days.days.values())


def _number(cell: Cell, piece: str) -> float | None:
    """Also a month by its name, and the hour that comes twice with its mark, as in 2* or 02X."""
    text = as_text(cell).casefold()
    if piece == "month" and len(text) > 2 and text.isalpha():
        return dates.month_named(text)
    if re.fullmatch(r"\d(?:[.,]\d+)?e\+?0?\d", text):
        return float(text.replace(",", "."))
    return plain_number(re.sub(r"(?<=\d)[*abx]$", "", text) if piece == "hour" else cell)


def _midnights(
    year: NDArray[np.int64], month: Array | NDArray[np.int64], day: Array | NDArray[np.int64]
) -> Array:
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("datetime64[M]")
    return np.asarray((months.astype("datetime64[D]").astype(np.int64) + day - 1) * DAY, dtype=float)


def _calendar(midnights: Array) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    days = (midnights // DAY).astype(np.int64).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    count = months.astype(np.int64)
    return count // 12 + 1970, count % 12 + 1, (days - months).astype(np.int64) + 1
