"""A table's readings in equal steps, with what is missing filled in or refused."""

import numpy as np
from numpy.typing import NDArray

from isles_milp.errors import CaseError
from isles_milp.readers import limits
from isles_milp.readers.problems import first_few, warn
from isles_milp.readers.series_columns import SeriesColumn
from isles_milp.readers.series_tables import SeriesTable
from isles_milp.system.values import Array


class Mended:
    """A slot is one of the table's own steps, whether or not it has a row."""

    def __init__(self, series: SeriesTable) -> None:
        self.series, clock = series, series.clock
        self._rows = series.period_rows
        self._slots = np.arange(self._rows.shape[1])
        if clock:
            self._slots = np.r_[0, np.cumsum(clock.strides)].astype(np.int64)
        # Running totals give one period fewer than they have readings: the last, or by their ends the first.
        has_totals = any(column.is_total for column in series.columns.values())
        self.length = int(self._slots[-1]) + 1 - has_totals
        self.first = int(has_totals and series.reads_at_ends)
        if clock and self.length * len(self._rows) * len(series.columns) > limits.VALUES:
            widest = series.timing.fault(clock, int(np.argmax(clock.strides)))
            raise CaseError(f"{widest}; filled in, the table would pass the limit of {limits.VALUES:,} cells")

    def values(self, column: SeriesColumn) -> Array:
        """By scenario and slot. Every hole is bridged: `faults` names those that may not be."""
        found = self._bridged(column.values[self._rows])
        if column.is_total:
            # Rounded, since the difference of two large readings has noise in its last digits.
            return np.asarray(np.diff(found).clip(0).round(14 - len(f"{found.max():.0f}")))
        return found[:, self.first : self.first + self.length]

    def _bridged(self, found: Array) -> Array:
        every = np.arange(self._slots[-1] + 1)
        if found.shape[1] == len(every) and np.isfinite(found).all():
            return found
        return np.array(
            [
                np.interp(every, self._slots[sound], row[sound]) if sound.any() else np.zeros(len(every))
                for row, sound in zip(found, np.isfinite(found), strict=True)
            ]
        )

    def faults(self, kept: range) -> list[str]:
        """Those of the slots that the case needs, the first with the keys that mend them all."""
        series, allowed = self.series, self.series.source.fill or 0
        clock, place = series.clock, series.table.place
        gaps = np.diff(self._slots) - 1
        spans = [self._needs(column, kept) for column in series.columns.values()] or [kept]
        start, stop = min(span.start for span in spans), max(span.stop for span in spans)
        needed = (self._slots[1:] > start) & (self._slots[:-1] + 1 < stop)
        wide = np.flatnonzero((gaps > allowed) & needed).tolist()
        faults = first_few([series.timing.fault(clock, n) for n in wide], place) if clock else []
        longest, keys = float(gaps[wide].max(initial=0)), dict[str, object]()
        for column in (column for column in series.columns.values() if column.use and column.faults):
            holes = self._holes(column)
            is_needed = self._in(self._needs(column, kept))
            unfilled = is_needed & np.isnan(column.values[self._rows]) & (holes > allowed)
            rows = self._rows[unfilled].tolist()
            faults += series.cell_faults(column, rows)
            longest = max(longest, holes[unfilled & column.missing[self._rows]].max(initial=0))
            if not column.negative.keys().isdisjoint(rows):
                keys["clip"] = True
        keys |= {"fill": int(longest)} if 0 < longest < np.inf else {}
        if faults and keys and clock and "decimal mark" not in faults[0]:
            aims = {"clip": "take negative readings as 0", "fill": "interpolate what is missing"}
            aim = " and ".join(aims[key] for key in keys)
            faults[0] += f"; to {aim}, use {series.table.setting(**keys)}"
        return faults

    def repairs(self, column: SeriesColumn, kept: range) -> list[str]:
        """What was filled and clipped in the slots that the case needs. Each is also a warning."""
        kept = self._needs(column, kept)
        table, inside = self.series.table, self._rows[:, self._in(kept)]
        done = []
        if filled := len(kept) * len(inside) - int(np.isfinite(column.values[inside]).sum()):
            done.append(f"{filled:,} missing period{'s' * (filled > 1)} filled by interpolation")
        rows = inside.ravel().tolist() if column.negative else ()
        if clipped := {row: column.negative[row] for row in rows if row in column.negative}:
            row = min(clipped, key=clipped.__getitem__)
            count = f"{len(clipped):,} negative reading{'s' * (len(clipped) > 1)}"
            done.append(f"{count} clipped to 0, the largest {clipped[row]:g} in row {table.rows[row]}")
        for repair in done:
            warn(f"{table.above(column.index)}: {repair}")
        return done

    def _needs(self, column: SeriesColumn, kept: range) -> range:
        """The slots whose readings give those that are `kept`."""
        if column.is_total:
            return range(kept.start, kept.stop + 1)
        return range(kept.start + self.first, kept.stop + self.first)

    def _in(self, kept: range) -> NDArray[np.bool_]:
        return (self._slots >= kept.start) & (self._slots < kept.stop)

    def _holes(self, column: SeriesColumn) -> Array:
        """For each row, how many slots are missing around it. Endless if no `fill` can bridge them."""
        sound = np.isfinite(column.values[self._rows])
        before = np.maximum.accumulate(np.where(sound, self._slots, -np.inf), axis=1)
        after = np.minimum.accumulate(np.where(sound, self._slots, np.inf)[:, ::-1], axis=1)[:, ::-1]
        return np.where(column.missing[self._rows], after - before - 1, np.inf)
