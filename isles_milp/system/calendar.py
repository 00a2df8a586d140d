"""A case's events, written into the series of its entries."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from isles_milp.errors import CaseError
from isles_milp.system.event_targets import Target, Targets, label, name_of, units_of
from isles_milp.system.events import Event, cut
from isles_milp.system.record import Record
from isles_milp.system.series import Placed
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, SeriesValue

_Case = TypeVar("_Case", bound=Record)


class EventChange(NamedTuple):
    """One key of one event. `number` is the event's place in the calendar."""

    number: int
    target: Target
    key: str
    value: SeriesValue
    periods: range


class Calendar:
    """`keys` and `time` are those of the case without its events."""

    def __init__(self, events: Sequence[Event], keys: Mapping[str, object], time: Timeline) -> None:
        self.events, self.keys, self.time, self.targets = events, keys, time, Targets(keys)

    def problems(self) -> Iterator[str]:
        for number, event in enumerate(self.events):
            yield from (label(number, event.asset) + text for text in self.targets.problems(event, self.time))

    @cached_property
    def changes(self) -> list[EventChange]:
        """Every event's changes in the calendar's order, also those outside the horizon."""
        return [
            EventChange(number, target, key, value, periods)
            for number, event in enumerate(self.events)
            for periods in [event.periods(self.time)]
            for key, value in event.sets.items()
            for target in self.targets.having(event.asset, key)
        ]

    def current(self) -> list[tuple[int, Event, range]]:
        """The events within the horizon, each with its place in the calendar and its periods."""
        spans = ((number, event, event.periods(self.time)) for number, event in enumerate(self.events))
        return [one for one in spans if one[2]]

    def series(self) -> Iterator[Placed]:
        for number, target, key, value, _ in self.changes:
            yield Placed(label(number, self.events[number].asset) + key, value, target.entry, key)

    def by_unit(self, periods: range) -> list[dict[str, object]]:
        """The events for a case of these periods, in which every unit is an entry of its own."""
        events: dict[tuple[int, str], dict[str, object]] = {}
        for number, target, key, value, span in self.changes:
            first, last = max(span.start, periods.start), min(span.stop, periods.stop)
            for unit in target.units if first < last else ():
                begins, ends = ((t - periods.start) * self.time.dt for t in (first, last))
                event = events.setdefault((number, unit), {"asset": unit, "from": begins, "to": ends})
                event.update(cut({key: value}, periods))
        return list(events.values())

    def applied_to(self, case: _Case) -> _Case:
        """If that makes a faulty case, the error names an event with which the fault comes in."""

        def attempt(count: int) -> _Case | CaseError:
            try:
                return case.replace(**self._settled_keys(count))
            except CaseError as error:
                return error

        if not isinstance(settled := attempt(len(self.events)), CaseError):
            return settled
        k = bisect_left(range(1, len(self.events)), True, key=lambda n: isinstance(attempt(n), CaseError))
        faults = str(attempt(k + 1)).splitlines()
        raise CaseError(*(f"{label(k, self.events[k].asset)}with it, {fault}" for fault in faults))

    def _settled_keys(self, count: int) -> dict[str, object]:
        """The keys of the case that its first `count` events change.

        An entry stays whole if its units fare alike. Otherwise each becomes an entry under the name that it
        has in a schedule, and those that are still alike are grouped as any equal entries are.
        """
        of_unit: dict[tuple[str, str], list[EventChange]] = defaultdict(list)
        for change in self.changes:
            for unit in change.target.units if change.periods and change.number < count else ():
                of_unit[change.target.section, unit].append(change)
        writer, keys = _EventWriter(self.time), dict[str, object]()
        for section in dict.fromkeys(section for section, _ in of_unit):
            entries, settled = self.targets.lists[section], list[Record]()
            assert isinstance(entries, tuple)
            for entry in entries:
                units = units_of(entry)
                new = [writer.series(unit, of_unit.get((section, name_of(unit)), [])) for unit in units]
                is_whole = all(own == new[0] for own in new)
                pairs = [(entry, new[0])] if is_whole else zip(units, new, strict=True)
                settled += [record.replace(**own) if own else record for record, own in pairs]
            outer, _, inner = section.partition(".")
            rule = self.keys[outer]
            keys[outer] = rule.replace(**{inner: settled}) if isinstance(rule, Record) else settled
        if writer.columns and (scenarios := self.time.scenarios):
            columns = {name: rows.tolist() for name, rows in writer.columns.items()}
            keys["scenarios"] = scenarios.replace(columns={**scenarios.columns, **columns})
        return keys


class _EventWriter:
    """Gives each series its plainest form, so that equal ones compare equal."""

    def __init__(self, time: Timeline) -> None:
        self.time = time
        self.columns: dict[str, Array] = {}  # new ones, for series that differ between scenarios

    def series(self, unit: Record, changes: Sequence[EventChange]) -> dict[str, SeriesValue]:
        """The unit's series that these changes alter."""
        new = {}
        for key in dict.fromkeys(change.key for change in changes):
            before = self.time.by_scenario(_outside_events(unit, key))
            values = before.copy()
            for change in (change for change in changes if change.key == key):
                span = slice(change.periods.start, change.periods.stop)
                values[:, span] = self.time.by_scenario(change.value)[:, span]
            if np.isnan(values).any():
                raise CaseError(f"{name_of(unit)!r} has no {key} outside its events; give the entry one")
            if (values != before).any():
                new[key] = self._plainest(values, f"{name_of(unit)} {key}")
        return new

    def _plainest(self, values: Array, name: str) -> SeriesValue:
        if (values == values[0]).all():
            return float(values[0, 0]) if (values == values[0, 0]).all() else tuple(values[0].tolist())
        if same := [other for other, rows in self.columns.items() if (rows == values).all()]:
            return same[0]
        while name in self.columns or self.time.has_column(name):
            name += "'"
        self.columns[name] = values
        return name


def _outside_events(unit: Record, key: str) -> SeriesValue:
    if (own := getattr(unit, key)) is not None:
        return own
    meant = unit.when_unset.get(key, np.nan)
    return getattr(unit, meant) if isinstance(meant, str) else meant
