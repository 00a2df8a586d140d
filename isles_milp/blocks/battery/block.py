"""A battery as a linear store, with reserve that its stored energy can back."""

from collections.abc import Iterator

import numpy as np
from pyomo.core import Block, Constraint, Expression, NonNegativeReals, Var

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.wear_block import Wear
from isles_milp.blocks.lazy import FreeVariable, Linear, OneWay, Relation
from isles_milp.blocks.square import Square
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.size import smallest
from isles_milp.system.timeline import Timeline

ENDS = ("start", "end")


class BatteryBlock(AssetBlock):
    """Charge c and discharge d are on the grid side, and never both above zero. E is the stored energy.

        power[n] = d[n] − c[n]
        E[n]     = (1 − self_discharge)^dt·E[parent] + dt·(ηc·c[n] − d[n]/ηd),   within soc_min and soc_max
        E[leaf]  ≥ soc_final
        cost[n]  = dt·(usage_cost·(c[n] + d[n]) + quadratic_usage_cost·(c[n] + d[n])²) + wear.cost[n]

    Ceasing to charge is up reserve too, so the credit reaches twice the rating (Chen, Kuo and Jhan 2021,
    equations 16 and 17, with the sign of charging as their text has it). It must last `reserve_hours` h,
    with E taken at either end of the period:

        up[n]   ≤ power − d[n] + c[n]            (up[n] − c[n])·h/ηd   ≤ E − floor
        down[n] ≤ charge_power − c[n] + d[n]     (down[n] − d[n])·h·ηc ≤ ceiling − E

    While it is not available, c, d, up and down are 0. If it begins outside its limits, the right sides at
    that moment are at least 0: it may then offer to stop what it is doing, and no more.

    If it leaks while it is out, soc_min and soc_final fall to what it can reach. Such moments
    count as outside its limits too.

    An open size is a variable in place of `power` or `energy`, and the bounds that follow it become rows.
    As only one flow runs, c + d ≤ power states both ratings, and is tighter while the binaries are relaxed.
    """

    def build(self, battery: Battery, time: Timeline) -> None:
        nodes = time.nodes
        self.battery = battery
        self.works = works = time.at_nodes(battery.available)
        self.charge = Var(nodes, bounds=lambda _, n: (0, battery.charge_rating * works[n]))
        self.discharge = Var(nodes, bounds=lambda _, n: (0, battery.power * works[n]))
        reachable = battery.reachable_shares(time)
        self.floors = floors = np.minimum(reachable, battery.soc_min)[time.tree.period,].tolist()
        final = min(battery.final_energy, reachable[-1].item() * battery.energy)
        self.energy = Var(
            nodes,
            bounds=lambda _, n: (floors[n] * smallest(battery.energy), battery.soc_max * battery.energy),
        )
        self.power = Expression(nodes, rule=lambda b, n: b.discharge[n] - b.charge[n])
        if parts := list(self._costs()):
            self.cost = Expression(nodes, rule=lambda _, n: sum(part[n] for part in parts))
        self.final_energy = Constraint(
            time.tree.leaves, rule=lambda b, n: b.energy[n] >= b.scaled("energy", final)
        )
        self._keep_within_sizes()
        self.add_conversion()
        if battery.provides_reserve:
            self.add_reserve()

    def _keep_within_sizes(self) -> None:
        battery, nodes = self.battery, self.timeline.nodes
        if self.is_open("power"):
            follows = int(battery.charge_power is None)
            self.within_power = Constraint(
                nodes, rule=lambda b, n: b.discharge[n] + follows * b.charge[n] <= b.size["power"]
            )
        if self.is_open("energy"):
            size = self.size["energy"]
            if battery.hours:
                self.lasts = Constraint(expr=size == battery.hours * self.size["power"])
            self.above_soc_min = Constraint(nodes, rule=lambda b, n: b.energy[n] >= b.floors[n] * size)
            self.below_soc_max = Constraint(nodes, rule=lambda b, n: b.energy[n] <= battery.soc_max * size)

    def _costs(self) -> Iterator[list[Linear]]:
        battery, time, nodes = self.battery, self.timeline, self.timeline.nodes
        if price := battery.usage_cost * time.dt:
            yield [price * self.charge[n] + price * self.discharge[n] for n in nodes]
        span = max(float(battery.power), battery.charge_rating)
        if price := battery.quadratic_usage_cost * time.dt * span:
            # One flow is always 0, so a single square stands for c² + d².
            self.moved = Var(nodes, bounds=(0, span))
            self.both_ways = Constraint(nodes, rule=lambda b, n: b.moved[n] == b.charge[n] + b.discharge[n])
            self.always = Var(nodes, bounds=(1, 1), initialize=1)
            self.quadratic = Square(self.always, self.moved, span=span, count=1, price=price)
            yield [price * self.quadratic.term[n] for n in nodes]
        if battery.wear_curve:
            self.wear = Wear(battery, time, self.charge, self.discharge, self.scaled("energy", 1.0))
            if not self.options.is_watched:
                self.wear.make_exact()
            yield [self.wear.cost[n] for n in nodes]

    def energy_at(self, n: int, end: str) -> Linear:
        """The stored energy at the `start` or the `end` of node n's period."""
        node = n if end == "end" else self.timeline.tree.parent[n]
        return self.scaled("energy", self.battery.store.initial) if node is None else self.energy[node]

    def add_conversion(self) -> None:
        """How power on the grid side becomes stored energy."""
        battery, time = self.battery, self.timeline
        self.one_way = OneWay(self.discharge, float(battery.power), self.charge, battery.charge_rating)

        @self.Constraint(time.nodes)
        def energy_balance(b: Block, n: int) -> Relation:
            left = battery.kept(time.dt) * b.energy_at(n, "start")
            return b.energy[n] == left + battery.gain(b.charge[n], b.discharge[n], time.dt)

        if self.options.is_sealed and battery.provides_reserve and battery.reserve_hours:
            self._limit_each_flow_by_itself()

    def _limit_each_flow_by_itself(self) -> None:
        """While its binaries are relaxed, a battery that is short of energy charges and discharges at once,
        and offers to cease either as reserve. These rows stop most of that, and every schedule obeys them:

            E[n] + dt·d[n]/ηd ≤ soc_max        E[n] − dt·ηc·c[n] ≥ (1 − self_discharge)^dt·soc_min
        """
        battery, time = self.battery, self.timeline
        store, hours = battery.store, battery.reserve_hours
        top = max(store.highest, store.initial)
        bottom = battery.kept(time.dt) * min(min(self.floors) * battery.energy, store.initial)
        most_up = (store.highest - battery.reserve_floor) * battery.discharge_efficiency / hours
        most_down = (battery.reserve_ceiling - store.lowest) / battery.charge_efficiency / hours

        def without(n: int, charge: Linear, discharge: Linear) -> Linear:
            return self.energy[n] - battery.gain(charge, discharge, time.dt)

        if self.is_open("energy") or most_up < battery.power:
            self.room_to_charge = Constraint(
                time.nodes, rule=lambda b, n: without(n, 0, b.discharge[n]) <= b.scaled("energy", top)
            )
        if self.is_open("energy") or most_down < battery.charge_rating:
            self.left_to_draw = Constraint(
                time.nodes, rule=lambda b, n: without(n, b.charge[n], 0) >= b.scaled("energy", bottom)
            )

    def add_reserve(self) -> None:
        battery, nodes = self.battery, self.timeline.nodes
        working = [n for n in nodes if self.works[n]]
        self.reserve_up, self.reserve_down = (
            Var(nodes, domain=NonNegativeReals, bounds=lambda _, n: (0, None if self.works[n] else 0))
            for _ in range(2)
        )
        rating = self.scaled("power", battery.power)
        charge_rating = rating if battery.charge_power is None else battery.charge_power
        self.up_limit = Constraint(nodes, rule=lambda b, n: b.reserve_up[n] + b.power[n] <= rating)
        self.down_limit = Constraint(nodes, rule=lambda b, n: b.reserve_down[n] - b.power[n] <= charge_rating)
        if not battery.reserve_hours:
            return

        def margin(n: int, end: str, limit: float, sign: int) -> Linear:
            """The MWh by which the level is above a limit; with a sign of −1, below it."""
            if end == "start" and self.timeline.tree.parent[n] is None and battery.begins_outside:
                return self.scaled("energy", max(sign * (battery.store.initial - limit), 0.0))
            node = n if end == "end" else self.timeline.tree.parent[n]
            if node is not None and self.floors[node] < battery.soc_min:  # it is as full as it can be
                return self.scaled("energy", max(sign * (self.floors[node] * battery.energy - limit), 0.0))
            level, edge = self.energy_at(n, end), self.scaled("energy", limit)
            return level - edge if sign > 0 else edge - level

        @self.Constraint(working, ENDS)
        def up_energy(b: Block, n: int, end: str) -> Relation:
            needed = (b.reserve_up[n] - b.charge[n]) * (battery.reserve_hours / battery.discharge_efficiency)
            return needed <= margin(n, end, battery.reserve_floor, 1)

        @self.Constraint(working, ENDS)
        def down_room(b: Block, n: int, end: str) -> Relation:
            stored_per_mw = battery.reserve_hours * battery.charge_efficiency
            needed = (b.reserve_down[n] - b.discharge[n]) * stored_per_mw
            return needed <= margin(n, end, battery.reserve_ceiling, -1)

    def inertia_at(self, t: int) -> Linear:
        works = self.works[self.timeline.tree.paths[0, t]]
        return self.scaled("power", self.battery.inertia * self.battery.power * works)

    def free_variables(self, seam: int | None) -> Iterator[FreeVariable]:
        # With `physics`, the replay would warn of reserve that nobody counts on.
        return iter(()) if self.battery.physics else super().free_variables(seam)

    def outcomes(self) -> list[AssetOutcome]:
        battery = self.battery.at_sizes(self.chosen_sizes())
        costs = battery.costs(self.read("charge"), self.read("discharge"), self.timeline.dt)
        return [AssetOutcome(self.battery.name, self.kind, costs=costs, **self.series())]
