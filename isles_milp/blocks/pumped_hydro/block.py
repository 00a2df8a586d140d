"""A reversible hydro plant between two reservoirs, after García-González et al. (2008)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from pyomo.core import Binary, Block, Constraint, Expression, NonNegativeReals, UnitInterval, Var

from isles_milp.blocks.asset import AssetBlock, Held
from isles_milp.blocks.device import values_of
from isles_milp.blocks.lazy import FreeVariable, Linear, Relation
from isles_milp.blocks.pumped_hydro.activation import HydroActivation
from isles_milp.blocks.pumped_hydro.data import PumpedHydro
from isles_milp.blocks.pumped_hydro.water import add_water_balance
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.timeline import Timeline

MODES = ("turbine", "pump")
ENDS = ("start", "end")


class PumpedHydroBlock(AssetBlock):
    """Turbine output x, pump input y and the upper level L are planned. Water is counted in MWh.

        turbine.on[t] + pump.on[t] ≤ a[t],   which is 1 while it is available
        power[t] = x[t] − y[t]
        L[t]     = L[t−1] + dt·(ηp·y[t] − x[t]/ηt),   lowest ≤ L[t] ≤ highest,   L[last] ≥ upper_final

    What leaves one reservoir enters the other, so `lowest` and `highest` hold the limits of both. Reserve is
    there from standstill too, and must last `reserve_hours` h with L taken at either end of the period:

        up[t]   ≤ turbine_max·(a[t] − pump.on[t]) − x[t]      up[t]·h/ηt   ≤ L − lowest
        down[t] ≤ pump_max·(a[t] − turbine.on[t]) − y[t]      down[t]·h·ηp ≤ highest − L

    With an inflow either reservoir may spill. Each then has a level and limits of its own, and down reserve
    needs water below in place of room above:   down[t]·h·ηp ≤ lower − lower_min
    """

    def build(self, plant: PumpedHydro, time: Timeline) -> None:
        periods, dt = time.periods, time.dt
        self.plant, self.water = plant, plant.water
        self.works = time.by_period(plant.available).astype(int).tolist()
        self.lowest, self.highest = plant.store.lowest, plant.store.highest
        self.turbine, self.pump = (
            _mode_block(plant, mode, periods, self.options.is_sealed) for mode in MODES
        )
        self.one_mode = Constraint(periods, rule=lambda b, t: b.turbine.on[t] + b.pump.on[t] <= b.works[t])
        self.power = Expression(periods, rule=lambda b, t: b.turbine.flow[t] - b.pump.flow[t])
        self.energy = Var(periods, bounds=(self.lowest, self.highest))
        self.final_energy = Constraint([periods[-1]], rule=lambda b, t: b.energy[t] >= plant.final_level)
        lifted = [plant.lifted(self.pump.flow[t], self.turbine.flow[t], dt) for t in periods]
        parents, pumping = [None, *periods[:-1]], plant.pump_cost * dt
        add_water_balance(self, plant, self.energy, parents, lifted, plant.arriving(time).tolist())

        @self.Expression(periods)
        def cost(b: Block, t: int) -> Linear:
            return b.turbine.switching_cost[t] + b.pump.switching_cost[t] + pumping * b.pump.flow[t]

        if plant.provides_reserve:
            self._add_reserve()
        if time.scenarios:
            self.activation = HydroActivation(kind=self.kind, bus=plant.bus)
            self.activation.build()

    def level_at(self, t: int, end: str) -> Linear:
        """The planned upper level at the `start` or the `end` of period t."""
        if end == "end":
            return self.energy[t]
        return self.energy[t - 1] if t else self.plant.upper_initial

    def lower_at(self, t: int, end: str) -> Linear:
        """The lower reservoir's level, as far as it limits the pump."""
        if not self.plant.spills:
            return self.water - self.level_at(t, end)
        last = t if end == "end" else t - 1
        return self.lower[last] if self.plant.pump_max and last >= 0 else self.plant.lower_initial or 0.0

    def free_variables(self, seam: int | None) -> Iterator[FreeVariable]:
        """Water is spilt only once a reservoir is full, unless a user's row asks for it."""
        yield from super().free_variables(seam)
        for block in (self, getattr(self, "activation", None)) if self.plant.spills else ():
            for name in ("energy", "level", "lower"):
                yield from map(FreeVariable, getattr(block, name, {}).values())

    def scheduled(self, column: str) -> list[Linear] | None:
        period, called = self.timeline.tree.period, getattr(self, "activation", None)
        if column == "on":
            return [self.turbine.on[t] + self.pump.on[t] for t in period]
        if column == "power" and called is not None:
            return [self.power[t] + called.power[n] for n, t in enumerate(period)]
        if column == "energy" and hasattr(called, "level"):
            return list(self.activation.level.values())
        return self.port_at_nodes(column)

    def turbine_headroom(self, t: int) -> Linear:
        return self.plant.turbine_max * (self.works[t] - self.pump.on[t]) - self.turbine.flow[t]

    def pump_headroom(self, t: int) -> Linear:
        return self.plant.pump_max * (self.works[t] - self.turbine.on[t]) - self.pump.flow[t]

    def _add_reserve(self) -> None:
        plant, periods = self.plant, self.timeline.periods
        self.reserve_up = Var(periods, domain=NonNegativeReals)
        self.reserve_down = Var(periods, domain=NonNegativeReals)
        self.up_limit = Constraint(periods, rule=lambda b, t: b.reserve_up[t] <= b.turbine_headroom(t))
        self.down_limit = Constraint(periods, rule=lambda b, t: b.reserve_down[t] <= b.pump_headroom(t))
        if not plant.reserve_hours:
            return

        @self.Constraint(periods, ENDS)
        def up_energy(b: Block, t: int, end: str) -> Relation:
            needed = b.reserve_up[t] * (plant.reserve_hours / plant.turbine_efficiency)
            return needed <= b.level_at(t, end) - b.lowest

        @self.Constraint(periods, ENDS)
        def down_room(b: Block, t: int, end: str) -> Relation:
            needed = b.reserve_down[t] * (plant.reserve_hours * plant.pump_efficiency)
            if plant.spills:
                return needed <= b.lower_at(t, end) - plant.lower_min
            return needed <= b.highest - b.level_at(t, end)

    def held(self, rows: pd.DataFrame, *, all_free_reserve: bool) -> Iterator[Held]:
        for t, (mode, power) in enumerate(zip(rows["mode"], rows.power, strict=True)):
            yield from ((getattr(self, name).on[t], mode == name, 0) for name in MODES)
            yield self.power[t], power, max(self.plant.turbine_max, self.plant.pump_max)

    def outcomes(self) -> list[AssetOutcome]:
        plant, time = self.plant, self.timeline
        on = {mode: values_of(getattr(self, mode).on).round() for mode in MODES}
        change = {mode: np.diff(on[mode], prepend=float(plant.initial_mode == mode)) for mode in MODES}
        costs: dict[str, Any] = {
            part: sum(getattr(plant, f"{mode}_{part}_cost") * (change[mode] == step) for mode in MODES)
            for part, step in (("startup", 1), ("shutdown", -1))
        }
        costs["pumping"] = plant.pump_cost * time.dt * values_of(self.pump.flow)
        series = self.series()
        if time.scenarios:
            costs["activation"] = self.activation.read("cost")
            series |= self.activation.series()
        series["on"] = on["turbine"] + on["pump"]
        series["mode"] = np.select([on[mode] == 1 for mode in MODES], MODES, "off")
        return [AssetOutcome(plant.name, self.kind, costs=costs, **series)]


def _mode_block(plant: PumpedHydro, mode: str, periods: range, is_sealed: bool) -> Block:
    """min·on[t] ≤ flow[t] ≤ max·on[t], and on[t] − on[t−1] = starts[t] − stops[t]."""
    least, most, start_cost, stop_cost = (
        getattr(plant, f"{mode}_{key}") for key in ("min", "max", "startup_cost", "shutdown_cost")
    )
    block = Block(concrete=True)
    block.on = Var(periods, domain=Binary)
    block.starts = Var(periods, domain=UnitInterval)
    block.stops = Var(periods, domain=UnitInterval)
    block.flow = Var(periods, bounds=(0, most))
    block.at_least = Constraint(periods, rule=lambda b, t: b.flow[t] >= least * b.on[t])
    block.at_most = Constraint(periods, rule=lambda b, t: b.flow[t] <= most * b.on[t])
    block.switching_cost = Expression(
        periods, rule=lambda b, t: start_cost * b.starts[t] + stop_cost * b.stops[t]
    )

    @block.Constraint(periods)
    def transition(b: Block, t: int) -> Relation:
        before = b.on[t - 1] if t else int(plant.initial_mode == mode)
        return b.on[t] - before == b.starts[t] - b.stops[t]

    if not is_sealed:  # the cost alone never asks for a start and a stop at once, but a user's row may
        block.starts_on = Constraint(periods, rule=lambda b, t: b.starts[t] <= b.on[t])
        block.stops_off = Constraint(periods, rule=lambda b, t: b.stops[t] + b.on[t] <= 1)
    return block
