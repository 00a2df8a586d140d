"""Tables with steps, zones and spans of their own, on one run of periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from math import ceil, floor, isclose

import numpy as np

from isles_milp.errors import CaseError
from isles_milp.readers import zones
from isles_milp.readers.mending import Mended
from isles_milp.readers.time_columns import DAY, HOUR, MINUTE
from isles_milp.system.limits import PERIODS
from isles_milp.system.values import Array


@dataclass
class Track:
    """One table in time. One without dates begins where the others' shared span does."""

    table: Mended
    step: float
    start: float | None
    offsets: Array | None

    @property
    def end(self) -> float:
        return (self.start or 0) + self.step * self.table.length

    @property
    def place(self) -> str:
        return self.table.sheet.table.place

    def offsets_at(self, instants: Array) -> Array | None:
        clock, zone = self.table.sheet.clock, self.table.sheet.source.time_zone
        if self.offsets is None or clock is None:
            return None
        if zone:
            return zones.offsets_at(instants, zone)
        return self.offsets[np.maximum(np.searchsorted(clock.starts, instants, "right") - 1, 0)]

    def stamp(self, instant: float) -> str:
        instants = np.array([instant])
        return zones.as_datetimes(instants, self.offsets_at(instants))[0].isoformat(" ", "minutes")

    def span(self) -> str:
        if self.start is None:
            return f"{self.table.length:,} rows"
        return f"{self.stamp(self.start)} to {self.stamp(self.end - self.step)}"


class Join:
    """The periods that all tables share. `step` is that of the case, if it gives one."""

    def __init__(self, tables: Sequence[Mended], step: float | None) -> None:
        self.step = _common_step(tables, step)
        self.tracks = [_track(table, self.step) for table in tables]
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
    def time(self) -> list[datetime] | None:
        if not self._dated:
            return None
        instants = self.start + self.step * np.arange(self.periods)
        return zones.as_datetimes(instants, self._local().offsets_at(instants))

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
        origins = [_zone_from(track) for track in self._dated]
        offsets = {x for track in self._dated if track.offsets is not None for x in np.unique(track.offsets)}
        plain = [track for track in self._dated if track.offsets is None]
        for track, origin in zip(self._dated, origins, strict=True):
            if track.offsets is None or track.start is None:
                continue
            is_steady_local = origin == "columns" and not np.ptp(track.offsets)
            if is_steady_local if plain else "cells" not in origins and len(offsets) == 1:
                track.start, track.offsets = track.start + track.offsets[0], None
            elif plain:
                advice = plain[0].table.sheet.table.setting(time_zone=_zone_like(track))
                raise CaseError(
                    f"{plain[0].place}: its times have no zone, and those of {track.place} have one; "
                    f"name its zone, as in {advice} if the two are the same"
                )

    def _first_period(self) -> float:
        """Periods begin where those of a table that is not resampled do, or else count from midnight."""
        if not self._dated:
            return 0.0
        latest = max(track.start or 0 for track in self._dated)
        fixed = [track for track in self._dated if not track.table.sheet.source.resample]
        offsets = self._local().offsets_at(np.array([latest]))
        offset = 0.0 if offsets is None else offsets[0]
        origin = (fixed[0].start or 0) if fixed else (latest + offset) // DAY * DAY - offset
        for track in fixed:
            if lag := ((track.start or 0) - origin) % self.step:
                # The table that is off the hour is the one to move.
                odd = fixed[0] if (origin + offset) % self.step else track
                advice = odd.table.sheet.table.setting(resample=True)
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


def _common_step(tables: Sequence[Mended], given: float | None) -> float:
    sheets = [table.sheet for table in tables]
    for sheet in sheets:
        if sheet.source.resample and not sheet.step and len(sheet.table.rows) > len(sheet.groups):
            raise CaseError(f"{sheet.table.place}: resample: needs times in the table, to show its own step")
    fixed = [sheet for sheet in sheets if sheet.step and not sheet.source.resample]
    step = given or max((sheet.step for sheet in fixed or sheets if sheet.step), default=HOUR)
    if odd := [sheet for sheet in fixed if not isclose(sheet.step or 0, step)]:
        apart = f"the times in {odd[0].table.place} are {(odd[0].step or 0) / MINUTE:g} minutes apart"
        advice = (
            f"to average or hold them, use {odd[0].table.setting_for([s.source for s in odd], resample=True)}"
        )
        if given:
            raise CaseError(f"step_minutes: is {given / MINUTE:g}, but {apart}; {advice}")
        raise CaseError(f"{apart}, and those of another table {step / MINUTE:g}; {advice}")
    return fixed[0].step or step if fixed else step


def _track(table: Mended, step: float) -> Track:
    clock = table.sheet.clock
    if clock and clock.dated:
        own = table.sheet.step or step
        return Track(table, own, float(clock.starts[0]) + own * table.first, clock.offsets)
    return Track(table, table.sheet.step or step, None, None)


def _zone_from(track: Track) -> str | None:
    sheet = track.table.sheet
    if track.offsets is None or sheet.clock is None:
        return None
    return "cells" if sheet.source.time_zone else sheet.clock.stamps.zone_from


def _zone_like(track: Track) -> str:
    """The name of a zone with this table's offsets."""
    sheet = track.table.sheet
    assert sheet.clock is not None and track.offsets is not None
    hours = round(track.offsets[0] / HOUR)
    steady = f"Etc/GMT{-hours:+}" if hours else "UTC"
    fits = (
        z
        for z in (steady, *zones.EXAMPLES)
        if (zones.offsets_at(sheet.clock.starts, z) == track.offsets).all()
    )
    return sheet.source.time_zone or next(fits, steady)
