"""The wear of a battery's cycles, in linear rows."""

from collections.abc import Callable, Iterator

import numpy as np
from pyomo.core import Binary, Block, Constraint, NonNegativeReals, Var, value
from pyomo.core.base.block import ScalarBlock

from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.lazy import Declares, Linear, Relation, Shortcut
from isles_milp.system.timeline import Timeline


class Wear(ScalarBlock, Declares):
    """The slices down to each bend k of the curve hold H[k]. What they cannot give is drawn `beyond` them.

        x[k, n] = (1 − self_discharge)^dt·H[k, parent] + dt·(ηc·c[n] − d[n]/ηd)
        H[k, n] ≤ x[k, n] + beyond[k, n],   0 ≤ H[k, n] ≤ depth[k]·energy
        cost[n] = slope[0]·dt·d[n]/ηd + Σ_k (slope[k+1] − slope[k])·beyond[k, n]

    Filling and emptying the cheapest slices first costs least along every path, so the least cost is the true
    one. But the rows allow paying more, or paying early. Where something could gain by that, binaries make H
    exactly x cut to its limits.

    `share` is 1, or for an open size the chosen energy over its `max`.
    """

    def __init__(self, battery: Battery, time: Timeline, charge: Var, discharge: Var, share: Linear) -> None:
        super().__init__(concrete=True)
        slices = battery.slices
        assert slices is not None
        self.battery, self._timeline, self.flows, self.is_exact = battery, time, (charge, discharge), False
        steps = np.diff(slices.slopes).tolist()
        self.surcharges = {k: step for k, step in enumerate(steps) if step > 0}
        self.room, self.initial = ((battery.energy * s).tolist() for s in (slices.depths, slices.initial))
        # By node first, so that a parent comes before its children.
        self.places = [(k, n) for n in time.nodes for k in self.surcharges]
        self.held = Var(self.places, bounds=lambda _, k, n: (0, self.room[k]))
        self.share = share
        if not isinstance(share, float):
            self.within_size = Constraint(self.places, rule=lambda b, k, n: b.held[k, n] <= b.room[k] * share)
        self.beyond = Var(self.places, domain=NonNegativeReals)
        self.at_most = Constraint(
            self.places, rule=lambda b, k, n: b.held[k, n] <= b.wanted(k, n) + b.beyond[k, n]
        )
        price = float(slices.slopes[0]) * time.dt / battery.discharge_efficiency

        @self.Expression(time.nodes)
        def cost(b: Block, n: int) -> Linear:
            return price * discharge[n] + sum(step * b.beyond[k, n] for k, step in b.surcharges.items())

    def wanted(self, k: int, n: int) -> Linear:
        """x[k, n]."""
        battery, time, (charge, discharge) = self.battery, self._timeline, self.flows
        parent = time.tree.parent[n]
        before = self.initial[k] * self.share if parent is None else self.held[k, parent]
        return battery.kept(time.dt) * before + battery.gain(charge[n], discharge[n], time.dt)

    def shortcuts(self) -> Iterator[Shortcut]:
        if self.is_exact or not self.places:
            return
        chance = self._timeline.tree.probability
        yield Shortcut(
            [*self.beyond.values(), *self.held.values()],
            self,
            self.make_exact,
            if_read=True,
            prices=[self.surcharges[k] * chance[n] for k, n in self.places] + [0.0] * len(self.places),
        )

    def make_exact(self) -> None:
        battery, dt = self.battery, self._timeline.dt
        most_in, most_out = battery.gain(battery.charge_rating, 0, dt), -battery.gain(0, battery.power, dt)
        self.is_exact = True
        self.is_empty = Var(self.places, domain=Binary)
        self.is_full = Var(self.places, domain=Binary)
        rules: dict[str, Callable[[Block, int, int], Relation]] = {
            "at_least": lambda b, k, n: (
                b.held[k, n] >= b.wanted(k, n) + b.beyond[k, n] - most_in * b.is_full[k, n]
            ),
            "only_if_empty": lambda b, k, n: b.beyond[k, n] <= most_out * b.is_empty[k, n],
            "when_empty": lambda b, k, n: b.held[k, n] <= b.room[k] * (1 - b.is_empty[k, n]),
            "when_full": lambda b, k, n: b.held[k, n] >= b.room[k] * (b.is_full[k, n] + b.share - 1),
        }
        for name, rule in rules.items():
            self.add_component(name, Constraint(self.places, rule=rule))

    def tidy(self) -> None:
        for k, n in () if self.is_exact else self.places:
            wanted = value(self.wanted(k, n))
            self.held[k, n].set_value(
                min(max(wanted, 0.0), self.room[k] * min(max(value(self.share), 0.0), 1.0))
            )
            self.beyond[k, n].set_value(max(-wanted, 0.0))
