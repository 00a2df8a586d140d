"""A user's blocks in a window: what `extend` is told, and the state that it hands on."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import Any

from isles_milp.blocks.device import DeviceData, values_of
from isles_milp.errors import UsageError
from isles_milp.model import unwatched
from isles_milp.solving.own_blocks import check_changes

Extend = Callable[[Any], Any]


def extend_window(model: Any, extend: Extend, periods: range, carried: dict[str, Any]) -> None:
    model.window = periods
    model.carried = deepcopy(carried)
    returned = extend(model)
    if returned is not model and hasattr(returned, "component_objects") and returned.model() is not model:
        raise UsageError("extend should change the model that it is given; what it returns is not used")
    with unwatched(model):
        check_changes(model)
    for device in _own_blocks(model):
        if hasattr(device, "state"):
            ports = device.state.values() if isinstance(device.state, dict) else [device.state]
            if not all(hasattr(port, "keys") and set(port.keys()) == set(model.periods) for port in ports):
                raise UsageError(
                    f"{device.name}.state should be a component indexed by model.periods, or a dict of such"
                )
        elif isinstance(device, DeviceData) and hasattr(device, "energy"):
            raise UsageError(
                f"{device.name} has `energy` but no `state`, so each window would start it afresh. "
                f"Set its state to {{'energy': its energy}}, and start from model.carried[{device.name!r}]"
            )


def block_states(model: Any) -> dict[str, Any]:
    """The solved `state` port of each device that has one."""
    return {device.name: _values(device.state) for device in _own_blocks(model) if hasattr(device, "state")}


def _values(state: Any) -> Any:
    if isinstance(state, Mapping):
        return {str(key): values_of(port) for key, port in state.items()}
    return values_of(state)


def _own_blocks(model: Any) -> list[Any]:
    """A plain block may have a `state` too, as one that counts the fuel burnt so far."""
    built = set(map(id, model.as_built.blocks.values() if model.as_built else ()))
    blocks = model.block_data_objects(active=True) if model.as_built else ()
    return [
        block
        for block in blocks
        if id(block) not in built
        and block is not model
        and (isinstance(block, DeviceData) or _has_state(block))
    ]


def _has_state(block: Any) -> bool:
    """On a plain block the name may mean something else, as a variable that is not by period does."""
    state = getattr(block, "state", None)
    return isinstance(state, dict) or (
        hasattr(state, "keys") and set(state.keys()) == set(block.model().periods)
    )
