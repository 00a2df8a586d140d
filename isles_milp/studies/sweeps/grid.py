"""The points of a sweep, each with its case."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations, product
from math import inf, prod
from numbers import Real
from typing import Any

from isles_milp.errors import CaseError, UsageError
from isles_milp.studies.sweeps.following import after_counts, with_its_followers
from isles_milp.studies.sweeps.keys import locate, scaled, value_at
from isles_milp.system.case import Case
from isles_milp.system.edits import Edits, KeyPath, edited
from isles_milp.system.event_targets import name_of
from isles_milp.system.hook import hook
from isles_milp.system.rule import Rule

MOST_POINTS = 10_000
RULE_OFF, NONE_OFF = "rule off", "(none)"  # the column of the rule that is switched off, and its first value
# For each requirement by name: the path to its entry, and the keys that switch it off.
OffSwitches = dict[str, tuple[KeyPath, dict[str, object]]]


@hook
def off_switches(rule: Rule) -> OffSwitches:
    """How to switch off each of the rule's requirements. An entry with no keys to set is left out."""
    return {}


@dataclass(frozen=True)
class SweepAxis:
    label: str
    places: list[KeyPath]
    values: list[Any]
    scales: bool


class SweepGrid:
    """The last axis changes fastest."""

    def __init__(
        self,
        case: Case,
        vary: Mapping[str, Iterable[object]] | None,
        scale: Mapping[str, Iterable[float]] | None,
        each_rule_off: bool = False,
    ) -> None:
        self.case = case
        self.axes = [*_axes(case, vary, scales=False), *_axes(case, scale, scales=True)]
        self.switches = _switches(case) if each_rule_off else {}
        if self.switches:
            self.axes.append(SweepAxis(RULE_OFF, [], [NONE_OFF, *self.switches], scales=False))
        if not self.axes:
            raise UsageError("a sweep needs at least one key to vary or to scale")
        for first, second in combinations(self.axes, 2):
            if any(a[: len(b)] == b[: len(a)] for a, b in product(first.places, second.places)):
                raise UsageError(f"{first.label} and {second.label} change the same key")
        if (size := prod(len(axis.values) for axis in self.axes)) > MOST_POINTS:
            raise UsageError(f"the grid has {size:,} points, and the limit is {MOST_POINTS:,}")
        self.points = list(product(*(axis.values for axis in self.axes)))

    def case_at(self, point: tuple[Any, ...]) -> Case:
        changes: Edits = {}
        columns: dict[str, Any] = {}
        for axis, value in zip(self.axes, point, strict=True):
            for place in axis.places:
                changes[place], new = scaled(self.case, place, value) if axis.scales else (value, {})
                columns |= new
        changes |= dict(after_counts(self.case, changes))
        # No units at all is a natural end of a range of counts, and a case says that by leaving them out.
        changes |= {place[:2]: None for place, new in changes.items() if place[2:] == ("count",) and new == 0}
        if columns and self.case.scenarios:
            changes["scenarios", "columns"] = {**self.case.scenarios.columns, **columns}
        case = edited(self.case, changes)
        return _off(case, *self.switches[point[-1]]) if point[-1:] != (NONE_OFF,) and self.switches else case

    def refuse_useless_values(self, faults: Mapping[int, str]) -> None:
        """Refuse a value that gives an invalid case at every point. Some invalid points are allowed."""
        for k, axis in enumerate(self.axes):
            for value in axis.values:
                numbers = [n for n, point in enumerate(self.points) if point[k] is value]
                if all(n in faults for n in numbers):
                    raise CaseError(f"{axis.label} = {cell(value)}: {faults[numbers[0]]}")


def _switches(case: Case) -> OffSwitches:
    found: OffSwitches = {}
    for kind, rule in case.rule_sections:
        for name, (place, keys) in off_switches(rule).items():
            label = f"{kind.section}: {name}" if name in (*found, NONE_OFF) else name
            found[label] = (kind.section, *place), keys
    if not found:
        raise UsageError("there is nothing to switch off: the case has no rules, budgets or reserve products")
    return found


def _off(case: Case, place: KeyPath, keys: dict[str, object]) -> Case:
    """The case with one requirement off. A last event overrides any that would switch it on again."""
    name = name_of(value_at(case, place))
    again = {
        key: keys[key] for event in case.events if event.asset == name for key in event.sets if key in keys
    }
    changes = {(*place, key): value for key, value in keys.items()} or {place: None}
    return edited(case, changes | ({("events",): [*case.events, {"asset": name, **again}]} if again else {}))


def cell(value: Any) -> Any:
    """A value as the table shows it."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int | float | str):
        return value
    text = str(value)
    return text if len(text) <= 60 else f"{text[:59]}…"


def _axes(case: Case, given: Mapping[str, Iterable[Any]] | None, *, scales: bool) -> list[SweepAxis]:
    if given is not None and not isinstance(given, Mapping):
        raise UsageError(f"expected each key with a list of its values, not {given!r}")
    axes = []
    for key, values in (given or {}).items():
        places = locate(case, key)
        if scales:
            places = [each for place in places for each in with_its_followers(case, place)]
            places = [place for place in places if value_at(case, place) is not None] or places
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise UsageError(f"{key}: should have a list of values, not {values!r}")
        plain = [value.tolist() if hasattr(value, "tolist") else value for value in values]
        if not plain:
            raise UsageError(f"{key}: has no values")
        for factor in plain if scales else ():
            if isinstance(factor, bool) or not isinstance(factor, Real) or not 0 <= float(factor) < inf:
                raise UsageError(f"{key}: a factor should be a number of at least 0, not {factor!r}")
        if places[0][0] == "solve":
            raise UsageError(f"{key}: says how to solve, and is the same for all points; set it as an option")
        axes.append(SweepAxis(f"{key} scale" if scales else key, places, plain, scales))
    return axes
