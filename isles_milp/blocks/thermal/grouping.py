"""Which units can share one integer count, with no loss of exactness.

See Knueven, Ostrowski and Watson, "Exploiting Identical Generators in Unit Commitment" (2018).
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from isles_milp.blocks.thermal.group import UnitGroup, design
from isles_milp.system import Case, Thermal


def unit_groups(case: Case, *, merge: bool, is_sealed: bool = True) -> dict[str, UnitGroup]:
    """Groups by name: an entry's own, or those of several entries joined by `+`.

    A user's row may count emissions, so only a sealed model merges units that emit differently.
    """
    alike: dict[Any, list[Thermal]] = defaultdict(list)
    for entry in case.thermal:
        alike[(*design(entry).values(), is_sealed or entry.emissions)].append(entry)
    taken = {entry.name for entry in case.thermal}
    groups = {}
    for entries in alike.values():
        group = UnitGroup(case, entries, is_sealed=is_sealed)
        name = "+".join(entry.name for entry in entries)
        if merge and _splits_exactly(case, group) and (len(entries) == 1 or name not in taken):
            groups[name] = group
        else:
            groups |= {unit.name: UnitGroup(case, [unit], is_sealed=is_sealed) for unit in group.units}
    return groups


class Total:
    """The sum of a component over several groups, by period. Its attributes are those of its members."""

    def __init__(self, members: Sequence[Any]) -> None:
        self._members = members

    def __getattr__(self, name: str) -> "Total":
        if name.startswith("_"):
            raise AttributeError(name)
        return Total([getattr(member, name) for member in self._members])

    def __getitem__(self, t: int) -> Any:
        return sum(member[t] for member in self._members)


def totals(case: Case, blocks: Mapping[str, Any]) -> dict[str, Total]:
    """Units that are apart only for their emissions are also found under their joint name."""
    home = {unit.name: name for name, block in blocks.items() for unit in block.group.units}
    return {
        name: Total([blocks[part] for part in dict.fromkeys(home[unit.name] for unit in group.units)])
        for name, group in unit_groups(case, merge=True).items()
        if name not in blocks and len({unit.emissions for unit in group.units}) > 1
    }


def refusals(case: Case, groups: dict[str, UnitGroup]) -> dict[str, str]:
    """Why a unit's or an entry's name is not among the groups."""
    home = {unit.name: name for name, group in groups.items() for unit in group.units}
    reasons = {}
    for entry in case.thermal:
        names = [unit.name for unit in entry.units()]
        if groups[home[names[0]]].count == 1:
            reasons[entry.name] = f"the units of {entry.name!r} are modelled one by one: {', '.join(names)}"
            continue
        for name in (entry.name, *names):
            reasons[name] = (
                f"{name!r} is modelled in the group {home[names[0]]!r} of identical units, which has one "
                "count for all of them. To constrain a single unit, use build(case, group=False)"
            )
    return reasons


def _splits_exactly(case: Case, group: UnitGroup) -> bool:
    """Whether every schedule of the group is one of its units, at the same cost."""
    if group.has_ramps or (group.is_quadratic and not group.is_convex):
        return False
    if group.has_limits and (group.is_quadratic or not group.is_convex):
        return False
    # These two rules look at one unit, which the group's totals tell about only if all are loaded alike.
    if case.reserve.up.largest_unit and (group.has_limits or any(group.reserve_up_cost)):
        return False
    return not case.frequency or (group.is_convex and not group.has_limits)
