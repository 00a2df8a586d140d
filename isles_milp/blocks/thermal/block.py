"""A thermal unit, or a group of identical ones, as a device."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd
from pyomo.core import Block, value

from isles_milp.blocks.asset import AssetBlock, Grouping, Held, Holder, Options, Trip
from isles_milp.blocks.device import Devices, Total, values_of
from isles_milp.blocks.lazy import FreeVariable, Idle, Linear, Shortcut
from isles_milp.blocks.thermal.activation import add_pools
from isles_milp.blocks.thermal.assembly import Units
from isles_milp.blocks.thermal.buying import limit_to_built, optional_units
from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.grouping import refusals, unit_groups
from isles_milp.blocks.thermal.idle import idle_units
from isles_milp.blocks.thermal.parts import FORMULATIONS
from isles_milp.blocks.thermal.standby import standby, standby_of
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.kind import RESERVES
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


class ThermalBlock(Units, AssetBlock):
    """Commitment, output, running cost and start cost, all planned. Quantities are the group's totals.

    cost[t] = running cost + start cost + Σ_meters price[t]·amount[t]
              + dt·Σ_{up, down} reserve price[t]·reserve[t]
    """

    part_names = tuple(FORMULATIONS)
    pool: int | None = None  # its place among the pools of activation, in a stochastic case

    @classmethod
    def layout(cls, assets: Sequence[Thermal], time: Timeline, options: Options) -> Grouping:
        groups = unit_groups(assets, time, options)
        return {name: [unit.name for unit in group.units] for name, group in groups.items()}

    @classmethod
    def add_all(
        cls,
        parent: Block,
        kind: str,
        section: str,
        assets: Sequence[Thermal],
        time: Timeline,
        options: Options,
    ) -> None:
        if (layout := options.layouts.get(section)) is None:
            groups = unit_groups(assets, time, options)
        else:
            units = {unit.name: unit for entry in assets for unit in entry.units()}
            groups = {
                name: UnitGroup(time, [units[unit] for unit in names], is_sealed=options.is_sealed)
                for name, names in layout.items()
            }
        parent.add_component(section, members := Devices(groups, cls, refusals(assets, groups)))
        optional, of_entry = optional_units(assets), dict[str, list[Block]]()
        for name, group in groups.items():
            entry = optional.get(group.unit.name)
            if entry and entry.name not in of_entry:  # its first optional unit holds the size
                members[name].begin(kind, entry, time, options)
            else:
                members[name].begin(kind, group.unit, time, options, copies=group.count)
            members[name].build(group, time)
            if entry:
                of_entry.setdefault(entry.name, []).append(members[name])
        for blocks in of_entry.values():
            limit_to_built(blocks)
        # Units that are apart only for a rule or for their emissions are also found under their joint name.
        joint = {
            name: names
            for name, names in options.entries.items()
            if options.units_read & {*names} or len({*map(options.selected_by.get, names)}) > 1
        }
        differ = options.units_read or len({entry.emissions for entry in assets}) > 1
        if not options.is_sealed and options.group is True and differ:
            joint |= cls.layout(assets, time, replace(options, is_sealed=True, units_read=frozenset()))
        home = {unit.name: name for name, group in groups.items() for unit in group.units}
        members.totals = {
            name: Total([members[part] for part in dict.fromkeys(map(home.__getitem__, names))])
            for name, names in joint.items()
            if name not in groups and names[0] in home
        }
        if time.scenarios:
            add_pools(parent, list(members.values()))

    def build(self, group: UnitGroup, time: Timeline) -> None:
        self.add_parts(group, self.options)

        @self.Expression(group.periods)
        def cost(b: Block, t: int) -> Linear:
            held = ((group.reserve_up_cost[t], b.reserve_up), (group.reserve_down_cost[t], b.reserve_down))
            reserve = sum(group.dt * price * reserve[t] for price, reserve in held if price)
            metered = sum(m.price[t] * self.metered(k, t) for k, m in enumerate(group.meters) if m.price[t])
            return b.running_cost.cost[t] + b.start_cost.cost[t] + reserve + metered

    def built_units(self) -> int:
        chosen = self.chosen_sizes()
        added = round(chosen["count"] - self.asset.sizes["count"].min) if chosen else self.group.count
        return min(added, self.group.count)

    def unit_names(self) -> list[str]:
        return [unit.name for unit in self.group.units]

    def scheduled(self, column: str) -> list[Linear] | None:
        """A pool's activation counts with its first member, since any rule selects all of them or none."""
        if column in ("starts", "stops"):
            return [getattr(self.commitment, column)[t] for t in self.timeline.tree.period]
        planned = self.port_at_nodes(column)
        if planned and column == "power" and self.pool is not None:
            pool = self.parent_block().activation[self.pool]
            if pool.members[0] is self:
                return [mw + pool.power[n] for n, mw in enumerate(planned)]
        return planned

    def use_at_nodes(self, resource: str) -> list[Linear]:
        counted = [(k, f) for k, m in enumerate(self.group.meters) if (f := m.stream.counts_as.get(resource))]
        amount = (self if self.pool is None else self.parent_block().activation[self.pool]).metered
        nodes = self.timeline.nodes if counted else ()
        return [sum(factor * amount(k, n) for k, factor in counted) for n in nodes]

    def free_variables(self, seam: int | None) -> Iterator[FreeVariable]:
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
                    if not price and getattr(block, side)[t].is_variable_type():
                        yield FreeVariable(getattr(block, side)[t], wanted)
                        if self.singles and block is self.singles[0]:
                            yield FreeVariable(getattr(self, side)[t])  # the total has to follow

    def idle(self, goes_on: bool) -> Iterator[Idle]:
        return idle_units(self, goes_on)

    def inertia_at(self, t: int) -> Linear:
        return self.group.unit.inertia * self.group.unit.p_max * self.on[t]

    def trips(self) -> Iterator[Trip]:
        group, unit, shortcut = self.group, self.group.unit, None
        if group.count > 1 and not group.is_sealed and not self.singles:
            reserve, most = list(self.reserve_up.values()), group.span * group.count
            shortcut = Shortcut(reserve, self, self.ungroup, if_lowered=True, needs_cost=False, most=most)
        for k, block in enumerate(self.singles or [self]):
            name = f"{self.index()} unit {k + 1}" if self.singles else self.index()
            totals = (block.on, block.power, block.reserve_up)
            yield Trip(name, block.group.count, unit.p_max, unit.inertia * unit.p_max, *totals, shortcut)

    def reserve_holders(self) -> Iterator[Holder]:
        for k, (block, trip) in enumerate(zip(self.singles or [self], self.trips(), strict=True)):
            unit, rows = block.group.unit, slice(k, k + block.group.count)
            resting = standby(block) if unit.fast_start else ()
            yield Holder(block, unit.name, [trip], rows, unit, resting, partial(standby_of, block))

    def held(self, rows: pd.DataFrame, *, all_free_reserve: bool) -> Iterator[Held]:
        """With `all_free_reserve`, reserve that has no price is whatever room the planned output leaves."""
        rating = self.group.unit.p_max
        for t, row in enumerate(rows.itertuples()):
            yield from ((self.on[t], row.on, 0), (self.power[t], row.power, rating))
            for side in RESERVES:
                reserve, is_priced = getattr(self, side)[t], getattr(self.group, f"{side}_cost")[t]
                # Reserve that is no variable is the room that is left, and follows from the output.
                if reserve.is_variable_type() and (is_priced or not all_free_reserve):
                    yield reserve, getattr(row, side), rating

    def further_claims(self) -> Iterator[tuple[str, Array, Array]]:
        runs = self.solved()
        for name in ("starts", "stops"):
            solved = values_of(getattr(self.commitment, name))
            yield f"commitment.{name}", solved, getattr(runs, name).sum(axis=0)

    def outcomes(self) -> list[AssetOutcome]:
        """One row a unit, with its true cost."""
        group, runs = self.group, self.solved()
        up, down = runs.reserve_up, runs.reserve_down
        power = group.unit.p_min * runs.on + runs.above_min
        series = {"power": power, "on": runs.on, "reserve_up": up, "reserve_down": down}
        costs = {"running": group.dt * runs.on * group.unit.cost_rate.at(power)}
        costs |= self._metered_costs(runs.on, power) | {"startup": runs.start_cost}
        if group.unit.shutdown_cost:
            costs["shutdown"] = group.unit.shutdown_cost * runs.stops
        if any(group.reserve_up_cost + group.reserve_down_cost):
            costs["reserve"] = group.dt * (up * group.reserve_up_cost + down * group.reserve_down_cost)
        if self.pool is not None:
            up_share, down_share = self.parent_block().activation[self.pool].shares_used()
            up_price, down_price = group.unit.activation_prices_in(group.time)
            series["activation_up"] = used_up = np.array([held * up_share for held in up])
            series["activation_down"] = used_down = np.array([held * down_share for held in down])
            costs["activation"] = group.dt * (up_price * used_up + down_price * used_down)
        return [
            AssetOutcome(unit.name, self.kind, costs=_row(costs, k), **_row(series, k))
            for k, unit in enumerate(group.units)
        ]

    def _metered_costs(self, on: Array, power: Array) -> dict[str, Array]:
        """Fuel and emissions are paid at the planned output. The price of activation covers the rest."""
        group, costs = self.group, dict[str, Array]()
        for meter in group.meters:
            each = zip(on, power, (unit.initial_hours for unit in group.units), strict=True)
            amounts = np.array([meter.stream.amounts(*run, group.dt) for run in each])
            for part, price in meter.stream.prices(group.time).items():
                costs[part] = costs.get(part, 0.0) + price * amounts
        return costs


def _row(arrays: dict[str, Array], k: int) -> dict[str, Any]:
    return {key: values[k] for key, values in arrays.items()}
