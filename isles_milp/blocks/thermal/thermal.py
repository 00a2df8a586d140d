"""A thermal unit, or a group of identical ones, as a device."""

from collections.abc import Iterator
from math import inf
from typing import Any

import numpy as np
from pyomo.core import value

from isles_milp.blocks.device import DeviceData, values_of
from isles_milp.blocks.lazy import Spare
from isles_milp.blocks.thermal import split
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.units import Units
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.values import Array


class ThermalBlock(Units, DeviceData):
    """Commitment, output, running cost and start cost, all planned. Quantities are the group's totals.

    cost[t] = running cost + start cost + dt·Σ_{up, down} reserve price[t]·reserve[t]
    """

    kind = "thermal"
    pool: int | None = None  # its place in model.activation, in a stochastic case

    def build(self, group: UnitGroup) -> None:
        self.bus = group.unit.bus
        self.add_parts(group)

        @self.Expression(group.periods)
        def cost(b: Any, t: int) -> Any:
            held = ((group.reserve_up_cost[t], b.reserve_up), (group.reserve_down_cost[t], b.reserve_down))
            reserve = sum(group.dt * price * reserve[t] for price, reserve in held if price)
            return b.running_cost.cost[t] + b.start_cost.cost[t] + reserve

    def spare(self, seam: int | None) -> Iterator[Spare]:
        """Free reserve is all the room that is left, unless that would bar a stop in the next window."""
        if self.group.is_sealed:
            return
        for block in self.singles or [self]:
            for side in ("reserve_up", "reserve_down"):
                for t, price in enumerate(getattr(self.group, f"{side}_cost")):
                    wanted = inf
                    if (t, side) == (seam, "reserve_up"):
                        room = self.group.stop_span * value(block.on[t]) - value(block.output.above_min[t])
                        wanted = inf if room < -1e-6 else max(room, 0.0)
                    if not price:
                        yield Spare(getattr(block, side)[t], wanted)
                        if self.singles and block is self.singles[0]:
                            yield Spare(getattr(self, side)[t])  # the total has to follow

    def claims(self, rows: list[AssetOutcome]) -> Iterator[tuple[str, Array, Array]]:
        yield from super().claims(rows)
        runs = self.solved()
        for name in ("starts", "stops"):
            yield (
                f"commitment.{name}",
                values_of(getattr(self.commitment, name)),
                getattr(runs, name).sum(axis=0),
            )

    def outcomes(self) -> list[AssetOutcome]:
        """One row a unit, with its true cost."""
        group, runs = self.group, self.solved()
        up, down = runs.reserve_up, runs.reserve_down
        power = group.unit.p_min * runs.on + runs.above_min
        series = {"power": power, "on": runs.on, "reserve_up": up, "reserve_down": down}
        costs = {"running": group.dt * runs.on * self._hourly_cost(power), "startup": runs.start_cost}
        if group.unit.shutdown_cost:
            costs["shutdown"] = group.unit.shutdown_cost * runs.stops
        if any(group.reserve_up_cost + group.reserve_down_cost):
            costs["reserve"] = group.dt * (up * group.reserve_up_cost + down * group.reserve_down_cost)
        if self.pool is not None:
            up_share, down_share = self.model().activation[self.pool].shares_used()
            up_price, down_price = group.unit.activation_prices
            series["activation_up"] = used_up = np.array([held * up_share for held in up])
            series["activation_down"] = used_down = np.array([held * down_share for held in down])
            costs["activation"] = group.dt * (up_price * used_up + down_price * used_down)
        return [
            AssetOutcome(unit.name, self.kind, costs=_row(costs, k), **_row(series, k))
            for k, unit in enumerate(group.units)
        ]

    def _hourly_cost(self, power: Array) -> Array:
        unit = self.group.unit
        if self.group.pieces is None:
            return unit.no_load_cost + unit.linear_cost * power + unit.quadratic_cost * power**2
        curve = self.group.pieces
        power = np.clip(power, curve[0].low, curve[-1].high)
        near = split.AT_JUMP * unit.p_max
        lines = [
            np.where(
                (power >= p.low - near) & (power <= p.high + near),
                p.cost_at_low + p.slope * (power - p.low),
                np.inf,
            )
            for p in curve
        ]
        return np.asarray(np.min(lines, axis=0))


def _row(arrays: dict[str, Array], k: int) -> dict[str, Any]:
    return {key: values[k] for key, values in arrays.items()}
