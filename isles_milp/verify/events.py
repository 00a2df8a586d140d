"""A case's events, applied afresh: period by period, the last event that touches it has the word."""

from datetime import datetime, timedelta

import numpy as np

from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.events import Event
from isles_milp.system.record import Record
from isles_milp.system.values import Array, Mask

_ROUNDING = 1e-6  # of a period


def with_events_applied(case: Case) -> Case:
    """The case with no events, in which each unit that one names is an entry with series of its own."""
    if not case.events:
        return case
    plain = Case(**{key: getattr(case, key) for key in case.model_fields_set - {"events"}})
    latest_first: dict[str, list[tuple[int, Event, Mask]]] = {}
    for k, event in enumerate(reversed(case.events)):
        if (touched := _touched(event, plain)).any():
            latest_first.setdefault(event.asset, []).append((k, event, touched))
    changed: dict[str, object] = {}
    columns = dict[str, object](plain.scenarios.columns if plain.scenarios else {})

    def applied(entry: Record) -> list[Record]:
        units = entry.units() if isinstance(entry, Asset) else (entry,)
        names = [{vars(entry)["name"], vars(unit)["name"]} for unit in units]
        if not any(name in latest_first for own in names for name in own):
            return [entry]
        records = []
        for unit, own in zip(units, names, strict=True):
            events = sorted(one for name in own for one in latest_first.get(name, ()))
            keys: dict[str, object] = {}
            for key in unit.series_keys():
                if setting := [(event, touched) for _, event, touched in events if key in event.sets]:
                    rows = _values(plain, unit, key, setting).tolist()
                    keys[key] = rows[0]
                    if any(row != rows[0] for row in rows):
                        keys[key] = column = repr(rows)  # equal series share a name, which no other has
                        columns[column] = rows
            records.append(unit.replace(**keys))
        return records

    for section in plain.model_fields_set:
        entries = getattr(plain, section)
        if isinstance(entries, tuple) and entries and isinstance(entries[0], Record):
            changed[section] = [
                record
                for entry in entries
                for record in (applied(entry) if hasattr(entry, "name") else [entry])
            ]
    if plain.scenarios:
        changed["scenarios"] = plain.scenarios.replace(columns=columns)
    return plain.replace(**changed)


def _values(case: Case, unit: Record, key: str, latest_first: list[tuple[Event, Mask]]) -> Array:
    own = getattr(unit, key)
    if own is None:
        meant = unit.when_unset.get(key, np.nan)
        own = getattr(unit, meant) if isinstance(meant, str) else meant
    where = [touched[None] for _, touched in latest_first]
    values = [case.by_scenario(event.sets[key]) for event, _ in latest_first]
    return np.select(where, values, case.by_scenario(own))


def _touched(event: Event, case: Case) -> Mask:
    starts = np.arange(case.periods)
    touched = np.ones(case.periods, dtype=bool)
    if (begins := getattr(event, "from")) is not None:
        touched &= starts + 1 > _in_periods(begins, case) + _ROUNDING
    if (ends := getattr(event, "to")) is not None:  # noqa: B009
        touched &= starts < _in_periods(ends, case) - _ROUNDING
    return touched


def _in_periods(when: datetime | float, case: Case) -> float:
    if not isinstance(when, datetime):
        return when / case.dt
    times, step = case.time, timedelta(hours=case.dt)
    assert times
    if when.tzinfo or not times[0].tzinfo:
        return (when - times[0]) / step
    # On the case's own clock, which may skip this time or show it twice.
    for t, time in enumerate(times):
        if (share := (when - time.replace(tzinfo=None)) / step) < 1:
            return t + max(share, 0)
    return len(times)
