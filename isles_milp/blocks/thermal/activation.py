"""Thermal reserve that is called on, once a scenario shows itself."""

from collections import defaultdict
from collections.abc import Iterator
from operator import eq, le

import numpy as np
from pyomo.core import Block, Constraint, Expression, NonNegativeReals, Var

from isles_milp.blocks.device import DeviceData, Devices, timeline_of, values_of
from isles_milp.blocks.lazy import Declares, FreeVariable, Linear, Shortcut
from isles_milp.blocks.thermal.meters import activated_block
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.values import Array


class ActivationPool(DeviceData, Declares):
    """Units at one bus with the same activation prices act as one at each node n of period t.

        up[n] ≤ Σ reserve_up[t],   down[n] ≤ Σ reserve_down[t]
        power[n] = up[n] − down[n],   cost[n] = dt·(up_price·up[n] + down_price·down[n])

    Each unit is then called on for the same share of the reserve that it holds. A group that a budget counts
    has a pool to itself, so that its own output after activation is known.
    """

    def build(self, members: list[Block]) -> None:
        time = timeline_of(self)
        nodes, period, dt = time.nodes, time.tree.period, time.dt
        self.bus, self.members = members[0].bus, members
        group = members[0].group
        up_price, down_price = (prices.tolist() for prices in group.unit.activation_prices_in(time))
        self.cancels = [abs(up_price[t] + down_price[t]) < 1e-9 for t in period]
        # Variables, so that each of the many node rows has two entries and not one a unit.
        self.held_up = Var(time.periods, domain=NonNegativeReals)
        self.held_down = Var(time.periods, domain=NonNegativeReals)
        # An equality would seem to hold the units' reserve down, which makes a group drop a shortcut.
        relation = eq if members[0].group.is_sealed else le
        self.pooled_up = Constraint(
            time.periods, rule=lambda b, t: relation(b.held_up[t], sum(m.reserve_up[t] for m in members))
        )
        self.pooled_down = Constraint(
            time.periods, rule=lambda b, t: relation(b.held_down[t], sum(m.reserve_down[t] for m in members))
        )
        self.up = Var(nodes, domain=NonNegativeReals)
        self.down = Var(nodes, domain=NonNegativeReals)
        self.up_limit = Constraint(nodes, rule=lambda b, n: b.up[n] <= b.held_up[period[n]])
        self.down_limit = Constraint(nodes, rule=lambda b, n: b.down[n] <= b.held_down[period[n]])
        self.power = Expression(nodes, rule=lambda b, n: b.up[n] - b.down[n])
        self.cost = Expression(
            nodes,
            rule=lambda b, n: dt * up_price[period[n]] * b.up[n] + dt * down_price[period[n]] * b.down[n],
        )
        self.curves: dict[int, Block] = {}  # by meter, where a budget counts one that is not straight
        for k, meter in enumerate(group.meters):
            if meter.is_limited and not meter.group.is_straight:
                planned = (members[0].on, members[0].output.above_min)
                self.curves[k] = activated_block(meter.group, *planned, list(self.power.values()))
                self.add_component(f"meter_{k}", self.curves[k])

    def metered(self, k: int, n: int) -> Linear:
        """The amount on its one group's meter k at a node, after activation."""
        (member,), time = self.members, timeline_of(self)
        t, ends = time.tree.period[n], np.array([[member.asset.p_min], [member.asset.p_max]])
        if k in self.curves:
            return self.curves[k].running.cost[n] + member.meters[k].starting.cost[t]
        slope = float(member.group.meters[k].stream.rate.slopes(*ends)[0])
        return member.metered(k, t) + time.dt * slope * self.power[n]

    def shortcuts(self) -> Iterator[Shortcut]:
        for curve in () if self.members[0].group.is_sealed else self.curves.values():
            if isinstance(own := getattr(curve.running, "shortcut", None), Shortcut):
                yield own._replace(needs_cost=False)

    def free_variables(self, seam: int | None) -> Iterator[FreeVariable]:
        """Cancel up and down activation at one node, which a solver may leave where their prices cancel."""
        for n, up in self.up.items():
            if self.cancels[n] and (both := min(up.value, self.down[n].value)) > 1e-9:
                yield from (FreeVariable(used, used.value - both) for used in (up, self.down[n]))

    def followers(self) -> Iterator[Var]:
        yield from (*self.held_up.values(), *self.held_down.values())

    def shares_used(self) -> list[Array]:
        """The share of the up and of the down reserve that is called on, as scenarios × periods."""
        shares = []
        for side in ("up", "down"):
            used = self.read(side)
            held = sum(values_of(getattr(member, f"reserve_{side}")) for member in self.members)
            shares.append(np.divide(used, held, out=np.zeros(used.shape), where=held > 0).clip(0, 1))
        return shares

    def outcomes(self) -> list[AssetOutcome]:
        """The units' own rows report it."""
        return []


def add_pools(parent: Block, groups: list[Block]) -> None:
    pools = defaultdict(list)
    for thermal in groups:
        group = thermal.group
        prices = tuple(np.append(*group.unit.activation_prices_in(group.time)).tolist())
        alone = thermal.index() if any(meter.is_limited for meter in group.meters) else None
        pools[thermal.bus, prices, alone, thermal.options.selected_by.get(group.unit.name)].append(thermal)
    parent.activation = Devices(range(len(pools)), ActivationPool)
    for k, members in enumerate(pools.values()):
        for thermal in members:
            thermal.pool = k
        parent.activation[k].build(members)
