"""The sizes of a whole case."""

from typing import NamedTuple

from isles_milp.system.case import Case
from isles_milp.system.size import Chosen, Size


class OpenSize(NamedTuple):
    asset: str
    key: str
    size: Size

    @property
    def label(self) -> str:
        return f"{self.key} of {self.asset!r}"


def open_sizes(case: Case) -> list[OpenSize]:
    """Those that are left to the solve."""
    return [
        OpenSize(entry.name, key, size)
        for entry in case.entries
        for key, size in entry.sizes.items()
        if size.is_open
    ]


def sized(case: Case, chosen: Chosen) -> Case:
    """The case with these sizes settled. Each keeps its cost."""
    sections = {
        kind.section: [entry.at_sizes(chosen.get(entry.name, {})) for entry in entries]
        for kind, entries in case.sections
        if any(entry.name in chosen for entry in entries)
    }
    return case.replace(**sections) if sections else case


def sizes_of(case: Case) -> dict[str, dict[str, float]]:
    """Of a case in which all are settled."""
    each = {entry.name: {key: size.max for key, size in entry.sizes.items()} for entry in case.entries}
    return {name: own for name, own in each.items() if own}


def ranges_of(case: Case) -> dict[str, dict[str, list[float]]]:
    """What each open size may be, for the summary: a result's own case no longer says."""
    ranges: dict[str, dict[str, list[float]]] = {}
    for asset, key, size in open_sizes(case):
        ranges.setdefault(asset, {})[key] = [size.min, size.max]
    return ranges
