"""Put a case together from its file's keys and its tables, carrying on past faults so as to find them all."""

from collections.abc import Iterator, Mapping
from typing import Any

from isles_milp.blocks.fuel.data import Fuel
from isles_milp.blocks.network.data import Bus, Line, Network
from isles_milp.blocks.reserve.data import Reserve
from isles_milp.blocks.reserve.keys import Product
from isles_milp.errors import CaseError
from isles_milp.readers import limits
from isles_milp.readers.asset_tables import read_entries
from isles_milp.readers.conversion import CaseUnits
from isles_milp.readers.event_tables import read_events
from isles_milp.readers.picking import read_picked
from isles_milp.readers.places import Places
from isles_milp.readers.problems import Problems
from isles_milp.readers.series_sections import SeriesSections
from isles_milp.readers.source import EventSource, NetworkSource, TableSource, names_a_file, source_of
from isles_milp.readers.text import beside
from isles_milp.readers.uses import Uses
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.event_targets import Targets, label, name_of
from isles_milp.system.events import Span
from isles_milp.system.hooks import columns_named
from isles_milp.system.horizon import Horizon
from isles_milp.system.record import UNREADABLE, Record
from isles_milp.system.registry import asset_kinds, kinds

_Lists = Mapping[str, type[Record]]  # the record of each list's entries
GRID_KINDS: _Lists = {"buses": Bus, "lines": Line}
_WITHIN = {"buses": "network: ", "lines": "network: ", "products": "reserve: "}


class Assembly:
    def __init__(self, keys: dict[str, Any], places: Places, problems: Problems) -> None:
        Case.prepare()
        self._keys, self._places, self._problems = keys, places, problems
        self._folder = places.path.parent
        self._asset_places: dict[str, str] = {}  # by name
        self._units = CaseUnits(str(keys.get("currency") or ""))
        self._uses = Uses(self._units)
        self.series = SeriesSections(self._uses, places, problems)

    def case(self) -> Case:
        # A heading with nothing under it is what remains when its lines are commented out.
        standing = (kind for kind in kinds() if getattr(kind.keys, "is_standing", False) or kind.only_key)
        headings = {"events", "solve", *(kind.section for kind in (*asset_kinds(), *standing))}
        keys = {key: value for key, value in self._keys.items() if value is not None or key not in headings}
        keys.setdefault("name", self._places.path.stem.encode(errors="replace").decode())
        self._uses.add_keys(Case, keys, "")
        horizon = Horizon()
        with self._problems.gather(), self._places.placing():
            horizon = Horizon.of(keys.pop("horizon", None))
        lists = {kind.section: kind.entry for kind in kinds() if kind.is_rule and kind.entry}
        keys |= self._whole_lists(lists, keys)
        for kind in asset_kinds():  # after the fuels, whose units theirs may depend on
            if kind.section in keys:
                keys[kind.section] = self._records(kind.section, kind.keys, keys[kind.section])
        if names_a_file(network := keys.get("network")):
            keys["network"] = self._matpower(network)
        elif isinstance(network, dict):
            keys["network"] = self._rule("network", Network, network, GRID_KINDS)
        if isinstance(reserve := keys.get("reserve"), dict) and "products" in reserve:
            reserve = reserve | {"products": []} if reserve["products"] is None else reserve
            keys["reserve"] = self._rule("reserve", Reserve, reserve, {"products": Product})
        if "events" in keys:
            keys["events"] = self._events(keys)
        for section in lists:
            for entry in entries if isinstance(entries := keys.get(section), list) else ():
                for name, record, key in columns_named(entry):
                    if name not in self._uses:
                        self._uses.add(name, f"{section} {name_of(entry)!r}: rule", record, key)
        keys |= self.series.read(keys, horizon)
        with self._problems.gather(), self._places.placing():
            case = Case(**keys)
            if horizon != Horizon():
                case = case.replace(horizon={"from": horizon.start, "to": horizon.end})
        self._problems.refuse()
        return case

    def _rule(self, section: str, kind: type[Record], keys: dict[str, Any], lists: _Lists) -> object:
        """A rule with `lists` among its keys, each of which may be a table."""
        keys = keys | self._whole_lists(lists, keys)
        with self._problems.gather(), self._places.placing(f"{section}: "):
            return kind(**keys)
        return UNREADABLE

    def _matpower(self, value: object) -> object:
        from isles_milp.readers.matpower import read_matpower

        with self._problems.gather():
            with self._places.placing("network: "):
                source = source_of(NetworkSource, value)
                if (path := beside(self._folder, source.file)).suffix.lower() != ".m":
                    raise CaseError("should be a MATPOWER .m file, or have buses and lines")
            network = read_matpower(path)
            return network.replace(enforce=source.enforce) if source.enforce != "none" else network
        return UNREADABLE

    def _events(self, keys: Mapping[str, object]) -> list[dict[str, object]]:
        """The events, or none if an entry is faulty, since an event for it would seem to name nothing."""
        value, targets, rows = keys["events"], Targets(keys), []
        with self._problems.gather():
            if names_a_file(value):
                with self._places.placing("events: "):
                    source = source_of(EventSource, value)
                rows = read_events(self._folder, source, self._problems, self._units, targets)
            else:
                rows = list(self._entries("events", Span, value))
        for k, (place, event) in enumerate(rows):
            start = label(k, event.get("asset"))
            self._places.add(start, place, event)
            self._places.add(f"events entry {k + 1}: ", place, event)
            for key in event:
                for _, entry, _ in targets.having(str(event.get("asset")), key):
                    self._uses.add_keys(type(entry), {key: event[key]}, start, entry.given_keys())
        return [] if self._problems else [event for _, event in rows]

    def _whole_lists(self, lists: _Lists, keys: Mapping[str, object]) -> dict[str, object]:
        """The records of each list in `keys`, or none, since a missing one would bring false errors."""
        found = {}
        for section in [section for section in lists if section in keys]:
            before = len(self._problems)
            records = self._records(section, lists[section], keys[section])
            is_whole = len(self._problems) == before and not self._problems.full
            found[section] = records if is_whole else UNREADABLE
        return found

    def _records(self, section: str, kind: type[Record], value: object) -> list[Record]:
        """The sound entries of a list or table."""
        records = []
        with self._problems.gather():
            for place, keys in self._entries(section, kind, value):
                if self._problems.full:
                    break
                if not self._admit(section, kind, place, keys):
                    continue
                try:
                    records.append(kind(**keys))
                except CaseError as error:
                    named = f"{str(keys.get('name'))!r}: "
                    for problem in error.problems:
                        line = self._places.line(keys, problem.removeprefix(named))
                        joint = " " if problem.startswith(named) else ": "
                        self._problems.append(f"{line or place}: {section}{joint}{problem}")
        return records

    def _entries(
        self, section: str, kind: type[Record], value: object
    ) -> Iterator[tuple[str, dict[str, object]]]:
        """The place and the keys of each entry of a list or table."""
        start = _WITHIN.get(section, "") + section
        place = self._places.of(start)
        text_key = getattr(kind, "text_key", None)  # the key of an entry that is only text
        if text_key and isinstance(value, str) and set(value) & set("<>=≤≥"):
            value = [value]
        if names_a_file(value):
            with self._places.placing(f"{start}: "):
                source = source_of(TableSource, value)
            telling = kind.model_fields if kind is Bus else kind.required_keys()  # any asset may have a bus
            table = read_picked(self._folder, source, section, kind.model_fields, telling)
            if section in GRID_KINDS:
                self._places.add(start, table.place)
            yield from read_entries(table, kind, self._problems, self._units)
            return
        if not isinstance(value, list):
            fault = "should be a list, each entry after a dash, or a table's file name"
            raise CaseError(f"{place}: {section}: {fault}")
        if len(value) > limits.ENTRIES:
            raise CaseError(f"{place}: {section}: has more than the limit of {limits.ENTRIES:,} entries")
        for k, keys in enumerate(value, 1):
            if text_key and isinstance(keys, str | int | float):
                keys = {text_key: str(keys)}
            if not isinstance(keys, dict):
                example = ", ".join(f"{key}: …" for key in kind.required_keys()[:3])
                self._problems.append(f"{place}: {section}: entry {k} should be keys, as in {{{example}}}")
                continue
            if kind is Fuel:
                self._units.add_fuel(keys)
            yield self._places.line(keys, next(iter(keys), "")) or place, keys

    def _admit(self, section: str, kind: type[Record], place: str, keys: dict[str, object]) -> bool:
        """Note an entry's place and the columns that it uses. False for an asset whose name is taken."""
        if section in GRID_KINDS:
            self._uses.add_keys(kind, keys, f"network: {section} {keys.get('bus')!r}: ")
            return True
        name = keys.get("name", keys.get(getattr(kind, "text_key", "name")))
        start = _WITHIN.get(section, "") + section + (f" {name!r}: " if isinstance(name, str) else ": ")
        self._uses.add_keys(kind, keys, start)
        if not isinstance(name, str):
            return True
        if issubclass(kind, Asset):
            if other := self._asset_places.get(name):
                fault = f"name: should be unique over all assets, but is also used at {other}"
                self._problems.append(f"{place}: {start}{fault}")
                return False
            self._asset_places[name] = place
        self._places.add(start, place, keys)
        return True
