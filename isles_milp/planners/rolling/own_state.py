"""A user's blocks in a window: what `extend` is told, and the state that it hands on."""

from collections.abc import Callable
from copy import deepcopy

from pyomo.core import Block

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import DeviceData, blocks_of
from isles_milp.errors import UsageError
from isles_milp.model.changes import check_changes
from isles_milp.model.ports import CaseModel, unwatched
from isles_milp.model.solution import blocks_with_state, is_by_period

Extend = Callable[[CaseModel], object]


def extend_window(model: CaseModel, extend: Extend, periods: range, carried: dict[str, object]) -> None:
    model.window = periods
    model.carried = deepcopy(carried)
    returned = extend(model)
    if returned is not model and isinstance(returned, Block) and returned.model() is not model:
        raise UsageError("extend should change the model that it is given; what it returns is not used")
    with unwatched(model):
        check_changes(model)
    for block in blocks_with_state(model):
        ports = block.state.values() if isinstance(block.state, dict) else [block.state]
        if not all(is_by_period(port, model) for port in ports):
            raise UsageError(
                f"{block.name}.state should be a component indexed by model.periods, or a dict of such"
            )
    for device in blocks_of(model, DeviceData):
        if hasattr(device, "energy") and not hasattr(device, "state") and not isinstance(device, AssetBlock):
            raise UsageError(
                f"{device.name} has `energy` but no `state`, so each window would start it afresh. "
                f"Set its state to {{'energy': its energy}}, and start from model.carried[{device.name!r}]"
            )
