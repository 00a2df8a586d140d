"""The simulator that a battery's `physics` key names."""

from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.physics import VrbController
from isles_milp.errors import UsageError
from isles_milp.physics.flow_battery import FlowBattery
from isles_milp.physics.vrb_controller import Controller
from isles_milp.physics.vrb_stack import Stack


def simulator(battery: Battery) -> FlowBattery:
    if battery.physics is None:
        raise UsageError(f"battery {battery.name!r} has no physics to simulate")
    if isinstance(battery.physics, VrbController):
        return Controller(battery, battery.physics)
    return Stack(battery, battery.physics)
