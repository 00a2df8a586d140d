"""The stack model of physics/vrb_stack.py, as blends of points that the simulator has worked out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from pyomo.core import Block, Constraint, NonNegativeReals, Var, quicksum, value

from isles_milp.blocks.battery.block import BatteryBlock
from isles_milp.blocks.lazy import Linear, Relation
from isles_milp.physics.vrb_stack import Stack

CHARGE, IDLE, DISCHARGE = -1, 0, 1  # the sign of the power into the grid
MODES = (CHARGE, IDLE, DISCHARGE)


class OperatingPoint(NamedTuple):
    """One period of the simulator: MWh at its start and its end, and MW."""

    mode: int
    start: float
    end: float
    flow: float
    reserve_up: float
    reserve_down: float


@dataclass(frozen=True)
class OperatingRange:
    """The range in which a node is sampled: MWh at the period's start, and MW either way."""

    energy: tuple[float, float]
    flow: tuple[float, float] = (0.0, np.inf)
    modes: tuple[int, ...] = MODES
    energies: int = 3
    flows: int = 3


class Sampler:
    """`caution` is a share by which each point understates what the battery can do."""

    def __init__(self, store: BatteryBlock, caution: float = 0.0) -> None:
        self.model: Stack = store.simulator
        self.dt, self.least_power, self.caution = store.timeline.dt, store.least_power, caution
        ends = (self.model.floor, self.model.ceiling)
        self._energies = {
            CHARGE: (ends[0], _last_true(lambda e: self._can(CHARGE, e), *ends)),
            IDLE: ends,
            DISCHARGE: (_last_true(lambda e: self._can(DISCHARGE, e), *ends[::-1]), ends[1]),
        }

    def points(self, window: OperatingRange) -> Iterator[OperatingPoint]:
        for mode in window.modes:
            for energy in _grid(self._energies[mode], window.energy, window.energies):
                least, most = (0.0, 0.0) if mode == IDLE else self._flows(mode, energy)
                # Where the window misses the battery's limits, the nearest limit stands in.
                flows = (min(window.flow[0], most), max(window.flow[1], least))
                for flow in _grid((least, most), flows, window.flows):
                    yield self._point(mode, energy, flow)

    def _flows(self, mode: int, energy: float) -> tuple[float, float]:
        model, battery = self.model, self.model.battery
        if mode == CHARGE:
            least = model.break_even_charge(energy)
            most = min(model.most_charge(energy, self.dt, model.ceiling), battery.charge_rating)
        else:
            least = model.least_discharge
            most = min(model.most_discharge(energy, self.dt, model.floor), battery.power)
        return least + self.least_power, most * (1 - self.caution)

    def _can(self, mode: int, energy: float) -> bool:
        least, most = self._flows(mode, energy)
        return least <= most

    def _point(self, mode: int, start: float, flow: float) -> OperatingPoint:
        _, end = self.model.step(start, mode * flow, self.dt)
        up, down = self.model.reserve(start, end, mode * flow, self.dt)
        kept = 1 - self.caution
        return OperatingPoint(
            mode, start, end - self.caution * abs(end - start), flow, kept * up, kept * down
        )


def stack_block(store: BatteryBlock, points: list[list[OperatingPoint]]) -> Block:
    """Each node's state is a blend of its `points`, all of one mode:

        Σ weight = 1,   Σ over the charging points = charging[n],   and the same for discharging
        (E[parent], E[n], c[n], d[n]) = Σ weight·point,   reserve[n] ≤ Σ weight·the point's reserve

    The error falls with the square of the points' distance.
    """
    nodes = store.timeline.nodes
    block = Block(concrete=True)
    block.weight = Var([(n, j) for n in nodes for j in range(len(points[n]))], domain=NonNegativeReals)

    def blend(n: int, quantity: Callable[[OperatingPoint], float]) -> Linear:
        return quicksum(x * block.weight[n, j] for j, x in enumerate(map(quantity, points[n])) if x)

    def tie(name: str, total: Callable[[int], Linear], quantity: Callable[[OperatingPoint], float]) -> None:
        """Written as offsets from the first point, which keeps a narrow window well scaled."""

        def rule(_: Block, n: int) -> Relation:
            first = quantity(points[n][0])
            offset = blend(n, lambda point: quantity(point) - first)
            # At a root the energy is a number, and every point has it.
            row = total(n) - offset == first
            return Constraint.Skip if row is True else row

        block.add_component(name, Constraint(nodes, rule=rule))

    block.whole = Constraint(nodes, rule=lambda _, n: blend(n, lambda _: 1.0) == 1)
    tie("charging", lambda n: store.charging[n], lambda p: float(p.mode == CHARGE))
    tie("discharging", lambda n: store.discharging[n], lambda p: float(p.mode == DISCHARGE))
    tie("charge", lambda n: store.charge[n], lambda p: p.flow * (p.mode == CHARGE))
    tie("discharge", lambda n: store.discharge[n], lambda p: p.flow * (p.mode == DISCHARGE))
    tie("start", lambda n: store.energy_at(n, "start"), lambda p: p.start)
    tie("change", lambda n: store.energy[n] - store.energy_at(n, "start"), lambda p: p.end - p.start)
    up, down = attrgetter("reserve_up"), attrgetter("reserve_down")
    if store.holds_reserve("up"):
        block.up = Constraint(nodes, rule=lambda _, n: store.reserve_up[n] <= blend(n, up))
    if store.holds_reserve("down"):
        block.down = Constraint(nodes, rule=lambda _, n: store.reserve_down[n] <= blend(n, down))
    return block


def whole_range(store: BatteryBlock) -> list[OperatingRange]:
    model = store.simulator
    return [
        OperatingRange(
            (model.initial,) * 2 if parent is None else (model.floor, model.ceiling), energies=7, flows=4
        )
        for parent in store.timeline.tree.parent
    ]


def around_solution(store: BatteryBlock, width: float, *, same_mode: bool) -> list[OperatingRange]:
    """Windows that reach the share `width` of the store's range, and of its power, to either side."""
    model, windows = store.simulator, []
    for n, parent in enumerate(store.timeline.tree.parent):
        start, power = value(store.energy_at(n, "start")), abs(value(store.power[n]))
        reach = 0.0 if parent is None else width * (model.ceiling - model.floor)
        flow = (power - width * model.battery.power, power + width * model.battery.power)
        modes = (round(value(store.discharging[n] - store.charging[n])),) if same_mode else MODES
        windows.append(OperatingRange((start - reach, start + reach), flow, modes))
    return windows


def _grid(limits: tuple[float, float], window: tuple[float, float], count: int) -> list[float]:
    low, high = max(limits[0], window[0]), min(limits[1], window[1])
    return np.linspace(low, high, count if low < high else int(low == high)).tolist()


def _last_true(holds: Callable[[float], bool], near: float, far: float) -> float:
    """By bisection, how far from `near` toward `far` a condition holds."""
    if holds(far):
        return far
    for _ in range(50):
        middle = (near + far) / 2
        near, far = (middle, far) if holds(middle) else (near, middle)
    return near
