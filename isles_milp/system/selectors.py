"""Selectors: names that stand for some of a case's units. Each is an asset, a unit, a tag or a section."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from isles_milp.errors import did_you_mean
from isles_milp.system.key import mark_of
from isles_milp.system.values import ListOfNames

_AnyAsset = Any  # `Asset` needs the timeline, which has the selectors


def tags_of(asset: _AnyAsset) -> tuple[str, ...]:
    """A plug-in may have a key of its own by this name."""
    return asset.tags if mark_of(type(asset).model_fields["tags"], ListOfNames) else ()


class Selectors:
    """What each name stands for, from the entries of each section. A case has its own as `selectors`."""

    def __init__(self, sections: Iterable[tuple[str, Sequence[_AnyAsset]]]) -> None:
        self.units: dict[str, _AnyAsset] = {}
        self._entries: list[tuple[str, _AnyAsset]] = []
        self._named: dict[str, tuple[str, ...]] = {}
        classes: dict[str, list[str]] = defaultdict(list)
        for section, entries in sections:
            for entry in entries:
                units = {unit.name: unit for unit in entry.units()}
                self.units |= units
                self._entries.append((section, entry))
                self._named |= {name: (name,) for name in units} | {entry.name: tuple(units)}
                for name in dict.fromkeys((section, *tags_of(entry))):
                    classes[name] += units
        self._meant = {name: tuple(units) for name, units in classes.items()} | self._named
        self._place = {name: k for k, name in enumerate(self.units)}

    def select(self, names: Iterable[str]) -> tuple[str, ...]:
        """The units that any of these names stands for, each once, in the schedule's order."""
        chosen = {unit for name in names for unit in self._meant.get(name, ())}
        return tuple(sorted(chosen, key=self._place.__getitem__))

    def problem(self, name: str) -> str | None:
        """Why this name is no selector."""
        if name not in self._meant:
            return f"the case has no asset, unit, tag or section {name!r}{did_you_mean(name, self._meant)}"
        for _, entry in self._entries if name in self.units else ():
            is_open = "count" in entry.sizes and entry.sizes["count"].is_open
            if is_open and name != entry.name and name in self._named[entry.name]:
                return f"the count of {entry.name!r} is open, so {name!r} cannot be named alone"
        return None

    def tag_problems(self, sections: Collection[str]) -> Iterator[str]:
        for section, entry in self._entries:
            for tag in tags_of(entry):
                # A unit that has become an entry keeps the name of its former entry as a tag.
                is_former = re.fullmatch(rf"{re.escape(tag)}_\d+", entry.name)
                if tag in sections or (tag in self._named and not is_former):
                    whose = "a section" if tag in sections else "an asset"
                    yield f"{section} {entry.name!r}: tags: {tag!r} is the name of {whose}; choose another"
