"""Which units can share one integer count, with no loss of exactness.

See Knueven, Ostrowski and Watson, "Exploiting Identical Generators in Unit Commitment" (2018).
"""

import warnings
from collections import defaultdict
from collections.abc import Sequence

from isles_milp.blocks.asset import Options
from isles_milp.blocks.thermal.buying import optional_units
from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.group import UnitGroup, alike_parts, design
from isles_milp.blocks.thermal.parts import chosen_parts
from isles_milp.errors import IslesWarning, UsageError, did_you_mean
from isles_milp.system.timeline import Timeline


def unit_groups(entries: Sequence[Thermal], time: Timeline, options: Options) -> dict[str, UnitGroup]:
    """Groups by name: an entry's own, or those of several entries joined by `+`.

    A user's row may count emissions, so only a sealed model merges units that emit differently,
    and then only in what has no price and no budget.
    """
    taken, is_sealed = [entry.name for entry in entries], options.is_sealed
    asked = _asked(options.group, taken)
    any_emissions = is_sealed and "emissions" not in options.ports_read
    alike: dict[object, list[Thermal]] = defaultdict(list)
    optional = {unit: entry.name for unit, entry in optional_units(entries).items()}
    for entry in entries:
        is_read = any(unit.name in options.units_read for unit in entry.units())
        is_split = len({options.selected_by.get(unit.name) for unit in entry.units()}) > 1
        for part in entry.units() if is_split or entry.name in optional.values() else alike_parts(entry):
            asked |= {part.name} if entry.name in asked else set()
            traits = (*design(part, time).values(), any_emissions or part.emissions, part.name in asked)
            # A group has one price, and its units are all certain or all of one open count.
            bought = optional.get(part.name) or (part.sizes and repr(part.units()[0].count)) or None
            selected = options.selected_by.get(part.units()[0].name), is_split and entry.name
            alike[*traits, is_read, selected, bought].append(part)
    groups = {}
    for members in alike.values():
        group = UnitGroup(time, members, is_sealed=is_sealed)
        name = "+".join(entry.name for entry in members)
        why_not = _obstacle(group, options) if members[0].name in asked else "it was not asked for"
        if members[0].name in optional and not (is_sealed and _rest_alike(group)):
            why_not = why_not or "their count is open"
        if not why_not and (len(members) == 1 or name not in taken):
            groups[name] = group
            continue
        groups |= {unit.name: UnitGroup(time, [unit], is_sealed=is_sealed) for unit in group.units}
        if not isinstance(options.group, bool) and members[0].name in asked and group.count > 1:
            warnings.warn(f"the units of {name!r} stay single: {why_not}", IslesWarning, stacklevel=2)
    return groups


def _rest_alike(group: UnitGroup) -> bool:
    """Whether the units begin alike, so that it does not matter which of them are built."""
    return not group.has_hot_starts and len({unit.initial_hours for unit in group.units}) == 1


def refusals(entries: Sequence[Thermal], groups: dict[str, UnitGroup]) -> dict[str, str]:
    """Why a unit's or an entry's name is not among the groups."""
    home = {unit.name: name for name, group in groups.items() for unit in group.units}
    reasons = {}
    for entry in entries:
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


def _asked(group: bool | Sequence[str], names: list[str]) -> set[str]:
    if isinstance(group, bool):
        return set(names if group else ())
    for name in set(group) - set(names):
        raise UsageError(f"group: there is no thermal entry {name!r}" + did_you_mean(name, names))
    return set(group)


def _obstacle(group: UnitGroup, options: Options) -> str:
    """Why grouping these units would not be exact. Empty if it is."""
    if any(unit.name in options.units_read for unit in group.units):
        return "a rule or a plug-in may tell them apart"
    for name, part in chosen_parts(options).items():
        if not getattr(part, "can_group", False):
            return f"the part chosen for {name} cannot be grouped"
    if group.has_ramps:
        return "their ramps can bind"
    is_convex = all(curve.is_convex for curve in group.curves)
    if any(curve.is_quadratic and not curve.is_convex for curve in group.curves):
        return "their cost is concave"
    if not is_convex and sum(not curve.is_straight for curve in group.curves) > 1:
        return "their cost, fuel and emissions have curves that would load them in different ways"
    if any(meter.group.has_hot_starts for meter in group.meters):
        return "their startup_fuel depends on how long each has rested"
    is_bent = any(meter.is_limited and not meter.group.is_straight for meter in group.meters)
    if is_bent and group.time.scenarios and (group.has_limits or not is_convex or not group.is_sealed):
        return "a budget reads each unit's output after activation"
    if group.has_limits and (any(curve.is_quadratic for curve in group.curves) or not is_convex):
        return "a start or stop limit can bind, and their cost is quadratic or not convex"
    if any(group.reserve_caps.values()) and (group.has_limits or not is_convex):
        return "their reserve is capped, and they may be loaded unequally"
    # These two ports are of one unit, which the group's totals tell about only if all are loaded alike.
    holds_less = any(group.reserve_up_cost) or "reserve_up" in group.reserve_caps or group.is_derated
    if "trip_reserve" in options.ports_read and (group.has_limits or holds_less):
        return "a rule reads each unit's output plus reserve"
    if "trip" in options.ports_read and (group.has_limits or not is_convex):
        return "a rule reads each unit's output"
    return ""
