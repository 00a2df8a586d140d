"""What a user has changed in a model, as rules that give way."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from pyomo.core import Component, Constraint, Var

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import DeviceData, blocks_of
from isles_milp.blocks.lazy import Linear
from isles_milp.blocks.square import state_squares
from isles_milp.engine.shortcuts import shortcuts_of
from isles_milp.errors import IslesWarning
from isles_milp.explain.explanation import Finding, Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.words import NOISE, about, figure, listed, rounded_up, runs
from isles_milp.model.build import build_with
from isles_milp.model.plugins import Change, bounds_of
from isles_milp.model.ports import CaseModel, connect
from isles_milp.results.outcome import Outcome
from isles_milp.system.asset import Asset
from isles_milp.system.kind import Kind
from isles_milp.system.registry import is_plugin
from isles_milp.system.rule import Rule
from isles_milp.system.values import Array

# With more than this, they are loosened all at once and not one by one.
MOST_APART = 8


class Changes:
    """How a model differs from the one that its case builds."""

    def __init__(self, model: CaseModel) -> None:
        # The first build has given the warnings.
        with warnings.catch_warnings(action="ignore", category=IslesWarning):
            plain = build_with(model.case, model.build_options)
        _drop_alike(plain, model)
        built = {part.name: part for part in plain.component_objects((Constraint, Var))}
        rules = {rule.name: rule for rule in model.component_objects(Constraint, active=True)}
        self.tighter = [Change(name) for name in rules if name not in built]
        # Whether the model may allow what the case does not.
        self.may_be_looser = len(blocks_of(model, DeviceData)) != len(blocks_of(plain, DeviceData)) or any(
            name not in rules or not all(row.active for row in rules[name].values())
            for name, part in built.items()
            if part.ctype is Constraint
        )
        for variable in model.component_objects(Var, active=True):
            usual = {}
            for index, member in variable.items():
                if variable.name in built and index in built[variable.name]:
                    was = bounds_of(built[variable.name][index])
                else:
                    was = bounds_of(member, with_fixing=False)
                least, most = bounds_of(member)
                self.may_be_looser |= least < was[0] or most > was[1]
                if least > was[0] or most < was[1]:
                    usual[index] = min(least, was[0]), max(most, was[1])
            if usual:
                self.tighter.append(Change(variable.name, usual))

    def slacks(self) -> list[Slack]:
        if len(self.tighter) > MOST_APART:
            return [OwnRules(self.tighter)]
        return [OwnRules([change]) for change in self.tighter]


def _drop_alike(plain: CaseModel, model: CaseModel) -> None:
    """Drop from `plain` the shortcuts that `model` has lost, so that their rows do not seem the user's."""
    kept = {shortcut.variables[0].name for shortcut in shortcuts_of(model)}
    while dropped := [s for s in shortcuts_of(plain) if s.variables[0].name not in kept]:
        for shortcut in dropped:
            shortcut.drop()
        connect(plain)
    state_squares(plain, truly=True)


class OwnRules(Slack):
    cause = "own constraint"
    weight = 0.5

    def __init__(self, changes: list[Change]) -> None:
        self.changes = changes

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self._open(model, 0)
        parts = {part.name: part for part in model.component_objects((Constraint, Var))}
        self.rows = [row for change in self.changes for row in self._rows(parts[change.name], change)]
        self.block.del_component("amount")
        self.block.amount = Var(range(len(self.rows)), bounds=(0, None), initialize=0)
        for k, (_, _, row) in enumerate(self.rows):
            self._widen(row, self.block.amount[k])
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        by_period: dict[str, Array] = defaultdict(lambda: np.zeros(reach.case.periods))
        findings, changes = [], []
        for (kind, member, _), missing in zip(self.rows, self._amounts().tolist(), strict=True):
            if missing and self._is_by_period(part := member.parent_component()):
                by_period[f"your {kind} {part.name}"][member.index()] = missing
            elif missing:
                label = f"your {kind} {member.name}"
                findings.append(Finding(self.cause, range(0), f"{label} is missed by {about(missing)}"))
                changes.append(f"{label} by {figure(rounded_up(missing))}")
        for label, amounts in by_period.items():
            for start, stop in runs(amounts > 0):
                by = "up to " * bool(np.ptp(amounts[start:stop]) > NOISE) + about(amounts[start:stop].max())
                findings.append(reach.finding(self.cause, start, stop, f"{label} is missed by {by}"))
            changes.append(
                f"{label} by {figure(rounded_up(amounts.max()))} {reach.clock.during(amounts > 0)}"
            )
        return findings, [Remedy(self.cause, f"loosen {listed(changes, MOST_APART)}")] * bool(changes)

    def _is_by_period(self, part: Component) -> bool:
        model = self.model
        if part.index_set() is model.nodes:
            return len(model.nodes) == len(model.periods)
        block = part.parent_block()
        while block is not None and not isinstance(block, AssetBlock):
            block = block.parent_block()
        return part.index_set() is model.periods or (block is not None and list(part) == list(model.periods))

    def _rows(self, part: Component, change: Change) -> Iterator[tuple[str, Component, Constraint]]:
        if change.usual is None:
            yield from (("constraint", row, row) for row in part.values())
            return
        for index, usual in change.usual.items():
            variable = part[index]
            kind = "fixed value of" if variable.fixed else "bound on"
            least, most = bounds_of(variable)
            variable.unfix()
            variable.setlb(usual[0])
            variable.setub(usual[1])
            if least > usual[0]:
                yield kind, variable, self.block.rows.add(variable >= least)
            if most < usual[1]:
                yield kind, variable, self.block.rows.add(variable <= most)


class PluginRows(OwnRules):
    """Every row and bound that a plug-in's rule has added."""

    def __init__(self, section: str) -> None:
        self.section = self.cause = section

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self.changes = model.added_by[self.section]
        return super().loosen(model, reach)


class OwedRows(OwnRules):
    """The rows that the blocks of a plug-in's kind call `owed`."""

    only_on_actuals = True

    def __init__(self, kind: str) -> None:
        self.kind = kind

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        owed = (block.component("owed") for block in blocks_of(model, AssetBlock) if block.kind == self.kind)
        self.changes = [Change(rows.name) for rows in owed if isinstance(rows, Constraint)]
        return super().loosen(model, reach)


def asset_slacks(kind: Kind, entries: Sequence[Asset]) -> list[Slack]:
    """The ways in which assets of one kind give way."""
    if kind.slacks:
        return list(kind.part("slacks")(entries))
    return [OwedRows(kind.name)] if is_plugin(kind) else []


def rule_slacks(kind: Kind, rule: Rule) -> list[Slack]:
    """The ways in which a rule gives way."""
    if kind.explain:
        return list(kind.part("explain")(rule))
    return [PluginRows(kind.section)] if kind.block and is_plugin(kind) else []
