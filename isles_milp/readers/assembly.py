"""Put a case together from its file's keys and its tables, carrying on past faults so as to find them all."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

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
from isles_milp.readers.problems import MOST_LISTED, Problems
from isles_milp.readers.series_columns import SeriesKey, Use, add_use
from isles_milp.readers.series_files import open_table, read_tables, share_out
from isles_milp.readers.source import EventSource, NetworkSource, SeriesSource, TableSource
from isles_milp.readers.tables import Table
from isles_milp.readers.text import beside
from isles_milp.readers.yaml_values import Keys
from isles_milp.system.case import Case
from isles_milp.system.event_targets import Targets, label, name_of
from isles_milp.system.events import Span
from isles_milp.system.hooks import columns_named
from isles_milp.system.horizon import Horizon
from isles_milp.system.limits import LARGEST
from isles_milp.system.record import UNREADABLE, Record
from isles_milp.system.registry import asset_kinds, kinds
from isles_milp.system.values import quantity_of

GRID_KINDS: dict[str, type[Record]] = {"buses": Bus, "lines": Line}
_SERIES_SECTIONS = ("profiles", "scenarios")
_Kind = TypeVar("_Kind", bound=Record)


class Assembly:
    def __init__(self, path: Path, keys: dict[str, Any], problems: Problems) -> None:
        self._path, self._keys, self._problems = path, keys, problems
        self._places: dict[
            str, tuple[str, object]
        ] = {}  # of what a message may begin with, and the keys there
        Case.prepare()
        self._assets = {kind.section: kind.keys for kind in asset_kinds()}
        self._lists = {kind.section: kind.entry for kind in kinds() if kind.is_rule and kind.entry}
        self._names: dict[str, str] = {}
        self._uses: dict[str, Use] = {}  # of the columns that series name
        self._units = CaseUnits(str(keys.get("currency") or ""))
        self.account: list[str] = []  # of what was understood of the tables of series

    def case(self) -> Case:
        # A heading with nothing under it is what remains when its lines are commented out.
        headings = (
            *self._assets,
            *(kind.section for kind in kinds() if getattr(kind.keys, "is_standing", False) or kind.only_key),
            "events",
            "solve",
        )
        keys = {key: value for key, value in self._keys.items() if value is not None or key not in headings}
        keys.setdefault("name", self._path.stem.encode(errors="replace").decode())
        self._note_columns(Case, keys, "")
        horizon = Horizon()
        try:
            horizon = Horizon.of(keys.pop("horizon", None))
        except CaseError as error:
            self._problems += map(self.placed, error.problems)
        for section in [section for section in self._lists if section in keys]:
            records, whole = self._records(section, self._lists[section], keys[section])
            keys[section] = records if whole else UNREADABLE
        # After the fuels, whose units theirs may depend on.
        for section in [section for section in self._assets if section in keys]:
            keys[section] = self._records(section, self._assets[section], keys[section])[0]
        if keys.get("network") is not None:
            keys["network"] = self._network(keys["network"])
        if isinstance(reserve := keys.get("reserve"), dict) and "products" in reserve:
            keys["reserve"] = self._reserve(reserve)
        if "events" in keys:
            keys["events"] = self._events(keys)
        for section in self._lists:
            for entry in entries if isinstance(entries := keys.get(section), list) else ():
                for name, kind, key in (one for one in columns_named(entry) if one[0] not in self._uses):
                    place = f"{section} {name_of(entry)!r}: rule"
                    add_use(self._uses, name, SeriesKey(self._units, kind, key, {}), place)
        keys |= self._series_tables(keys, horizon)
        try:
            case = Case(**keys)
            if horizon != Horizon():
                case = case.replace(horizon={"from": horizon.start, "to": horizon.end})
        except CaseError as error:
            self._problems += map(self.placed, error.problems[: MOST_LISTED + 1])
        self._problems.refuse()
        return case

    @property
    def has_matpower_file(self) -> bool:
        return _names_a_file(self._keys.get("network"))

    def placed(self, message: str) -> str:
        """A message about the case, behind the file and the row or line that it concerns."""
        for start, (place, keys) in self._places.items():
            if message.startswith(start):
                return f"{self._line(keys, message.removeprefix(start)) or place}: {message}"
        return f"{self._line(self._keys, message) or self._path}: {message}"

    def _line(self, keys: object, message: str) -> str | None:
        """The line of the key that a message begins with."""
        line = None
        for step in message.split(": "):
            key = step if isinstance(keys, Keys) and step in keys else step.partition(" ")[0]
            if not isinstance(keys, Keys) or key not in keys:
                break
            line, keys = keys.lines[key], keys[key]
        return f"{self._path}: line {line}" if line else None

    def _make(self, kind: type[_Kind], keys: dict[str, object], place: str, section: str) -> _Kind | None:
        try:
            return kind(**keys)
        except CaseError as error:
            named = f"{str(keys.get('name'))!r}: "
            for problem in error.problems:
                line = self._line(keys, problem.removeprefix(named))
                joint = " " if problem.startswith(named) else ": "
                self._problems.append(f"{line or place}: {section}{joint}{problem}")
        return None

    def _source(self, kind: type[_Kind], section: str, value: object) -> _Kind:
        keys = value if isinstance(value, dict) else {"file": value}
        try:
            return kind(**keys)
        except CaseError as error:
            outer = "network: " if section in GRID_KINDS else ""
            raise CaseError(
                *(self.placed(f"{outer}{section}: {fault}") for fault in error.problems)
            ) from None

    def _records(self, section: str, kind: type[Record], value: object) -> tuple[list[Record], bool]:
        """The sound entries of a list or table, and whether they are all that it has."""
        records, before = [], len(self._problems)
        with self._problems.gather():
            for place, keys in self._entries(section, kind, value):
                if self._problems.full:
                    break
                if section in GRID_KINDS:
                    self._note_columns(kind, keys, f"network: {section} {keys.get('bus')!r}: ")
                elif not self._admit(section, kind, place, keys):
                    continue
                if record := self._make(kind, keys, place, section):
                    records.append(record)
        return records, len(self._problems) == before and not self._problems.full

    def _entries(
        self, section: str, kind: type[Record], value: object
    ) -> Iterator[tuple[str, dict[str, object]]]:
        place = (
            self._line(self._keys, f"network: {section}" if section in GRID_KINDS else section) or self._path
        )
        text_key = getattr(kind, "text_key", None)  # the key of an entry that is only text
        if text_key and isinstance(value, str) and set(value) & set("<>=≤≥"):
            value = [value]
        if _names_a_file(value):
            source = self._source(TableSource, section, value)
            telling = kind.model_fields if kind is Bus else kind.required_keys()  # any asset may have a bus
            table = read_picked(self._path.parent, source, section, kind.model_fields, telling)
            if section in GRID_KINDS:
                self._places[f"network: {section}"] = table.place, None
            yield from read_entries(table, kind, self._problems, self._units)
        elif not isinstance(value, list):
            raise CaseError(
                f"{place}: {section}: should be a list, each entry after a dash, or a table's file name"
            )
        elif len(value) > limits.ENTRIES:
            raise CaseError(f"{place}: {section}: has more than the limit of {limits.ENTRIES:,} entries")
        else:
            for k, keys in enumerate(value, 1):
                if text_key and isinstance(keys, str | int | float):
                    keys = {text_key: str(keys)}
                if isinstance(keys, dict):
                    if kind is Fuel:
                        self._units.add_fuel(keys)
                    yield self._line(keys, next(iter(keys), "")) or str(place), keys
                else:
                    example = ", ".join(f"{key}: …" for key in kind.required_keys()[:3])
                    self._problems.append(
                        f"{place}: {section}: entry {k} should be keys, as in {{{example}}}"
                    )

    def _admit(self, section: str, kind: type[Record], place: str, keys: dict[str, object]) -> bool:
        """Note an asset's place and the columns that it uses, unless its name is taken."""
        name = keys.get("name", keys.get(getattr(kind, "text_key", "name")))
        self._note_columns(kind, keys, f"{section} {name!r}: " if isinstance(name, str) else f"{section}: ")
        if not isinstance(name, str):
            return True
        if section in self._assets and name in self._names:
            fault = f"name: should be unique over all assets, but is also used at {self._names[name]}"
            self._problems.append(f"{place}: {section} {name!r}: {fault}")
            return False
        if section in self._assets:
            self._names[name] = place
        self._places[f"{section} {name!r}: "] = place, keys
        return True

    def _note_columns(
        self, kind: type[Record], keys: Mapping[str, object], place: str, others: Mapping[str, object] = {}
    ) -> None:
        """Note the columns that a record's series name, and those of the records within it."""
        for key, value in keys.items():
            if (field := kind.model_fields.get(key)) is None:
                continue
            name = value.get("column") if isinstance(value, dict) else value
            if quantity_of(field) and isinstance(name, str):
                scale = value.get("scale") if isinstance(value, dict) else None
                add_use(
                    self._uses, name, SeriesKey(self._units, kind, key, others or keys, scale), place + key
                )
            elif isinstance(value, dict) and not _names_a_file(value):
                for inner in (field.annotation, *get_args(field.annotation)):
                    if isinstance(inner, type) and issubclass(inner, Record):
                        self._note_columns(inner, value, f"{place}{key}: ")

    def _events(self, keys: Mapping[str, object]) -> list[dict[str, object]]:
        """The events, or none if an entry is faulty, since an event for it would seem to name nothing."""
        value, targets, rows = keys["events"], Targets(keys), []
        with self._problems.gather():
            if _names_a_file(value):
                rows = read_events(
                    self._path.parent,
                    self._source(EventSource, "events", value),
                    self._problems,
                    self._units,
                    targets,
                )
            else:
                rows = list(self._entries("events", Span, value))
        for k, (place, event) in enumerate(rows):
            start = label(k, event.get("asset"))
            self._places[start] = self._places[f"events entry {k + 1}: "] = place, event
            for key in event:
                for target in targets.having(str(event.get("asset")), key):
                    self._note_columns(
                        type(target.entry), {key: event[key]}, start, target.entry.given_keys()
                    )
        return [] if self._problems else [event for _, event in rows]

    def _reserve(self, keys: dict[str, Any]) -> object:
        given = keys["products"]
        records, whole = self._records("products", Product, [] if given is None else given)
        keys = keys | {"products": records if whole else UNREADABLE}
        try:
            return Reserve(**keys)
        except CaseError as error:
            self._problems += (self.placed(f"reserve: {problem}") for problem in error.problems)
        return UNREADABLE

    def _network(self, value: object) -> object:
        with self._problems.gather():
            if _names_a_file(value):
                from isles_milp.readers.matpower import read_matpower

                source = self._source(NetworkSource, "network", value)
                path = beside(self._path.parent, source.file)
                if path.suffix.lower() != ".m":
                    raise CaseError(
                        self.placed("network: should be a MATPOWER .m file, or have buses and lines")
                    )
                network = read_matpower(path)
                return network.replace(enforce=source.enforce) if source.enforce != "none" else network
            if not isinstance(value, dict):
                return value
            keys = dict(value)
            for section in [section for section in GRID_KINDS if section in keys]:
                records, whole = self._records(section, GRID_KINDS[section], keys[section])
                keys[section] = records if whole else UNREADABLE
            try:
                return Network(**keys)
            except CaseError as error:
                self._problems += (self.placed(f"network: {problem}") for problem in error.problems)
        return UNREADABLE

    def _series_tables(self, keys: Mapping[str, object], horizon: Horizon) -> dict[str, object]:
        """The profiles and scenarios that lie in files, and the step if only they give it."""
        files = {section: _files_in(keys.get(section)) for section in _SERIES_SECTIONS}
        found: dict[str, object] = {section: UNREADABLE for section in files if files[section]}
        tables: list[Table] = []
        before = len(self._problems)
        for section in found:
            with self._problems.gather():
                tables += self._open(section, files[section], isinstance(keys[section], list))
        if not tables:
            return found
        inline = {name for section in files if section not in found for name in _inline(keys.get(section))}
        elsewhere = inline if len(self._problems) == before else None
        used = share_out(tables, self._uses, elsewhere, self._problems, self.placed)
        given = keys.get("step_minutes")
        step = given if isinstance(given, int | float) and 0.001 <= given <= LARGEST else None
        try:
            read = read_tables(tables, used, step, horizon)
        except CaseError as error:
            of_case = ("step_minutes: ", "horizon: ")
            self._problems += (
                self.placed(text) if text.startswith(of_case) else text for text in error.problems
            )
            return found
        self.account = read.account
        if len(self._problems) == before:
            found = {section: getattr(read, section) for section in found}
        return found | ({"step_minutes": read.step_minutes} if read.step_minutes and given is None else {})

    def _open(self, section: str, entries: list[object], is_list: bool) -> list[Table]:
        if not all(map(_names_a_file, entries)):
            raise CaseError(self.placed(f"{section}: in a list with files, every entry should name a file"))
        if len(entries) > (most := limits.TABLES if section == "profiles" else 1):
            raise CaseError(self.placed(f"{section}: names {len(entries):,} tables, and the limit is {most}"))
        sources = [self._source(SeriesSource, section, entry) for entry in entries]
        siblings = sources if is_list else ()
        return [open_table(self._path.parent, source, section, self._uses, siblings) for source in sources]


def _names_a_file(value: object) -> bool:
    return isinstance(value, str) or (isinstance(value, dict) and isinstance(value.get("file"), str))


def _files_in(value: object) -> list[object]:
    entries = value if isinstance(value, list) else [value]
    return entries if any(map(_names_a_file, entries)) else []


def _inline(table: object) -> list[str]:
    """The names of the columns of a table that the case file spells out."""
    if isinstance(table, list):
        return [name for part in table for name in _inline(part)]
    columns = table.get("columns") if isinstance(table, dict) else None
    return list(columns if isinstance(columns, dict) else table if isinstance(table, dict) else ())
