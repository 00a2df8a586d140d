"""The sizes of a whole case."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.size import Chosen, Size
from isles_milp.system.timeline import Timeline


class OpenSize(NamedTuple):
    asset: str
    key: str
    size: Size

    @property
    def label(self) -> str:
        return f"{self.key} of {self.asset!r}"


def open_sizes(case: Case) -> list[OpenSize]:
    """Those that are left to the solve, without any that follows from another."""
    return [
        OpenSize(entry.name, key, size)
        for entry in case.entries
        for key, size in entry.sizes.items()
        if size.is_open and not size.follows
    ]


def sized(case: Case, chosen: Chosen) -> Case:
    """The case with these sizes settled. Each keeps its cost."""
    sections = {
        kind.section: [entry.at_sizes(chosen.get(entry.name, {})) for entry in entries]
        for kind, entries in case.sections
        if any(entry.name in chosen for entry in entries)
    }
    return case.replace(**sections) if sections else case


def sized_at(case: Case, end: Callable[[list[float]], float]) -> Case:
    """The case with each open size at one end of its range: `min` or `max`."""
    ranges = ranges_of(case).items()
    return sized(case, {name: {key: end(ends) for key, ends in own.items()} for name, own in ranges})


def sizes_of(case: Case) -> dict[str, dict[str, float]]:
    """Of a case in which all are settled."""
    each = {entry.name: {key: size.max for key, size in entry.sizes.items()} for entry in case.entries}
    return {name: own for name, own in each.items() if own}


def ranges_of(case: Case) -> dict[str, dict[str, list[float]]]:
    """What each open size may be, for the summary: a result's own case no longer says."""
    ranges: dict[str, dict[str, list[float]]] = {}
    for entry in case.entries:
        if own := {key: [size.min, size.max] for key, size in entry.sizes.items() if size.is_open}:
            ranges[entry.name] = own
    return ranges


def yearly_investment(assets: Iterable[Asset], time: Timeline) -> float:
    """What their settled sizes cost in a year."""
    return sum(size.yearly(time.economics) * size for asset in assets for size in asset.sizes.values())
