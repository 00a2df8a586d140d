"""What a sweep does to a case's events and buses, so that they follow the keys that it changes."""

from collections.abc import Iterator, Mapping

from isles_milp.studies.sweeps.keys import value_at
from isles_milp.system.case import Case
from isles_milp.system.edits import KeyPath
from isles_milp.system.event_targets import name_of, units_of
from isles_milp.system.values import Summed


def with_its_followers(case: Case, place: KeyPath) -> list[KeyPath]:
    """This key, and the events or buses that also set it, so that a factor holds in all its periods."""
    if place == ("load",):
        return _with_its_buses(case)
    if not case.events or len(place) != 3 or place[0] == "events":
        return [place]
    entry = value_at(case, place[:2])
    events: list[KeyPath] = [
        ("events", number, key)
        for number, target, key, value, _ in case.calendar.changes
        if target.section == place[0] and target.entry == entry and key == place[2]
        if not isinstance(value, bool)
    ]
    return [place, *events]


def _with_its_buses(case: Case) -> list[KeyPath]:
    """A factor on the whole load holds for the buses' own loads too."""
    buses = case.network.buses if case.network else ()
    own = [("network", "buses", k, "load") for k, bus in enumerate(buses) if bus.load is not None]
    return [*own] if isinstance(case.load, Summed) else [("load",), *own]


def after_counts(case: Case, changes: Mapping[KeyPath, object]) -> Iterator[tuple[KeyPath, object]]:
    """Edits that drop the events of units that a lower `count` removes, and rename that of a lone unit."""
    counts = {
        name_of(value_at(case, place[:2])): count
        for place, count in changes.items()
        if place[2:] == ("count",) and isinstance(count, int)
    }
    for number, target, *_ in case.calendar.changes if counts and case.events else ():
        name = name_of(target.entry)
        if name in counts and "count" in type(target.entry).model_fields:
            first = list(map(name_of, units_of(target.entry))).index(target.units[0])
            if first >= counts[name]:
                yield ("events", number), None
            elif counts[name] == 1:
                yield ("events", number, "asset"), name
