"""Which columns of a table tell the time, and their cells as arrays.

Every time here is a float of microseconds, which is exact for them and has NaN for what is unknown.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise, repeat
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from isles_milp.errors import CaseError
from isles_milp.readers import dates
from isles_milp.readers.dates import Stamp
from isles_milp.readers.headers import Cell, as_text, folded, split_unit, words
from isles_milp.readers.problems import first_few
from isles_milp.readers.tables import Table
from isles_milp.system.values import Array

SECOND, MINUTE, HOUR, DAY = 1e6, 60e6, 3600e6, 86400e6
TIME_HEADERS = {"time", "timestamp", "date", "datetime", "date/time", "snapshot", "zeit", "datum", "fecha"}
_ENDING = {"end", "ending", "ended", "he", "to", "until", "till", "bis", "ende", "fin", "fine", "fim"}
_ENDING |= {"hasta", "eind", "einde", "tot", "slut", "konec", "koniec"}
_STARTING = {"start", "starting", "begin", "beginning", "from", "von", "beginn", "inicio", "début"}
_STARTING |= {"desde", "van", "início", "inizio"}
_ENDING_IN_A_WORD = re.compile(r"(?:interval|period|hour|time)end|^end(?:time|date)|終了|结束|結束")
_AEMO_ENDS = ("SETTLEMENTDATE", "INTERVAL_DATETIME")  # as the Australian market defines them
_UTC = re.compile(r"\b(?:utc|gmt)(?![a-z]|\s*/)\s*([-+]\d\d?(?::?\d\d)?)?")
_EPOCH, _TICK = date(1970, 1, 1), timedelta(microseconds=1)
ZoneFrom = Literal["cells", "header", "columns"]


@dataclass(frozen=True)
class Stamps:
    """One account of each row's time, from one column or several."""

    columns: tuple[int, ...]
    days: dict[str, Array]  # midnight by each order of day and month; empty for times of day alone
    clock: Array
    zone: Array  # the offset from UTC
    zone_from: ZoneFrom = "cells"
    ends: bool = False  # whether a stamp is said to end its period
    step: float | None = None  # where periods are numbered
    counted: NDArray[np.bool_] | None = None  # rows whose clock is the time that has passed since midnight
    in_pieces: bool = False  # whether the date comes from columns of months and days


def microseconds(minutes: float | None) -> float | None:
    return float(round(minutes * MINUTE)) if minutes else None


def holds_times(table: Table, k: int) -> bool:
    sample, titled = table.columns[k][:20], folded(split_unit(table.header[k])[0]) in TIME_HEADERS
    cells = [cell for cell in sample if cell != ""]
    numbers = [plain_number(cell) for cell in cells]
    if not cells:
        return titled
    if None not in numbers:
        # Numbers may just as well count periods, minutes or seconds.
        distinct = sorted({number for number in numbers if number is not None})
        counts = len(distinct) > 1 and distinct[0] < 1e6 and distinct[1] - distinct[0] > 1
        return (titled or _is_called_a_time(table.header[k])) and not counts and bool(_stamp(cells[0]))
    texts = [as_text(cell) for cell, number in zip(cells, numbers, strict=True) if number is None]
    if titled and len(texts) * 2 > len(cells):
        return True
    # A time in a spelling that we do not know must not pass for a note, or the step would be lost.
    return sum(bool(dates.parse(text)) or _has_clock(text) for text in texts) * 2 > len(sample)


def says_ending(header: str) -> bool:
    said = words(header)
    is_said = not _ENDING.isdisjoint(said) or any(map(_ENDING_IN_A_WORD.search, said))
    return is_said and _STARTING.isdisjoint(said)


def says_starting(table: Table, k: int) -> bool:
    return not _STARTING.isdisjoint(words(table.header[k])) or dates.is_span(as_text(table.columns[k][0]))


def read_stamps(table: Table, k: int) -> Stamps:
    """A column of dates, times of day or both."""
    cells = table.columns[k]
    if dates.is_span(first := as_text(cells[0])) and first.count("/") == 1:
        cells = [as_text(cell).partition("/")[0] for cell in cells]  # quicker than to parse each span
    parts = _parts_by_halves(cells)
    if whole := np.flatnonzero(np.isnan(parts[:, 3])).tolist():
        parts[whole] = _parts([cells[i] for i in whole])
    has_day = np.asarray(np.isfinite(parts[:, :3]).any(axis=1))
    refuse_cells(
        table, k, ~has_day if has_day.any() else np.isnan(parts[:, 3]), "a time such as 2026-01-15 18:00"
    )
    days = dict(zip(dates.ORDERS, parts[:, :3].T, strict=True)) if has_day.any() else {}
    clock, zone, ends = np.nan_to_num(parts[:, 3]), parts[:, 4], says_ending(table.header[k])
    ends = ends or (table.header[k] in _AEMO_ENDS and bool(clock.any()))
    said = _UTC.search(f"{table.header[k]} {table.units[k]}".casefold().replace("_", " "))
    if said and np.isnan(zone).all() and (stamp := dates.parse(f"0:00 utc{said[1] or ''}")):
        return Stamps((k,), days, clock, np.full(len(cells), _row(stamp)[4]), "header", ends)
    return Stamps((k,), days, clock, zone, ends=ends)


def refuse_cells(table: Table, k: int, faulty: NDArray[np.bool_], expected: str) -> None:
    cells = table.columns[k]
    faults = [
        f"{table.at(i, k)}: "
        + ("is empty" if cells[i] == "" else f"{as_text(cells[i])!r:.80} is not understood")
        + f", and should be {expected}"
        for i in np.flatnonzero(faulty).tolist()
    ]
    if len(faults) == len(cells):
        faults = [f"{faults[0]}; to do without, use {table.ignoring([k])}"]
    if faults:
        raise CaseError(*first_few(faults, table.place))


def spelling(table: Table, columns: Collection[int], row: int) -> str:
    return " ".join(as_text(table.columns[k][row]) for k in columns)


def plain_number(cell: Cell) -> float | None:
    if isinstance(cell, str) and not cell.replace(",", ".").replace(".", "", 1).removeprefix("-").isdecimal():
        return None
    return float(as_text(cell).replace(",", "."))


def _parts_by_halves(cells: Sequence[Cell]) -> Array:
    """Dates and times of day repeat so often that it pays to parse them apart. NaN where that fails."""
    texts = [cell.partition(" - ")[0] if isinstance(cell, str) else "" for cell in cells]
    cuts = np.maximum(np.fromiter(map(str.find, texts, repeat(":")), int) - 2, 0).tolist()
    days = _parts([text[:cut] for text, cut in zip(texts, cuts, strict=True)], between=" ,T")
    times = _parts([text[cut:].lstrip() if cut else "" for text, cut in zip(texts, cuts, strict=True)])
    fits = np.isfinite(days[:, :3]).any(axis=1) & np.isnan(days[:, 3])
    fits &= np.isnan(times[:, :3]).all(axis=1) & (times[:, 3] < 25 * HOUR)
    return np.where(fits[:, None], np.c_[days[:, :3], times[:, 3:]], np.nan)


def _parts(cells: Sequence[Cell], between: str = "") -> Array:
    """For each cell its midnight in the three orders, its time of day and its zone."""
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    bare = (cell.rstrip(between) if isinstance(cell, str) else cell for cell in codes)
    known = np.array([_row(_stamp(cell) if cell != "" else None) for cell in bare])
    return known[np.fromiter(map(codes.__getitem__, cells), int, len(cells))]


def _row(stamp: Stamp | None) -> list[float]:
    days, clock, zone = stamp or (None, None, None)
    midnights = [
        (days[order] - _EPOCH).days * DAY if days and order in days else np.nan for order in dates.ORDERS
    ]
    return [
        *midnights,
        np.nan if clock is None else clock / _TICK,
        zone.utcoffset(None) / _TICK if zone else np.nan,
    ]


def _stamp(cell: Cell) -> Stamp | None:
    number = plain_number(cell)
    return dates.parse(as_text(cell)) if number is None else dates.from_number(number)


def _is_called_a_time(header: str) -> bool:
    rest = set(words(header)) - {"local", "utc", "settlement", "delivery", "trading", "data"}
    rest -= _STARTING | _ENDING
    return bool(rest) and rest <= TIME_HEADERS


def _has_clock(text: str) -> bool:
    return any(a[-1:].isdigit() and b[:2].isdigit() for a, b in pairwise(text.split(":")))
