"""What an event may name, and whether it suits what it names."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from isles_milp.errors import CaseError, did_you_mean
from isles_milp.system.asset import Asset
from isles_milp.system.events import ENDS, OWN_KEYS, Event
from isles_milp.system.record import Record, list_key
from isles_milp.system.registry import Unknown
from isles_milp.system.series import Placed, value_problems
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import SeriesValue, column_of
from isles_milp.system.wording import constant_hint, key_hint, shown_time


class Target(NamedTuple):
    """An entry of a section, and which of its units are meant."""

    section: str
    entry: Record
    units: tuple[str, ...]


def name_of(record: Record) -> str:
    return str(vars(record).get("name", ""))


def units_of(entry: Record) -> tuple[Record, ...]:
    return entry.units() if isinstance(entry, Asset) else (entry,)


def label(number: int, asset: object) -> str:
    """How a message begins. `number` counts from 0."""
    return f"events entry {number + 1} ({asset}): "


class Targets:
    """The named entries in the lists among a case's keys, and their units. A fuel may share a unit's name."""

    def __init__(self, keys: Mapping[str, object]) -> None:
        self.by_name: dict[str, list[Target]] = defaultdict(list)
        within = {
            f"{name}.{key}": getattr(rule, key) for name, rule in keys.items() if (key := list_key(rule))
        }
        self.lists = {**keys, **within}
        for section, entries in self.lists.items():
            for entry in entries if isinstance(entries, list | tuple) else ():
                if not isinstance(entry, Record) or not name_of(entry):
                    break
                names = tuple(map(name_of, units_of(entry)))
                for name, meant in ({unit: (unit,) for unit in names} | {name_of(entry): names}).items():
                    self.by_name[name].append(Target(section, entry, meant))

    def having(self, name: str, key: str) -> list[Target]:
        return [target for target in self.by_name.get(name, ()) if key in target.entry.series_keys()]

    def problems(self, event: Event, time: Timeline) -> Iterator[str]:
        yield from _span_problems(event, time)
        if not (named := self.by_name.get(event.asset)):
            hint = did_you_mean(event.asset, self.by_name)
            yield f"asset: the case has no asset, unit or fuel {event.asset!r}{hint}"
            return
        if any(isinstance(target.entry, Unknown) for target in named):
            return  # only its plug-in knows its keys
        for entry in (target.entry for target in named if name_of(target.entry) != event.asset):
            if getattr(getattr(entry, "count", None), "is_open", False):
                yield f"asset: the count of {name_of(entry)!r} is open, so an event has to name all its units"
        known = [key for target in named for key in target.entry.series_keys()]
        if not event.sets:
            yield f"sets nothing; {_series_hint(event.asset, known)}"
        for key, value in event.sets.items():
            if len(found := self.having(event.asset, key)) > 1:
                yield f"{key}: could be that of {' or of '.join(one.section for one in found)}; rename one"
            elif found:
                yield from _value_problems(found[0].entry, key, value, time)
            elif any(key in type(target.entry).model_fields for target in named):
                yield f"{key}: is no series, so it cannot change in time; {_series_hint(event.asset, known)}"
            else:
                yield f"{key}: unknown key{key_hint(key, [*OWN_KEYS, *known])}"


def _series_hint(name: str, keys: Sequence[str]) -> str:
    return f"the series of {name!r} are {', '.join(keys)}" if keys else f"{name!r} has no series"


def _span_problems(event: Event, time: Timeline) -> Iterator[str]:
    try:
        begins, ends = event.hours(time)
    except CaseError as error:
        yield from error.problems
        return
    if ends <= begins:
        first, last = (shown_time(getattr(event, key)) for key in ENDS)
        if ends < begins:
            yield f"to: the event ends ({last}) before it begins ({first})"
        else:
            yield f"to: should be later than from ({first}), and is itself not included"


def _value_problems(entry: Record, key: str, value: SeriesValue, time: Timeline) -> Iterator[str]:
    one, column = Placed(key, value, entry, key), column_of(value)
    # No power available is an outage, whatever the kind. But true does not say how much.
    if isinstance(value, bool) and one.quantity != "switch" and (value or key != "available"):
        yield f"{key}: should be a number, not {str(value).lower()}"
        return
    if isinstance(value, tuple) and len(value) != len(time.periods):
        yield f"{key}: a list needs a value for each of the {len(time.periods)} periods, not {len(value)}"
        return
    try:
        for problem in value_problems(one, time):
            yield problem.rpartition(" (period ")[0] if isinstance(value, float) else problem
    except CaseError:
        yield f"{key}: there is no column {column!r} in profiles or scenarios{constant_hint(str(column))}"
