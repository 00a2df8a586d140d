"""A case's assets and rules taken together: their series and resources, and what is wrong among them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product

from isles_milp.system import hooks, resource_hooks
from isles_milp.system.asset import Asset
from isles_milp.system.event_targets import name_of
from isles_milp.system.kind import Kind
from isles_milp.system.record import Record
from isles_milp.system.registry import asset_kinds
from isles_milp.system.resources import Resource, Resources
from isles_milp.system.rule import Rule
from isles_milp.system.selectors import Selectors
from isles_milp.system.series import Placed, first, series_of
from isles_milp.system.size import NEEDS_ECONOMICS
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


class Contents:
    """Each record is paired with its place, such as `thermal 'diesel': `, which begins a message about it."""

    def __init__(
        self, sections: Sequence[tuple[Kind, Sequence[Asset]]], rules: Sequence[tuple[Kind, Rule]]
    ) -> None:
        self.entries = [(_place(kind, entry), entry) for kind, entries in sections for entry in entries]
        self.rules = [(f"{kind.section}: ", rule) for kind, rule in rules]
        # The entries of the rules that are lists, such as fuels.
        self.listed: list[tuple[str, Record]] = [
            (_place(kind, entry), entry)
            for kind, rule in rules
            if kind.entry and kind.only_key
            for entry in getattr(rule, kind.only_key)
        ]

    def series(self) -> Iterator[Placed]:
        for place, record in (*self.entries, *self.rules, *self.listed):
            yield from series_of(record, place)

    @cached_property
    def resources(self) -> Resources:
        known: dict[str, Resource] = {}
        for _, rule in self.rules:
            known |= resource_hooks.resources(rule, known)
        return known

    @cached_property
    def _resources_used(self) -> frozenset[str]:
        of_fuels = ({name, *one.gives_off} for name, one in self.resources.items() if one.is_fuel)
        of_assets = (resource_hooks.resources_used(entry) for _, entry in self.entries)
        return frozenset[str]().union(*of_fuels, *of_assets)

    def warnings(self, of_units: bool) -> Iterator[str]:
        for place, entry in self.entries:
            if of_units or not entry.is_unit:
                yield from _at(place, hooks.input_warnings(entry))
        for place, rule in self.rules:
            yield from _at(place, resource_hooks.resource_warnings(rule, self._resources_used))

    def series_problems(self, time: Timeline, load: Array) -> Iterator[str]:
        for _, rule in self.rules:
            for fault, faulty in hooks.load_problems(rule, time, load):
                yield from first(time, "load", fault, faulty)
        for place, entry in self.entries:
            for key, fault, faulty in hooks.series_problems(entry, time):
                yield from first(time, place + key, fault, faulty)

    def name_problems(self, selectors: Selectors) -> Iterator[str]:
        names = [unit.name for _, entry in self.entries for unit in entry.units()]
        names += [entry.name for _, entry in self.entries if entry.unit_count > 1]
        for name, times in Counter(names).items():
            if times > 1:
                yield f"name {name!r} is used {times} times; names should be unique over all assets"
        yield from selectors.tag_problems({kind.section for kind in asset_kinds()})
        for place, rule in self.rules:
            yield from _at(place, hooks.selector_problems(rule, selectors))

    def asset_problems(self, has_economics: bool) -> Iterator[str]:
        for place, entry in self.entries:
            for key, size in entry.sizes.items():
                if size.price is not None and not has_economics:
                    yield f"{place}{key}: {NEEDS_ECONOMICS}"
        for (_, rule), (place, entry) in product(self.rules, self.entries):
            yield from _at(place, hooks.asset_problems(rule, entry))

    def resource_problems(self) -> Iterator[str]:
        known, used = self.resources, self._resources_used
        for place, rule in self.rules:
            yield from _at(place, resource_hooks.rule_resource_problems(rule, known, used))
        for place, entry in self.entries:
            yield from _at(place, resource_hooks.resource_problems(entry, known))


def _place(kind: Kind, entry: Record) -> str:
    return f"{kind.section} {name_of(entry)!r}: "


def _at(place: str, texts: Iterable[str]) -> Iterator[str]:
    return (place + text for text in texts)
