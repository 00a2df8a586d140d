"""A battery whose physical model stands in for the linear store. The repair builds on it."""

from pyomo.core import Binary, Block, Constraint, Var

from isles_milp.blocks.battery.block import BatteryBlock
from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.flow_controller import controller_block, controller_reserve_block
from isles_milp.blocks.lazy import Relation
from isles_milp.physics.flow_battery import idle_power
from isles_milp.physics.simulators import simulator
from isles_milp.physics.vrb_controller import Controller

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

    Of a stack it knows only the highest power at any charge, and that no energy is created.
    """

    is_relaxation = True

    def add_conversion(self) -> None:
        super().add_conversion()
        if not is_simulated(self.battery) or isinstance(self.simulator, Controller):
            return
        stack, time = self.simulator, self.timeline
        most_charge = stack.most_charge(stack.floor, 0, stack.ceiling)
        most_discharge = stack.most_discharge(stack.ceiling, 0, stack.floor)
        for n in time.nodes:
            self.charge[n].setub(min(most_charge, self.charge[n].ub))
            self.discharge[n].setub(min(most_discharge, self.discharge[n].ub))

        @self.Constraint(time.nodes)
        def no_gain(b: Block, n: int) -> Relation:
            return b.energy[n] <= b.energy_at(n, "start") - time.dt * b.power[n]
