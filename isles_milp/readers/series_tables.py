"""One table of profiles or scenarios, as its columns and its clock. Only used columns have to be numbers."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from isles_milp.errors import CaseError
from isles_milp.readers import dates
from isles_milp.readers.clock import Clock, Timing
from isles_milp.readers.headers import as_text, folded
from isles_milp.readers.numbers import Numbers
from isles_milp.readers.problems import Problems, first_few, warn
from isles_milp.readers.series_columns import SeriesColumn, spare_column, used_column
from isles_milp.readers.series_units import settle_unit
from isles_milp.readers.source import SeriesSource
from isles_milp.readers.table_bounds import NO_READING
from isles_milp.readers.tables import Table
from isles_milp.readers.time_columns import DAY, TIME_HEADERS, microseconds, plain_number
from isles_milp.readers.time_pieces import HOUR_HEADERS
from isles_milp.readers.timestamps import TimeColumns, read_clock
from isles_milp.readers.totals import mark_totals
from isles_milp.readers.uses import Use
from isles_milp.system.tables import sum_problems

SCENARIO_COLUMNS = ("scenario", "probability")
COUNTER_HEADERS = HOUR_HEADERS | {"period", "step", "t"}
UsedColumns = dict[str, tuple[int, Use]]  # by the case's name for each: its index, and its use


class SeriesTable:
    """`step_minutes` is the case's step, and `step` the table's own.

    What makes the whole table unusable goes to `problems`. A faulty cell is kept with its column, since it
    matters only if it lies within the horizon.
    """

    def __init__(self, table: Table, used: UsedColumns, step_minutes: float | None) -> None:
        assert isinstance(table.source, SeriesSource)
        self.table, self.source, self.problems = table, table.source, Problems()
        self.is_scenarios = table.section == "scenarios"
        self.groups = {"": list(range(len(table.rows)))}  # the rows of each scenario
        self.probabilities: list[float] = []
        self.columns: dict[str, SeriesColumn] = {}
        self.clock: Clock | None = None
        self.step: float | None = None
        self.may_be_sample = False  # whether its days do not follow each other, and need not
        self._case_step = microseconds(step_minutes)
        self._used = [k for k, _ in used.values()]
        labels = self._split_scenarios() if self.is_scenarios else ()
        self._times = TimeColumns.of(table, [*labels, *self._used])
        if not self.problems:
            with self.problems.gather():
                self.set_clock()
        with self.problems.gather():
            self._read_columns(used, labels)
        if not self.problems:
            with self.problems.gather():
                mark_totals(table, self.source, self.columns, self.period_rows)
        if not self.is_scenarios and not self._times.every and not self.source.where:
            self._doubt_empty_rows()

    @property
    def period_rows(self) -> NDArray[np.intp]:
        """The row of each scenario and period."""
        rows = np.array(list(self.groups.values()))
        return rows[:, self.clock.rows] if self.clock else rows

    @property
    def reads_at_ends(self) -> bool:
        """Whether a meter is read at the end of a row's period, as it is if the row names all of it."""
        if self.clock is None:
            return True
        first = as_text(self.table.columns[self.clock.stamps.columns[-1]][0])
        return self.clock.ends or bool(self.clock.stamps.step) or dates.is_span(first)

    def set_clock(self, year: int | None = None) -> None:
        """Read the times, with a typical year laid in `year`."""
        table, (first, *rest) = self.table, self.groups
        as_given = self.groups[first]
        self.groups[first], clock = self._oldest_first(as_given, year)
        self.timing = self._timing(self.groups[first], year)
        if self.groups[first] != as_given:
            self.groups |= {name: self._oldest_first(self.groups[name], year)[0] for name in rest}
        if clock is None and self.source.stamps:
            raise CaseError(f"{table.place}: stamps: is given, but no column tells the time")
        if clock is None:
            return
        self.step, spelt = clock.step, rest and self._spelling(first)
        differing = [
            name
            for name in rest
            if self._spelling(name) != spelt and not self._has_clock(self.groups[name], clock, year)
        ]
        runs_on = self._run_on(clock)
        self.may_be_sample = runs_on and not differing
        # Scenarios that are days of the past keep their own dates as labels.
        if differing and not clock.stamps.in_pieces:
            faults = [f"{table.place}: scenario {n!r} has other timestamps than {first!r}" for n in differing]
            raise CaseError(*first_few(faults, table.place))
        if not runs_on:
            self.timing.refuse_broken(clock)
        self.clock = None if differing else clock

    def settle_sample(self, keep_dates: bool) -> None:
        """Without their dates, sample days run one after another."""
        assert self.clock is not None
        if keep_dates:
            self.timing.refuse_broken(self.clock)
            return
        jumps = np.flatnonzero(self.clock.strides != 1).tolist()
        warn(
            f"{self.timing.fault(self.clock, jumps[0])}; across {len(jumps)} gap{'s' * (len(jumps) > 1)} in "
            "all, the rows are solved one after another as sample days are, and the results carry no times"
            + (self.timing.long_hint(self.clock) or self.timing.summer_hint(self.clock))
        )
        self.clock = None

    def cell_faults(self, column: SeriesColumn, rows: Iterable[int]) -> list[str]:
        """The first few faults of a column in these rows."""
        unclear, others = list[int](), list[int]()
        for row in sorted(rows):
            (unclear if "decimal mark" in column.faults[row] else others).append(row)
        # One line of the case file settles every unclear number at once.
        faults = [self._cell_fault(column, row) for row in unclear[:1] + others]
        return first_few(faults, self.table.above(column.index))

    def _cell_fault(self, column: SeriesColumn, row: int) -> str:
        text = f"{self.table.at(row, column.index)}: {column.faults[row]}"
        return text + (f" (scenario {self._names[row]!r})" if self.is_scenarios else "")

    def _oldest_first(self, rows: list[int], year: int | None) -> tuple[list[int], Clock | None]:
        """The rows and their clock. A file may have its newest row first, or its newest day."""

        def clock_of(order: list[int]) -> Clock | None:
            return read_clock(self._timing(order, year), self._times)

        try:
            clock = clock_of(rows)
        except CaseError as error:
            with suppress(CaseError):
                if (clock := clock_of(rows[::-1])) and not clock.broken.any():
                    return rows[::-1], clock
            raise error
        if clock is None:
            return rows[::-1] if self._counts_down(rows) else rows, None
        if not clock.broken.any():
            return rows, clock
        if (clock.strides < 0).sum() > (clock.strides > 0).sum():
            return rows[::-1], clock_of(rows[::-1])
        runs = np.split(np.array(rows), clock.rows[1:][clock.strides < -0.5 * DAY / (clock.step or DAY)])
        by_day = np.concatenate(runs[::-1]).tolist()
        turned = clock_of(by_day) if len(runs) > 1 else None
        # Sample days may be in any order, and keep it.
        if turned and not (turned.flaws[1] if turned.stamps.in_pieces else turned.flaws[0]):
            return by_day, turned
        return rows, clock

    def _counts_down(self, rows: list[int]) -> bool:
        table = self.table
        counters = [k for k, name in enumerate(table.header) if folded(name) in COUNTER_HEADERS]
        numbers = [
            np.array([plain_number(table.columns[k][i]) for i in rows], float)
            for k in counters
            if k not in self._used
        ]
        return len(rows) > 2 and any((np.diff(values) == -1).all() for values in numbers)

    def _timing(self, rows: list[int], year: int | None) -> Timing:
        table = self.table if rows == list(range(len(self.table.rows))) else self.table.part(rows)
        empty = np.full(len(rows), bool(self._used))
        for k in self._used:
            empty &= np.fromiter(map(NO_READING.__contains__, table.columns[k]), bool)
        return Timing(table, self.source, empty, self._case_step, year)

    def _spelling(self, name: str) -> list[object]:
        return [self.table.columns[k][i] for k in self._times.every for i in self.groups[name]]

    def _has_clock(self, rows: list[int], clock: Clock, year: int | None) -> bool:
        own = read_clock(self._timing(rows, year), self._times)
        return own is not None and np.array_equal(own.starts, clock.starts)

    def _run_on(self, clock: Clock) -> bool:
        """Whether rows under months and days jump only from day to day, or as clocks do for summer."""
        jumps = clock.strides != 1
        if not clock.stamps.in_pieces or not jumps.any() or self.source.fill:
            return False
        within_a_day = jumps & (np.abs(np.diff(clock.starts) - (clock.step or 0)) < DAY / 2)
        is_summer = (clock.off_by_an_hour == within_a_day).all() and self.timing.summer_hint(clock)
        return not within_a_day.any() or bool(is_summer)

    def _read_columns(self, used: UsedColumns, labels: tuple[int, ...]) -> None:
        """The used columns under the case's names for them, and any other that is all numbers."""
        table, stamps = self.table, self.clock and self.clock.stamps
        taken = {*labels, *self._used, *self._times.stamped}
        taken |= set(stamps.columns if stamps and not stamps.in_pieces else ())
        others = [k for k in range(len(table.header)) if k not in taken]
        numbers = Numbers(table, [*self._used, *labels[1:]], others)
        columns = {name: used_column(table, numbers, *use, self.source.clip) for name, use in used.items()}
        for k in others:
            name = table.header[k]
            if name and name not in used and numbers.is_number(table.columns[k][0]):
                try:
                    columns[name] = spare_column(table, numbers, k)
                except CaseError:
                    self._doubt_counter(numbers, k)
        self.columns = dict(sorted(columns.items(), key=lambda pair: pair[1].index))
        if labels:
            self._read_probabilities(used_column(table, numbers, labels[1], Use(), clip=False))
        stated = table.stated_units()
        for name, column in self.columns.items():
            with self.problems.gather():
                settle_unit(table, name, column, stated)

    def _doubt_counter(self, numbers: Numbers, k: int) -> None:
        """A row with no hour, among rows that have one, is a note or a sum and no period."""
        table = self.table
        if folded(table.header[k]) in COUNTER_HEADERS | TIME_HEADERS and k not in self._times.every:
            odd = [i for i, cell in enumerate(table.columns[k]) if not numbers.is_number(cell)]
            faults = [f"{table.at(i, k)}: should be a number, as above; is this row a period?" for i in odd]
            self.problems += first_few(faults, table.place)

    def _doubt_empty_rows(self) -> None:
        table = self.table
        if COUNTER_HEADERS & set(map(folded, self.columns)):
            return
        if skipped := next((above + 1 for above, row in pairwise(table.rows) if row > above + 1), None):
            place = f"{table.place}: row {skipped}: is empty"
            if len(table.header) == 1:
                self.problems.append(f"{place}, and should be a number; fill it in, or delete the row")
            else:
                warn(f"{place} and is skipped; the table has no times to show whether a period is missing")

    def _split_scenarios(self) -> tuple[int, int]:
        """Group the rows, and return the columns of the name and the probability."""
        table = self.table
        label, weight = map(table.find, SCENARIO_COLUMNS)
        if label is None or weight is None:
            raise CaseError(*(table.lacks(name) for name in SCENARIO_COLUMNS if table.find(name) is None))
        self._names, self.groups = table.texts(label), {}
        for i, name in enumerate(self._names):
            self.groups.setdefault(name, []).append(i)
        if unnamed := self.groups.pop("", ()):
            faults = [f"{table.at(i, label)}: is empty, and should name a scenario" for i in unnamed]
            raise CaseError(*first_few(faults, table.place))
        usual = Counter(map(len, self.groups.values())).most_common(1)[0][0]
        example = next(name for name, rows in self.groups.items() if len(rows) == usual)
        faults = [
            f"{table.place}: row {table.rows[rows[0]]}: scenario {name!r} has {len(rows)} periods, "
            f"and {example!r} has {usual}"
            for name, rows in self.groups.items()
            if len(rows) != usual
        ]
        self.problems += first_few(faults, table.place)
        return label, weight

    def _read_probabilities(self, column: SeriesColumn) -> None:
        table, weights = self.table, column.values.tolist()
        faults = [self._cell_fault(column, row) for row in sorted(column.faults)]
        for name, rows in self.groups.items() if not faults else ():
            first = weights[rows[0]]
            if odd := [i for i in rows if weights[i] != first]:
                fault = f"scenario {name!r} has {weights[odd[0]]:g} here, and {first:g} in its first row"
                faults.append(f"{table.at(odd[0], column.index)}: {fault}")
            elif not first:
                faults.append(f"{table.at(rows[0], column.index)}: should be above 0 (scenario {name!r})")
        self.probabilities = [weights[rows[0]] for rows in self.groups.values()]
        faults = faults or [
            f"{table.place}: {fault}" for fault in sum_problems(list(self.groups), self.probabilities)
        ]
        if not self.columns:
            faults.append(f"{table.place}: has no column of numbers beside the probability")
        self.problems += first_few(faults, table.place)
