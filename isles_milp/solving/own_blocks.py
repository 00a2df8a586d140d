"""Refuses the changes to a model that would otherwise be ignored in silence."""

import warnings
from difflib import get_close_matches
from typing import Any

from pyomo.core import Block, Constraint, Expression, Objective, SOSConstraint, Suffix, Var
from pyomo.core.base.component import ActiveComponent, ComponentData
from pyomo.core.expr.compare import compare_expressions
from pyomo.core.expr.numvalue import NumericValue

from isles_milp.blocks.device import PORTS, SHOWN, DeviceData, blocks_of
from isles_milp.blocks.lazy import OneWay
from isles_milp.blocks.square import Square
from isles_milp.errors import IslesWarning, UsageError

_COST_PARTS = (
    "running", "startup", "shutdown", "reserve", "activation", "battery_usage", "pumping",
    "lost_load", "dump", "risk",
)  # fmt: skip
# Of the components that can be switched on and off, those that reach a solver as they are.
_SOLVABLE = (Block, Constraint, Objective, SOSConstraint, Suffix)


class AsBuilt:
    """The parts of a model that must stay as they are, since the result is worked out from the case."""

    def __init__(self, model: Block) -> None:
        inner = (block for device in blocks_of(model, DeviceData) for block in device.block_data_objects())
        # Without its direction binaries a store is only less restricted, which the verifier judges.
        self.blocks = {block.name: block for block in inner if not isinstance(block, OneWay)}
        if hasattr(model, "risk"):
            self.blocks["risk"] = model.risk
        self.integers = [v for v in model.component_data_objects(Var) if v.is_integer()]
        self.expressions = list(model.component_data_objects(Expression))
        self.renew()

    def renew(self) -> None:
        """Take note of what the package itself has restated."""
        self.blocks = {name: block for name, block in self.blocks.items() if block.active}
        self.expressions = [e for e in self.expressions if not isinstance(e.parent_block(), Square)]
        self.bodies = [expression.expr for expression in self.expressions]

    def refuse_edits(self, model: Block) -> None:
        for name, block in self.blocks.items():
            if block.model() is not model or not block.active:
                raise UsageError(
                    f"{name} was deactivated or deleted, but the result needs every part of the case. "
                    "Fix its variables at 0, or build() the case without it"
                )
        for variable in self.integers:
            if not variable.is_integer():
                raise UsageError(
                    f"{variable.name} is not an integer any more, and a schedule needs whole units. For the "
                    "relaxation, call complete(model) and hand it to a Pyomo solver"
                )

    def refuse_new_sums(self) -> None:
        for expression, body in zip(self.expressions, self.bodies, strict=True):
            if expression.expr is not body and not compare_expressions(expression.expr, body):
                raise UsageError(
                    f"{expression.name} was changed, and the objective must stay the total cost. "
                    "To add a cost, power or reserve, add a Device with that port"
                )


def check_changes(model: Any, *, any_objective: bool = False) -> None:
    """`any_objective` is for a model that goes to a Pyomo solver, where no result has to be made of it."""
    if model.is_sealed:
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
    taken = {asset.name for asset in model.case.assets} | set(_COST_PARTS)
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


def _check_ports(device: Any) -> None:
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


def _lies_in_device(block: Any) -> bool:
    return block is not None and (isinstance(block, DeviceData) or _lies_in_device(block.parent_block()))
