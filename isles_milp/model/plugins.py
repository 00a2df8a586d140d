"""Plug-ins in a model. Their code may read or change anything, so it counts as a user's change does."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from pyomo.core import Block, Constraint, Expression, Var
from pyomo.core.expr.visitor import identify_variables

from isles_milp.blocks.asset import AssetBlock, Grouping
from isles_milp.blocks.device import blocks_of
from isles_milp.errors import UsageError, did_you_mean
from isles_milp.system.case import Case
from isles_milp.system.registry import is_plugin

Bounds = tuple[float, float]


@dataclass(frozen=True)
class Change:
    """An added constraint, or a variable that was fixed or bounded. `usual` has its bounds as built."""

    name: str
    usual: dict[object, Bounds] | None = None


class Snapshot:
    """A model's constraints and bounds, from which to tell what has been added since."""

    def __init__(self, model: Block) -> None:
        self._model = model
        self._rows = {rows.name for rows in model.component_objects(Constraint)}
        self._bounds = [
            (variable, {index: bounds_of(member) for index, member in variable.items()})
            for variable in model.component_objects(Var)
        ]

    def changes(self) -> Iterator[Change]:
        names = (rows.name for rows in self._model.component_objects(Constraint, active=True))
        yield from (Change(name) for name in names if name not in self._rows)
        for variable, before in self._bounds:
            if usual := {k: was for k, was in before.items() if bounds_of(variable[k]) != was}:
                yield Change(variable.name, usual)


def bounds_of(variable: Var, *, with_fixing: bool = True) -> Bounds:
    least, most = variable.bounds
    least, most = -inf if least is None else least, inf if most is None else most
    if variable.fixed and with_fixing:
        return max(least, variable.value), min(most, variable.value)
    return least, most


def has_plugins(case: Case) -> bool:
    return any(is_plugin(kind) for kind, _ in (*case.sections, *case.rule_sections))


def units_by_entry(case: Case) -> dict[str, list[str]]:
    return {entry.name: [unit.name for unit in entry.units()] for entry in case.entries}


def units_read(case: Case, entries: Grouping) -> frozenset[str]:
    """The units that some rule tells from their equals. One that does not say what it reads may read all."""
    known = {**{unit: [unit] for units in entries.values() for unit in units}, **entries}
    read: set[str] = set()
    for kind, rule in case.rule_sections:
        if rule.reads is None:
            read.update(known)
            continue
        for name in (name for one in rule.reads for name in one.assets or ()):
            if name not in known:
                raise UsageError(f"{kind.section}: there is no asset {name!r}" + did_you_mean(name, known))
            read.update(known[name])
    return frozenset(read)


def reads_other_blocks(model: Block, kind: str) -> bool:
    """Whether a block of this kind has a row or a port with a variable that is not its own."""
    for block in (block for block in blocks_of(model, AssetBlock) if block.kind == kind):
        own = set(map(id, block.component_data_objects(Var)))
        for part in block.component_data_objects((Constraint, Expression)):
            if any(id(variable) not in own for variable in identify_variables(part.expr)):
                return True
    return False
