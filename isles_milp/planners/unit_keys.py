"""A case with some keys of single units changed."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import cast

from isles_milp.errors import CaseError, Infeasible
from isles_milp.planners.plan import Context, Plan, Planner
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.hold_policy import HoldPolicy
from isles_milp.system.values import SeriesValue

KeysByUnit = Mapping[str, Mapping[str, object]]  # by the name of a row of the schedule


def hold_policies(case: Case) -> Iterator[tuple[Asset, HoldPolicy[Asset]]]:
    for kind, entries in case.settled.sections:
        policy: HoldPolicy[Asset] = (kind.part("hold") or HoldPolicy)()
        yield from ((unit, policy) for entry in entries for unit in entry.units())


def with_unit_keys(case: Case, keys: KeysByUnit) -> Case:
    """The case with these keys. An entry with a `count` is split only if its units can then not share it."""
    if not any(keys.values()):
        return case
    sections = {
        kind.section: [part for entry in entries for part in _changed(entry, keys)]
        for kind, entries in case.sections
    }
    left = {entry.name for entries in sections.values() for entry in entries}
    return case.replace(**sections, **({"events": list(_events(case, keys, left))} if case.events else {}))


def _events(case: Case, keys: KeysByUnit, entries_left: set[str]) -> Iterator[Mapping[str, object]]:
    """The case's events, repeated for each unit of a split entry, and then events that restore `keys`."""
    gone = {entry.name: entry for entry in case.entries if entry.name not in entries_left}
    for event in case.events:
        entry = gone.get(event.asset)
        own = {key: value for key, value in event.sets.items() if entry and key in entry.series_keys()}
        if entry and own:
            yield from (event.span_keys() | own | {"asset": unit.name} for unit in entry.units())
        if rest := {key: value for key, value in event.sets.items() if key not in own}:
            yield event.span_keys() | rest
    undone, series = {}, case.timeline.by_period
    for _, target, key, value, periods in case.calendar.changes:
        for unit in (unit for unit in target.units if key in keys.get(unit, {})):
            wanted = cast(SeriesValue, keys[unit][key])
            if (series(wanted) != series(value))[periods.start : periods.stop].any():
                undone[unit, key] = wanted
    yield from ({"asset": unit, key: wanted} for (unit, key), wanted in undone.items())


def plan_changed(
    planner: Planner, case: Case, changed: Case, context: Context, facts: dict[str, object], note: str
) -> Plan:
    """Plan `changed` in place of `case`. If it has no schedule, `note` says where its new keys came from."""
    if not isinstance(group := context.options.group, bool):
        units_of = {e.name: [u.name for u in e.units()] for e in case.entries}
        left = {entry.name for entry in changed.entries}
        names = [n for name in group for n in ([name] if name in left else units_of.get(name, [name]))]
        context = replace(context, options=replace(context.options, group=names))
    try:
        plan = planner.plan(changed, context)
    except Infeasible as error:
        error.args = (f"{error}\n{note}",)
        raise
    return replace(plan, case=plan.case or changed, facts=plan.facts | facts)


def _changed(entry: Asset, keys: KeysByUnit) -> list[Asset]:
    if not any(keys.get(unit.name) for unit in entry.units()):
        return [entry]
    units = [unit.replace(**keys.get(unit.name, {})) for unit in entry.units()]
    if len(units) == 1:
        return units
    each = {key: [getattr(u, key) for u in units] for unit in units for key in keys.get(unit.name, {})}
    differing = {key for key, values in each.items() if len(set(values)) > 1}
    if not differing & entry.series_keys().keys():  # whose lists are by period
        with suppress(CaseError):
            return [
                entry.replace(**{k: values if k in differing else values[0] for k, values in each.items()})
            ]
    return units
