"""A case's model, whose sums are kept up to date with its devices' ports."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from operator import is_not
from typing import Any

from pyomo.core import Block, ConcreteModel, Objective, quicksum

from isles_milp.blocks.asset import AssetBlock, Options
from isles_milp.blocks.device import PORTS, DeviceData, Devices, blocks_of
from isles_milp.blocks.lazy import LazyRows
from isles_milp.blocks.rule import RuleBlock
from isles_milp.blocks.square import squares_stated
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.shortcuts import shortcuts_of, unsound_shortcuts
from isles_milp.errors import IslesWarning, UsageError
from isles_milp.model.as_built import AsBuilt
from isles_milp.model.plugins import Change
from isles_milp.system.case import Case
from isles_milp.system.registry import REGISTERED


class CaseModel(ConcreteModel):
    """What `build` returns. It warns a solver or a writer that would be handed less than the whole model."""

    case: Case
    build_options: Options
    as_built: AsBuilt | None = None  # None if it is sealed
    is_watched = False
    added_by: dict[str, list[Change]]  # each plug-in rule's rows and bounds, by section

    def __getattr__(self, name: str) -> Any:
        """A kind that the case has none of is empty. It is no component, so its name is free for a user's."""
        if name in REGISTERED and not REGISTERED[name].is_rule:
            empty = Devices([], DeviceData)
            empty._name = name
            empty.construct()
            return empty
        return super().__getattr__(name)

    def component_data_objects(self, ctype: Any = None, *more: Any, **keys: Any) -> Any:
        # Each of Pyomo's solvers and writers asks for the objective in this way.
        if ctype is Objective and self.is_watched:
            with unwatched(self):
                if lacking := _lacking(self):
                    advice = "call isles_milp.complete(model) before you hand it to a Pyomo solver or writer"
                    warnings.warn(f"the model lacks {lacking}; {advice}", IslesWarning, stacklevel=2)
        return super().component_data_objects(ctype, *more, **keys)


@contextmanager
def unwatched(model: Block) -> Iterator[None]:
    was_watched, model.is_watched = getattr(model, "is_watched", False), False
    try:
        yield
    finally:
        model.is_watched = was_watched


def _lacking(model: CaseModel) -> str:
    ports = _ports(model)
    if len(ports) != len(model.connected_ports) or any(map(is_not, ports, model.connected_ports)):
        return "the ports of a Device that was added or changed"
    if unwritten := [rows.lacking for rows in blocks_of(model, LazyRows) if not rows.is_whole]:
        return " and ".join(unwritten)
    with suppress(UsageError), squares_stated(model, truly=False):
        if any(shortcuts_of(model)) and (unsound := unsound_shortcuts(model, Matrix(model))):
            return f"the exact form of {unsound[0].home.name}, which your changes need"
    return ""


def _ports(model: CaseModel) -> list[object]:
    devices = blocks_of(model, DeviceData)
    return [port for device in devices for name in PORTS if (port := getattr(device, name, None)) is not None]


def connect(model: CaseModel) -> None:
    """Sum every device's ports into the system's totals. Called again, it takes in devices added since."""
    devices = blocks_of(model, DeviceData)
    for port, total in model.totals.items():
        # A user's variable that happens to be called `charge` is no battery's charge.
        counted = [device for device in devices if port in PORTS or isinstance(device, AssetBlock)]
        terms = [terms for device in counted if (terms := device.port_at_nodes(port)) is not None]
        for n in model.nodes:
            total[n] = quicksum(term[n] for term in terms)
    rules = blocks_of(model, RuleBlock)
    for rule in rules:
        rule.connect()
    priced = [device for device in devices if hasattr(device, "cost")]
    planned = [device for device in priced if device.is_planned("cost")]
    at_nodes = [device for device in priced if not device.is_planned("cost")]
    at_nodes += [rule for rule in rules if hasattr(rule, "cost")]
    model.plan_cost.set_value(quicksum(device.cost[t] for device in planned for t in model.periods))
    for n in model.nodes:
        model.node_cost[n] = quicksum(device.cost[n] for device in at_nodes)
    model.connected_ports = _ports(model)
    if model.as_built:
        model.as_built.renew()
