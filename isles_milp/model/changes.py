"""Refuses the changes to a model that would otherwise be ignored in silence."""

import warnings
from difflib import get_close_matches

from pyomo.core import Block, Constraint, Expression, Objective, SOSConstraint, Suffix, Var
from pyomo.core.base.component import ActiveComponent, ComponentData
from pyomo.core.expr.numvalue import NumericValue

from isles_milp.blocks.device import PORTS, SHOWN, DeviceData, blocks_of
from isles_milp.errors import IslesWarning, UsageError
from isles_milp.model.ports import CaseModel
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.hook import hook
from isles_milp.system.kind import Kind
from isles_milp.system.registry import is_plugin
from isles_milp.system.rule import Rule
from isles_milp.system.size import INVESTMENT

# Of the components that can be switched on and off, those that reach a solver as they are.
_SOLVABLE = (Block, Constraint, Objective, SOSConstraint, Suffix)


def check_changes(model: CaseModel, *, any_objective: bool = False) -> None:
    """`any_objective` is for a model that goes to a Pyomo solver, where no result has to be made of it."""
    if model.as_built is None:
        return
    model.as_built.refuse_new_sums()
    if not any_objective:
        model.as_built.refuse_edits(model)
    if model.case is not model.built_for and model.case != model.built_for:
        raise UsageError("model.case was replaced, which changes no constraint; build() the new case")
    for component in model.component_objects(active=True):
        if not any_objective and isinstance(component, ActiveComponent) and component.ctype not in _SOLVABLE:
            raise UsageError(
                f"{component.name} is a {component.ctype.__name__}, which no solver takes as it is. Turn it "
                "into constraints first, with a transformation such as gdp.bigm or core.logical_to_linear"
            )
    objectives = list(model.component_data_objects(Objective, active=True))
    unchanged = len(objectives) == 1 and objectives[0].expr is model.total_cost
    if not any_objective and not (unchanged and objectives[0].is_minimizing()):
        raise UsageError(
            "the objective must stay the total cost; to add a cost, add a Device with a `cost` port"
        )
    for block in model.block_data_objects(active=True):
        if block is not model and not _lies_in_device(block) and hasattr(block, "power"):
            raise UsageError(f"{block.name} has a `power`, but only a Device is counted in the balance")
    taken = {asset.name for asset in model.case.assets} | {"lost_load", "dump"} | _cost_parts(model.case)
    for device in blocks_of(model, DeviceData):
        if type(device).outcomes is not DeviceData.outcomes:
            continue
        if not any(hasattr(device, port) for port in (*PORTS, "state")):
            raise UsageError(f"the Device {device.name} has none of the ports {', '.join(PORTS)}")
        if device.name in taken and any(hasattr(device, port) for port in PORTS):
            raise UsageError(
                f"the Device {device.name} has the name of an asset or of a cost part; rename it"
            )
        _check_ports(device)


@hook
def idle_cost_parts(record: Asset | Rule) -> frozenset[str]:
    """The kind's cost parts that these keys never charge, so that a user's block may bear their names."""
    return frozenset()


def _cost_parts(case: Case) -> set[str]:
    used: list[tuple[Kind, Asset | Rule]] = [
        (kind, one) for kind, entries in case.sections for one in entries
    ]
    return {INVESTMENT for entry in case.entries if entry.sizes} | {
        part
        for kind, record in [
            *used,
            *((kind, rule) for kind, rule in case.rule_sections if not is_plugin(kind)),
        ]
        for part in kind.cost_parts or [kind.name] * (not kind.is_rule and is_plugin(kind))
        if part not in idle_cost_parts(record)
    }


def _check_ports(device: DeviceData) -> None:
    names = [
        component.local_name for component in device.component_objects((Var, Expression), descend_into=False)
    ]
    for port in (*PORTS, *SHOWN):
        if hasattr(device, port):
            device.is_planned(port)  # refuses a wrong index, before the solve and not after
            entry = getattr(device, port)[0]
            if isinstance(entry, ComponentData) and not isinstance(entry, NumericValue):
                raise UsageError(
                    f"{device.name}.{port} is a port, so it should be a variable or an expression; "
                    f"give this {entry.ctype.__name__} another name"
                )
        elif port in PORTS:
            for name in names:
                if name not in PORTS and get_close_matches(name.lower(), [port], cutoff=0.8):
                    warnings.warn(
                        f"{device.name}.{name} is no port, and the Device has no `{port}`; is it misspelt?",
                        IslesWarning,
                        stacklevel=2,
                    )


def _lies_in_device(block: Block | None) -> bool:
    return block is not None and (isinstance(block, DeviceData) or _lies_in_device(block.parent_block()))
