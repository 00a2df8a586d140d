"""A battery whose physical model stands in for the linear store. The repair builds on it."""

from pyomo.core import Binary, Constraint, ConstraintList, Var

from isles_milp.blocks.battery.block import BatteryBlock
from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.flow_controller import controller_block, controller_reserve_block
from isles_milp.physics.flow_battery import idle_power
from isles_milp.physics.simulators import simulator
from isles_milp.physics.vrb_controller import Controller
from isles_milp.physics.vrb_stack import Stack

# Without a least power, the model would drain the store through the converter while the schedule reads idle.
LEAST_SHARE = 0.002


def is_simulated(battery: Battery) -> bool:
    """A battery of no size stays idle, with or without physics."""
    return bool(battery.physics and battery.power and battery.energy)


class FlowBatteryBlock(BatteryBlock):
    """The converter charges, discharges or is off:   charging[n] + discharging[n] ≤ available[n]

    The controller model fits in linear rows. A stack has no `conversion` until the repair gives it one.
    Every schedule that this block allows, the battery can follow.
    """

    # True: every schedule that the battery can follow is allowed, and some more.
    is_relaxation = False

    def add_conversion(self) -> None:
        if not is_simulated(self.battery):
            super().add_conversion()
            return
        nodes = self.timeline.nodes
        self.simulator = simulator(self.battery)
        self.least_power = max(LEAST_SHARE * self.battery.power, 10 * idle_power(self.battery))
        self.charging = Var(nodes, domain=Binary)
        self.discharging = Var(nodes, domain=Binary)
        self.one_way = Constraint(nodes, rule=lambda b, n: b.charging[n] + b.discharging[n] <= b.works[n])
        if isinstance(self.simulator, Controller):
            self.conversion = controller_block(self, self.simulator)

    def add_reserve(self) -> None:
        """The linear rules hold as well as the physical ones."""
        super().add_reserve()
        if not self.battery.physics:
            return
        for side in ("up", "down"):
            if not self.holds_reserve(side):
                getattr(self, f"reserve_{side}").setub(0)
        if is_simulated(self.battery) and isinstance(self.simulator, Controller) and not self.is_relaxation:
            self.physical_reserve = controller_reserve_block(self, self.simulator)

    def holds_reserve(self, side: str) -> bool:
        is_wanted = f"reserve_{side}" in self.options.ports_read
        return bool(is_wanted and self.battery.provides_reserve and is_simulated(self.battery))


class RelaxedFlowBatteryBlock(FlowBatteryBlock):
    """A case that is infeasible with this block is infeasible for the real battery.

    Of a stack it knows the highest power at any charge, that it goes one way at a time and keeps its
    charge unless it discharges, and what its converter loses. With L and k as for the controller:

        c[n] ≤ most_charge·charging[n]          c[n] ≤ L·charging[n] + k·(ceiling − E[parent])/dt
        d[n] ≤ most_discharge·discharging[n]    E[n] ≥ E[parent] − (ceiling − floor)·discharging[n]
        E[n] ≤ E[parent] + dt·((c[n] − L·charging[n])/k − L·discharging[n] − k·d[n])
    """

    is_relaxation = True

    def add_conversion(self) -> None:
        super().add_conversion()
        if not is_simulated(self.battery) or not isinstance(self.simulator, Stack):
            return
        stack, time = self.simulator, self.timeline
        most_charge = stack.most_charge(stack.floor, 0, stack.ceiling)
        most_discharge = stack.most_discharge(stack.ceiling, 0, stack.floor)
        loss, gain = stack.least_charge, 1 + stack.constants.proportional_loss
        self.stack_limits = rows = ConstraintList()
        for n in time.nodes:
            charge, discharge, start = self.charge[n], self.discharge[n], self.energy_at(n, "start")
            passed = (charge - loss * self.charging[n]) / gain
            rows.add(charge <= most_charge * self.charging[n])
            rows.add(discharge <= most_discharge * self.discharging[n])
            rows.add(time.dt * passed <= stack.ceiling - start)
            rows.add(self.energy[n] >= start - (stack.ceiling - stack.floor) * self.discharging[n])
            drawn = loss * self.discharging[n] + gain * discharge
            rows.add(self.energy[n] <= start + time.dt * (passed - drawn))
