"""A case's events, applied afresh: period by period, the last event that covers it wins."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import accumulate

import numpy as np

from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.events import Event
from isles_milp.system.record import Record, list_key
from isles_milp.system.values import Mask

_ROUNDING = 1e-6  # of a period


def with_events_applied(case: Case) -> Case:
    """The case with no events, in which each unit that one names is an entry with series of its own."""
    if not case.events:
        return case
    plain = Case(**{key: getattr(case, key) for key in case.model_fields_set - {"events"}})
    series = _EventSeries(plain, case.events)
    changed: dict[str, object] = {}
    for section in plain.model_fields_set:
        entries = getattr(plain, section)
        if isinstance(entries, tuple) and entries and hasattr(entries[0], "name"):
            changed[section] = [record for entry in entries for record in series.applied(entry)]
        elif key := list_key(entries):
            applied = [series.applied(one)[0] for one in getattr(entries, key)]
            changed[section] = entries.replace(**{key: applied})
    if plain.scenarios:
        changed["scenarios"] = plain.scenarios.replace(columns={**plain.scenarios.columns, **series.columns})
    return plain.replace(**changed)


class _EventSeries:
    def __init__(self, case: Case, events: Sequence[Event]) -> None:
        self.case = case
        self.columns: dict[str, list[list[float]]] = {}  # of series that differ between scenarios
        self.by_name: dict[str, list[tuple[int, Event, Mask]]] = {}
        self._walls = [time.replace(tzinfo=None) for time in case.time or ()]
        self._latest_walls = list(accumulate(self._walls, max))
        for k, event in enumerate(events):
            if (touched := self._touched(*(getattr(event, end) for end in ("from", "to")))).any():
                self.by_name.setdefault(event.asset, []).append((k, event, touched))

    def applied(self, entry: Record) -> list[Record]:
        units = entry.units() if isinstance(entry, Asset) else (entry,)
        keys = [self._keys(unit, {vars(entry)["name"], vars(unit)["name"]}) for unit in units]
        return [unit.replace(**own) for unit, own in zip(units, keys, strict=True)] if any(keys) else [entry]

    def _keys(self, unit: Record, names: set[str]) -> dict[str, object]:
        latest_first = sorted((one for name in names for one in self.by_name.get(name, ())), reverse=True)
        keys: dict[str, object] = {}
        for key in unit.series_keys():
            if not (setting := [(event, touched) for _, event, touched in latest_first if key in event.sets]):
                continue
            if (own := getattr(unit, key)) is None:
                meant = unit.when_unset.get(key, np.nan)
                own = getattr(unit, meant) if isinstance(meant, str) else meant
            where = [touched[None] for _, touched in setting]
            values = [self.case.by_scenario(event.sets[key]) for event, _ in setting]
            rows = np.select(where, values, usual := self.case.by_scenario(own)).tolist()
            if any(row != rows[0] for row in rows):
                keys[key] = column = repr(rows)  # equal series share a name, which no other has
                self.columns[column] = rows
            elif rows != usual.tolist():
                keys[key] = rows[0]
        return keys

    def _touched(self, begins: datetime | float | None, ends: datetime | float | None) -> Mask:
        starts = np.arange(self.case.periods)
        first = -np.inf if begins is None else self._in_periods(begins)
        last = np.inf if ends is None else self._in_periods(ends)
        return (starts + 1 > first + _ROUNDING) & (starts < last - _ROUNDING)

    def _in_periods(self, when: datetime | float) -> float:
        if not isinstance(when, datetime):
            return when / self.case.dt
        times, step = self.case.time, timedelta(hours=self.case.dt)
        assert times
        if when.tzinfo or not times[0].tzinfo:
            return (when - times[0]) / step
        # On the case's own clock, which may skip this time or show it twice: the first period to pass it.
        t = bisect_right(self._latest_walls, when - step)
        return t + max((when - self._walls[t]) / step, 0) if t < len(times) else t
