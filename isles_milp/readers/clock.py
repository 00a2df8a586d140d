"""Where each row lies in time: from one account of the stamps to periods of equal length."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from isles_milp.errors import CaseError
from isles_milp.readers import dates, zones
from isles_milp.readers.headers import as_text
from isles_milp.readers.problems import first_few, listed
from isles_milp.readers.source import SeriesSource
from isles_milp.readers.table_bounds import is_data
from isles_milp.readers.tables import Table
from isles_milp.readers.time_columns import DAY, HOUR, MINUTE, SECOND, Stamps, spelling
from isles_milp.readers.time_pieces import in_one_year
from isles_milp.system.values import Array

# A header may spell out the order, as dd/MM/yyyy does.
_PATTERNS = {"day-first": r"dd\Wmm\Wyy", "month-first": r"mm\Wdd\Wyy", "year-first": r"yy\Wmm\Wdd"}
_LEFT_OUT = "the empty rows of the hour that the clocks skip are left out"
_FLAWS = attrgetter("flaws")


@dataclass(frozen=True)
class Clock:
    stamps: Stamps
    rows: NDArray[np.intp]  # those that are periods
    starts: Array  # of these rows: in UTC if there are offsets, else as on the wall
    offsets: Array | None
    step: float | None  # a single row may have none
    typical: bool = False  # whether the year is one of our choosing
    remarks: tuple[str, ...] = ()
    ends: bool = False  # whether the stamps were read as the ends of their periods
    doubt: str = ""  # a warning, where that is only the likelier reading

    @property
    def dated(self) -> bool:
        return bool(self.stamps.days)

    @property
    def strides(self) -> Array:
        """The number of steps from each row to the next."""
        return np.diff(self.starts) / (self.step or HOUR)

    @property
    def broken(self) -> NDArray[np.bool_]:
        """The strides that no missing rows could explain."""
        return (self.strides < 1) | (self.strides % 1 != 0)

    @property
    def off_by_an_hour(self) -> NDArray[np.bool_]:
        return np.asarray(np.abs(np.diff(self.starts) - (self.step or HOUR)) == HOUR)

    @property
    def flaws(self) -> tuple[int, float]:
        return int(self.broken.sum()), float(np.abs(self.strides - 1).sum())


@dataclass(frozen=True)
class Timing:
    """What settles a table's stamps, beside the stamps themselves."""

    table: Table
    source: SeriesSource
    empty: NDArray[np.bool_]  # the rows that have no reading in any column that is used
    step: float | None  # of the case
    year: int | None  # in which to lay a typical year

    def clock(self, stamps: Stamps) -> Clock:
        """Of the orders of day and month, the one that comes nearest to real dates in equal steps."""
        if not self.source.time_zone and len(set(np.isnan(stamps.zone).tolist())) > 1:
            odd = int(np.argmax(np.isnan(stamps.zone) != np.isnan(stamps.zone[0])))
            fault = "some timestamps have a time zone and some have none"
            raise CaseError(f"{self._at(stamps, odd)}: {fault}{self._zone_hint(stamps)}")
        clocks = self._by_order(stamps)
        least = min(clock.flaws for clock in clocks.values())
        best = {order: clock for order, clock in clocks.items() if clock.flaws == least}
        text = spelling(self.table, stamps.columns, 0)
        # No country writes the month first between points, and few a year of two digits first.
        if {"day-first", "month-first"} <= best.keys() and "." not in text[:6] and not least[0]:
            orders = dates.ORDERS[1::-1] if text.casefold().endswith(("am", "pm")) else dates.ORDERS[:2]
            one, other = (zones.as_datetimes(stamps.days[order][:1], None)[0] for order in orders)
            raise CaseError(
                f"{self._at(stamps, 0)}: {text!r} may be {one.day} {one:%B} or {other.day} {other:%B}, "
                "and no other row shows which; "
                f"say so with {self.table.setting(date_order=orders[0])} (or {orders[1]})"
            )
        return next(iter(best.values()))

    def refuse_broken(self, clock: Clock) -> None:
        """Refuse rows out of order or out of step, and with them a gap that summer time explains."""
        hint = self.summer_hint(clock) if clock.broken.any() or not self.source.fill else ""
        if clock.broken.any() and (advice := self.long_hint(clock)):
            raise CaseError(self.fault(clock, int(np.argmax(clock.broken))) + advice)
        if not clock.broken.any() and not hint:
            return
        faulty = clock.broken | (clock.off_by_an_hour & bool(hint))
        faults = [self.fault(clock, n) for n in np.flatnonzero(faulty).tolist()]
        if clock.dated and not clock.stamps.clock.any() and (clock.strides == 0).any():
            hint = f"; add a column with the time of day, or use {self.table.ignoring(clock.stamps.columns)}"
        raise CaseError(*first_few([faults[0] + hint, *faults[1:]], self.table.place))

    def summer_hint(self, clock: Clock) -> str:
        if not clock.dated or clock.offsets is not None or not len(clock.strides):
            return ""
        is_interleaved = 0 < (clock.strides == 0).mean() < 0.45
        may_be_summer = is_interleaved or clock.off_by_an_hour.any()
        return self._zone_hint(clock.stamps, clock.flaws) if may_be_summer else ""

    def fault(self, clock: Clock, n: int) -> str:
        """What is wrong with the stride after the nth period."""
        above, i, usual = int(clock.rows[n]), int(clock.rows[n + 1]), clock.step or HOUR
        step = clock.starts[n + 1] - clock.starts[n]
        if step <= 0:
            fault = "is earlier than" if step else "repeats the time of"
        else:
            fault = "is out of step" if step % usual else "leaves a gap"
            fault += f": the step is {usual / MINUTE:g} minutes, but it comes {step / MINUTE:g} minutes after"
        text = spelling(self.table, clock.stamps.columns, i)
        return f"{self._at(clock.stamps, i)}: {text!r} {fault} row {self.table.rows[above]}"

    def long_hint(self, clock: Clock) -> str:
        """A long table has each time once for each series, and columns that say which series a row is of."""
        rows, where = np.arange(len(clock.rows)), {}

        def repeats(rows: NDArray[np.intp]) -> float:
            return 1 - len(np.unique(clock.starts[rows])) / len(rows)

        columns = {k: np.array(cells, object)[clock.rows] for k, cells in enumerate(self.table.columns)}
        # Words make the likelier labels, and then the fewer the values.
        for k in sorted(columns, key=lambda k: (is_data(as_text(columns[k][0])), len(set(columns[k])))):
            alike = rows[columns[k][rows] == columns[k][0]]
            is_label = k not in clock.stamps.columns and 2 * len(set(columns[k])) <= len(clock.rows)
            if repeats(rows) > 0.3 and is_label and len(alike) > 1 and repeats(alike) < repeats(rows) - 0.01:
                rows, where[self.table.header[k]] = alike, as_text(columns[k][0])
        if not where or repeats(rows) > 0.3:
            return ""
        labels = [k for k in columns if self.table.header[k] in where]
        kinds = listed(dict.fromkeys(map(as_text, columns[labels[0]])), most=4)
        return f"; if this is a long table of {kinds}, pick one, as in {self.table.setting(where=where)}"

    def _orders(self, stamps: Stamps) -> list[str]:
        given = self.source.date_order
        if not stamps.days:
            return [dates.ORDERS[0]]
        # By order, the first row that is no date.
        orders = [given] if given else dates.ORDERS
        lasts = {order: int(np.argmax(np.r_[np.isnan(stamps.days[order]), True])) for order in orders}
        order = max(lasts, key=lasts.__getitem__)
        if (i := lasts[order]) < len(stamps.clock):
            cause = "date_order says" if given else "the rows above are"
            text = spelling(self.table, stamps.columns, i)
            raise CaseError(f"{self._at(stamps, i)}: {text!r} is no date if read {order}, as {cause}")
        distinct: dict[bytes, str] = {}
        possible = [order for order, last in lasts.items() if last == i]
        k = stamps.columns[0]
        above = f"{self.table.as_in_file(k)} {self.table.units[k]}".casefold()
        for order in [order for order in possible if re.search(_PATTERNS[order], above)] or possible:
            distinct.setdefault(stamps.days[order].tobytes(), order)
        return list(distinct.values())

    def _by_order(self, stamps: Stamps) -> dict[str, Clock]:
        """The soundest clock for each order of day and month that may be meant."""
        return {order: min(self._placings(stamps, order), key=_FLAWS) for order in self._orders(stamps)}

    def _placings(self, stamps: Stamps, order: str) -> Iterator[Clock]:
        """A stamp that ends its period may be by the clock that it began on, or the one that it ends on."""
        remarks = []
        days = stamps.days[order] if stamps.days else _days_of(stamps.clock)
        moved = in_one_year(days, self.year) if stamps.days else None
        rows = np.arange(len(days)) if moved is None else np.flatnonzero(np.isfinite(moved))
        if not len(rows):
            raise CaseError(f"{self.table.place}: has only a 29 February, and {self.year} has none")
        days = (days if moved is None else moved)[rows]
        if moved is not None:
            year = zones.as_datetimes(days[:1], None)[0].year
            without = ", without 29 February" if len(rows) < len(moved) else ""
            remarks.append(f"a typical year, laid in {year}{without}")
        raw = days + stamps.clock[rows]
        wall = snapped(raw)
        if off := int((wall != raw).sum()):
            remarks.append(f"{off:,} stamps moved by up to {np.abs(wall - raw).max() / SECOND:g} s")
        step = stamps.step or usual_step(wall - np.nan_to_num(stamps.zone[rows]), bool(self.source.fill))
        ends = stamps.ends or _runs_to_midnight(stamps.clock, step)
        may_end = self.source.stamps != "start" and not self.table.is_own
        if may_end and (short := _short_of_the_end(raw, step)):
            wall, ends = raw + short, True
        if self.source.stamps and not stamps.step:  # a period's number labels neither end
            ends = self.source.stamps == "end"
        back = (step or self.step or HOUR) * ends
        remarks += ["stamps end their period"] * ends
        for before, after in dict.fromkeys([(back, 0.0), (0.0, back)]):
            starts, skipped = self._instants(stamps, rows, days, wall - before)
            kept = np.flatnonzero(~(skipped & self.empty[rows]))
            if not len(kept):
                raise CaseError(f"{self.table.place}: has no readings")
            # In a file that is sorted by the local clock, the hour that comes twice is interleaved.
            if (np.diff(wall) >= 0).all():
                kept = kept[np.argsort(starts[kept], kind="stable")]
            starts = starts[kept] - after
            offsets = None if np.isnan(stamps.zone).any() or not stamps.days else stamps.zone[rows][kept]
            if self.source.time_zone and stamps.days:
                offsets = zones.offsets_at(starts, self.source.time_zone)
            said = (*remarks, _LEFT_OUT) if len(kept) < len(rows) else tuple(remarks)
            own = stamps.step or usual_step(starts, bool(self.source.fill))
            yield Clock(stamps, rows[kept], starts, offsets, own, moved is not None, said, ends)

    def _instants(
        self, stamps: Stamps, rows: NDArray[np.intp], days: Array, wall: Array
    ) -> tuple[Array, NDArray[np.bool_]]:
        known, zone = stamps.zone[rows], self.source.time_zone
        if not zone or not stamps.days:
            return wall - np.nan_to_num(known), np.zeros(len(wall), bool)
        instants, skipped = zones.instants_of(wall, known, zone)
        if stamps.counted is not None and (counted := stamps.counted[rows]).any():
            midnights = zones.instants_of(days, known, zone)[0]
            return np.where(counted, midnights + wall - days, instants), skipped & ~counted
        return instants, skipped

    def _zone_hint(self, stamps: Stamps, flaws: tuple[float, float] = (1, 0)) -> str:
        """A zone is named only if it mends the stamps."""
        for zone in zones.EXAMPLES if stamps.days else ():
            trial = replace(self, source=self.source.replace(time_zone=zone))
            clock = min(trial._by_order(stamps).values(), key=_FLAWS)
            given = stamps.zone[clock.rows]
            keeps_offsets = (np.isnan(given) | (given == clock.offsets)).all()
            if clock.flaws < flaws and not clock.broken.any() and keeps_offsets:
                advice = self.table.setting(time_zone=zone)
                return f"; if the clocks changed for summer time, name your zone, as in {advice}"
        return ""

    def _at(self, stamps: Stamps, row: int) -> str:
        return self.table.at(row, stamps.columns[0])


def usual_step(times: Array, with_gaps: bool = False) -> float | None:
    """The commonest, or where rows may be missing the least if all others are multiples of it."""
    steps, counts = np.unique(np.diff(times), return_counts=True)
    steps, counts = steps[steps > 0], counts[steps > 0]
    if not len(steps):
        return None
    is_least = with_gaps and not (steps % steps[0]).any() and counts[0] * 4 >= counts.max()
    commonest = steps[counts == counts.max()]
    return float(steps[0] if is_least else commonest[(len(commonest) - 1) // 2])


def snapped(wall: Array) -> Array:
    """A logger stamps each reading a few seconds off the minute."""
    step = np.median(np.diff(wall)) if len(wall) > 1 else 0.0
    minutes = np.round(wall / MINUTE) * MINUTE
    slack = min(29 * SECOND, step / 12) if step > 50 * SECOND else 0
    near = np.abs(wall - minutes) <= slack
    return np.where(near, minutes, wall) if near.all() or len(set(np.diff(wall).tolist())) > 1 else wall


def _days_of(clock: Array) -> Array:
    """A time of day with no date is past midnight, unless that would put it further from the row above."""
    return np.r_[0, np.cumsum((DAY / 2 - np.diff(clock)) // DAY)] * DAY


def _runs_to_midnight(clock: Array, step: float | None) -> bool:
    """A day that runs from one step to 24:00 is stamped at the ends of its periods."""
    return bool(clock.min() == step and (clock[np.argmin(clock) :] == DAY).any())


def _short_of_the_end(wall: Array, step: float | None) -> float:
    """Some files stamp a period with its last minute or second, as 00:59 or 00:14:59. By how much, or 0."""
    if not step or step < 5 * MINUTE:
        return 0
    return next((short for short in (MINUTE, SECOND) if not ((wall + short) % step).any()), 0)
