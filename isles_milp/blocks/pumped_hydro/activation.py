"""What a hydro plant does beyond its plan, once a scenario shows itself."""

from pyomo.core import Block, Constraint, Expression, NonNegativeReals, Var

from isles_milp.blocks.device import Device, timeline_of
from isles_milp.blocks.lazy import Linear, OneWay
from isles_milp.blocks.pumped_hydro.water import add_water_balance
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.values import Array


class HydroActivation(Device):
    """Extra turbine power `up` and pump power `down` at node n of period t. It sits on a `PumpedHydroBlock`.

        up[n] ≤ turbine_max·(a[t] − pump.on[t]) − x[t],   down[n] ≤ pump_max·(a[t] − turbine.on[t]) − y[t]

    If activation moves water, it goes one way at a time and each node has its own level:

        level[n] = level[parent] + dt·(ηp·(y[t] + down[n]) − (x[t] + up[n])/ηt),   level[leaf] ≥ upper_final

    If not, as in the São Miguel study, the planned levels only have to cover one period of it:

        dt·up[n] ≤ upper[t−1],   dt·down[n] ≤ lower[t−1]
    """

    def build(self) -> None:
        hydro, time = self.parent_block(), timeline_of(self)
        plant, nodes, period, dt = hydro.plant, time.nodes, time.tree.period, time.dt
        self.up = Var(nodes, domain=NonNegativeReals)
        self.down = Var(nodes, domain=NonNegativeReals)
        self.up_limit = Constraint(nodes, rule=lambda b, n: b.up[n] <= hydro.turbine_headroom(period[n]))
        self.down_limit = Constraint(nodes, rule=lambda b, n: b.down[n] <= hydro.pump_headroom(period[n]))
        self.power = Expression(nodes, rule=lambda b, n: b.up[n] - b.down[n])

        @self.Expression(nodes)
        def cost(b: Block, n: int) -> Linear:
            return dt * plant.activation_up_cost * b.up[n] + dt * plant.activation_down_cost * b.down[n]

        if plant.activation_moves_water:
            self._follow_water()
            return
        upper = [hydro.level_at(t, "start") for t in period]
        lower = [hydro.lower_at(t, "start") for t in period]
        self.upper_water = Constraint(nodes, rule=lambda b, n: dt * b.up[n] <= upper[n])
        self.lower_water = Constraint(nodes, rule=lambda b, n: dt * b.down[n] <= lower[n])

    def _follow_water(self) -> None:
        hydro, time = self.parent_block(), timeline_of(self)
        plant, tree = hydro.plant, time.tree
        self.one_way = OneWay(self.up, plant.turbine_max, self.down, plant.pump_max)
        self.level = Var(time.nodes, bounds=(hydro.lowest, hydro.highest))
        self.final_energy = Constraint(tree.leaves, rule=lambda b, n: b.level[n] >= plant.final_level)
        lifted = [
            plant.lifted(hydro.pump.flow[t] + self.down[n], hydro.turbine.flow[t] + self.up[n], time.dt)
            for n, t in enumerate(tree.period)
        ]
        inflow = plant.arriving(time)[list(tree.period)].tolist()
        add_water_balance(self, plant, self.level, tree.parent, lifted, inflow)

    def series(self) -> dict[str, Array]:
        moved = {"activated_energy": self.read("level")} if hasattr(self, "level") else {}
        return {"activation_up": self.read("up"), "activation_down": self.read("down"), **moved}

    def outcomes(self) -> list[AssetOutcome]:
        """The plant's own row reports it."""
        return []
