"""Tables with steps, zones and spans of their own, on one run of periods."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from math import ceil, floor, isclose

import numpy as np

from isles_milp.errors import CaseError
from isles_milp.readers import zones
from isles_milp.readers.mending import Mended
from isles_milp.readers.series_tables import SeriesTable
from isles_milp.readers.time_columns import DAY, HOUR, MINUTE
from isles_milp.system.limits import PERIODS
from isles_milp.system.values import Array
from isles_milp.system.wording import shown_time


class Track:
    """One table in time. One without dates has no `start`, and begins where the others' shared span does."""

    def __init__(self, series: SeriesTable, usual_step: float) -> None:
        self.series, self.mended, self.step = series, Mended(series), series.step or usual_step
        self.table, self.source, self.place = series.table, series.source, series.table.place
        self.start: float | None = None
        self.offsets: Array | None = None
        if series.clock and series.clock.dated:
            self.start = float(series.clock.starts[0]) + self.step * self.mended.first
            self.offsets = series.clock.offsets

    @property
    def end(self) -> float:
        return (self.start or 0) + self.step * self.mended.length

    @property
    def zone_from(self) -> str | None:
        if self.offsets is None or self.series.clock is None:
            return None
        return "cells" if self.source.time_zone else self.series.clock.stamps.zone_from

    def offsets_at(self, instants: Array) -> Array | None:
        clock, zone = self.series.clock, self.source.time_zone
        if self.offsets is None or clock is None:
            return None
        if zone:
            return zones.offsets_at(instants, zone)
        return self.offsets[np.maximum(np.searchsorted(clock.starts, instants, "right") - 1, 0)]

    def span(self) -> str:
        if self.start is None:
            return f"{self.mended.length:,} rows"
        ends = np.array([self.start, self.end - self.step])
        return " to ".join(map(shown_time, zones.as_datetimes(ends, self.offsets_at(ends))))


class Join:
    """The periods that all tables share. `step` is that of the case, if it gives one."""

    def __init__(self, tables: Sequence[SeriesTable], step: float | None) -> None:
        self.step = _common_step(tables, step)
        self.tracks = [Track(table, self.step) for table in tables]
        self._dated = [track for track in self.tracks if track.start is not None]
        self._settle_zones()
        self.start = self._first_period()
        ends = [(track, (track.end - self.start) / self.step) for track in self._dated]
        self.periods = min((floor(periods + 1e-9) for _, periods in ends), default=0)
        if self._dated and self.periods < 1:
            spans = ", and ".join(f"{track.place} has {track.span()}" for track in self._dated)
            raise CaseError(f"the tables share no whole period of {self.step / MINUTE:g} minutes: {spans}")
        self._fit_undated()
        if self.periods > PERIODS:
            raise CaseError(
                f"{self.tracks[0].place}: would make {self.periods:,} periods of "
                f"{self.step / MINUTE:g} minutes, and the limit is {PERIODS:,}"
            )

    @cached_property
    def time(self) -> tuple[datetime, ...] | None:
        if not self._dated:
            return None
        instants = self.start + self.step * np.arange(self.periods)
        return tuple(zones.as_datetimes(instants, self._local().offsets_at(instants)))

    def slots(self, track: Track, periods: range) -> range:
        """The table's own steps that these periods overlap."""
        first, last = (
            (self._lead(track) + t * self.step) / track.step for t in (periods.start, periods.stop)
        )
        return range(floor(first + 1e-9), ceil(last - 1e-9))

    def values(self, track: Track, by_slot: Array) -> Array:
        """The mean over each period, which for a coarser table is the value that holds."""
        slots, lead = self.slots(track, range(self.periods)), self._lead(track)
        if track.step == self.step and len(slots) == self.periods:
            return by_slot[:, slots.start : slots.stop]
        edges = lead + self.step * np.arange(self.periods + 1)
        cuts = np.union1d(edges, track.step * np.arange(slots.start + 1, slots.stop))
        weights, firsts = np.diff(cuts) / min(self.step, track.step), np.searchsorted(cuts, edges[:-1])
        pieces = by_slot[:, np.minimum(cuts[:-1] // track.step, slots.stop - 1).astype(int)] * weights
        return np.asarray(np.add.reduceat(pieces, firsts, axis=1) / np.add.reduceat(weights, firsts))

    def _lead(self, track: Track) -> float:
        return 0.0 if track.start is None else self.start - track.start

    def _local(self) -> Track:
        """The table whose clock the results show."""
        return min(self._dated, key=lambda track: track.offsets is None or not track.offsets.any())

    def _settle_zones(self) -> None:
        """A zone that only a header or a second column gives is needed only to meet another zone."""
        origins = [track.zone_from for track in self._dated]
        offsets = {x for track in self._dated if track.offsets is not None for x in np.unique(track.offsets)}
        plain = [track for track in self._dated if track.offsets is None]
        for track, origin in zip(self._dated, origins, strict=True):
            if track.offsets is None or track.start is None:
                continue
            is_steady_local = origin == "columns" and not np.ptp(track.offsets)
            if is_steady_local if plain else "cells" not in origins and len(offsets) == 1:
                track.start, track.offsets = track.start + track.offsets[0], None
            elif plain:
                advice = plain[0].table.setting(time_zone=_zone_like(track))
                raise CaseError(
                    f"{plain[0].place}: its times have no zone, and those of {track.place} have one; "
                    f"name its zone, as in {advice} if the two are the same"
                )

    def _first_period(self) -> float:
        """Periods begin where those of a table that is not resampled do, or else count from midnight."""
        if not self._dated:
            return 0.0
        latest = max(track.start or 0 for track in self._dated)
        fixed = [track for track in self._dated if not track.source.resample]
        offsets = self._local().offsets_at(np.array([latest]))
        offset = 0.0 if offsets is None else offsets[0]
        origin = (fixed[0].start or 0) if fixed else (latest + offset) // DAY * DAY - offset
        for track in fixed:
            if lag := ((track.start or 0) - origin) % self.step:
                # The table that is off the hour is the one to move.
                odd = fixed[0] if (origin + offset) % self.step else track
                advice = odd.table.setting(resample=True)
                raise CaseError(
                    f"{track.place}: its periods begin {lag / MINUTE:g} minutes after those of "
                    f"{fixed[0].place}; to share the readings out over the periods, use {advice}"
                )
        return origin + ceil((latest - origin) / self.step) * self.step

    def _fit_undated(self) -> None:
        other = f"the span of {self._dated[0].place}" if self._dated else ""
        for track in [track for track in self.tracks if track.start is None]:
            periods = track.end / self.step
            if not isclose(periods, round(periods)):
                raise CaseError(f"{track.place}: its rows make {periods:g} periods, which is no whole number")
            if other and round(periods) != self.periods:
                raise CaseError(
                    f"{track.place}: has {round(periods)} periods, and {other} has {self.periods}; "
                    "tables without timestamps should be equally long"
                )
            self.periods, other = round(periods), other or track.place


def _common_step(tables: Sequence[SeriesTable], given: float | None) -> float:
    for series in tables:
        if series.source.resample and not series.step and len(series.table.rows) > len(series.groups):
            raise CaseError(f"{series.table.place}: resample: needs times in the table, to show its own step")
    fixed = [series for series in tables if series.step and not series.source.resample]
    step = given or max((series.step for series in fixed or tables if series.step), default=HOUR)
    if odd := [series for series in fixed if not isclose(series.step or 0, step)]:
        apart = f"the times in {odd[0].table.place} are {(odd[0].step or 0) / MINUTE:g} minutes apart"
        setting = odd[0].table.setting_for([series.source for series in odd], resample=True)
        advice = f"to average or hold them, use {setting}"
        if given:
            raise CaseError(f"step_minutes: is {given / MINUTE:g}, but {apart}; {advice}")
        raise CaseError(f"{apart}, and those of another table {step / MINUTE:g}; {advice}")
    return fixed[0].step or step if fixed else step


def _zone_like(track: Track) -> str:
    """The name of a zone with this table's offsets."""
    clock, offsets = track.series.clock, track.offsets
    assert clock is not None and offsets is not None
    hours = round(offsets[0] / HOUR)
    steady = f"Etc/GMT{-hours:+}" if hours else "UTC"
    fits = (z for z in (steady, *zones.EXAMPLES) if (zones.offsets_at(clock.starts, z) == offsets).all())
    return track.source.time_zone or next(fits, steady)
