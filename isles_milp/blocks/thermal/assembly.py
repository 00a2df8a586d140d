"""The block of a group of identical units, from four parts: commitment, output, running cost and start cost.

If a user's row makes it wrong to count the units together, `ungroup` gives each its own variables.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from pyomo.core import Block, Component, ConstraintList, NonNegativeIntegers, Var
from pyomo.core.base.block import BlockData, ScalarBlock

from isles_milp.blocks.asset import Options
from isles_milp.blocks.device import values_of
from isles_milp.blocks.lazy import Counts, Declares, Linear, Room, Shortcut
from isles_milp.blocks.thermal import split
from isles_milp.blocks.thermal.counts import BuiltRows
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.meters import meter_block
from isles_milp.blocks.thermal.output import add_caps
from isles_milp.blocks.thermal.parts import checked, chosen_parts
from isles_milp.system.values import Array

_TOTALS = {
    "commitment": ("on", "starts", "stops"),
    "output": ("above_min", "reserve_up", "reserve_down"),
}


class Solved(NamedTuple):
    """The solved schedule of a group, unit by unit. Each array is units × periods."""

    on: Array
    starts: Array
    stops: Array
    start_cost: Array
    above_min: Array
    reserve_up: Array
    reserve_down: Array


class Units(BlockData, Declares):
    """Quantities are the group's totals. The methods that the search calls are described in `Declares`.

    Each of `meters` counts one fuel or pollutant, by a running and a start "cost" that are amounts of it.
    """

    def add_parts(self, group: UnitGroup, options: Options) -> None:
        self.group, self.options = group, options
        self.singles: list[Units] = []  # a block for each unit, once it is ungrouped
        make = chosen_parts(options)

        def add(part: str, *earlier: Block) -> None:
            self.add_component(part, checked(part, make[part](group, *earlier), group.periods))

        add("commitment")
        add("output", self.commitment)
        if not getattr(self.output, "has_caps", False):
            add_caps(self.output, group, self.commitment)
        add("running_cost", self.commitment, self.output)
        add("start_cost", self.commitment)
        self.meters = [meter_block(meter, self.commitment, self.output, options) for meter in group.meters]
        for k, meter in enumerate(self.meters):
            self.add_component(f"meter_{k}", meter)
        starting = [self.start_cost, *(meter.starting for meter in self.meters)]
        self._built_rows = BuiltRows(group, make, self.commitment, starting)
        if group.count > 1 and not options.is_watched:  # nothing would drop the shortcut later
            self.make_starts_integer()

    @property
    def on(self) -> Component:
        return self.commitment.on

    @property
    def power(self) -> Component:
        return self.output.power

    @property
    def reserve_up(self) -> Component:
        return self.output.reserve_up

    @property
    def reserve_down(self) -> Component:
        return self.output.reserve_down

    def metered(self, k: int, t: int) -> Linear:
        """The amount on the group's meter k, at the planned output."""
        return self.meters[k].running.cost[t] + self.meters[k].starting.cost[t]

    def _running_parts(self) -> list[Block]:
        """One for each of `group.curves`: the cost, and then each meter."""
        return [self.running_cost, *(meter.running for meter in self.meters)]

    def cost_parts(self) -> list[Block]:
        return [*self._running_parts(), self.start_cost, *(meter.starting for meter in self.meters)]

    def shortcuts(self) -> Iterator[Shortcut]:
        """Starts are continuous, and costs have only lower bounds, with the load shared in the cheapest way.

        Each is exact until a row or the objective gains by more starts or a higher cost.
        """
        if self.group.is_sealed or self.singles:
            return
        is_group, start = self.group.count > 1, self.commitment.starts[0]
        if is_group and start.is_variable_type() and start.is_continuous():
            changes = list(self.whole_numbers())
            yield Shortcut(changes, self, self.make_starts_integer, if_raised=True, needs_cost=False, least=0)
        # The objective does not push an unpriced amount down. That is harmless, as no result reads it.
        unpriced = [
            block for block, m in zip(self.meters, self.group.meters, strict=True) if not all(m.price)
        ]
        for part in self.cost_parts():
            own = getattr(part, "shortcut", None)
            if is_group and hasattr(part, "quadratic"):
                squares = Shortcut(list(part.quadratic.square.values()), part, self.ungroup, if_raised=True)
                yield squares._replace(needs_cost=part.parent_block() not in unpriced)
            if isinstance(own, Shortcut):
                own = own._replace(needs_cost=own.needs_cost and part.parent_block() not in unpriced)
                yield own._replace(drop=self.ungroup) if is_group else own

    def counts(self) -> Iterator[Counts]:
        if not self.singles and (counts := self._built_rows.counts()):
            yield counts

    def switches(self) -> Iterator[Var]:
        return (on for on in self.on.values() if on.is_variable_type())

    def whole_numbers(self) -> Iterator[Var]:
        changes = (*self.commitment.starts.values(), *self.commitment.stops.values())
        return (change for change in changes if change.is_variable_type())

    def rooms(self) -> Iterator[Room]:
        for side, room in {} if self.group.is_sealed else getattr(self.output, "room", {}).items():
            reserve = list(getattr(self, side).values())
            yield Room(reserve, room, self.output, self.group.span * self.group.count)

    def make_starts_integer(self) -> None:
        """A group may stop one unit and start another at once. Where that pays, both must be whole."""
        for changes in (self.commitment.starts, self.commitment.stops):
            changes.domain = NonNegativeIntegers

    def tidy(self) -> None:
        """Remove a continuous start and stop that cancel in one period. A solver may leave such a pair."""
        starts, stops = self.commitment.starts, self.commitment.stops
        may_cancel = self.group.count > 1 and not self.singles and starts[0].is_variable_type()
        for t in self.group.periods if may_cancel and starts[0].is_continuous() else ():
            both = min(starts[t].value, stops[t].value)
            for change in (starts[t], stops[t]):
                change.set_value(change.value - both, skip_validation=True)

    def ungroup(self) -> None:
        """Give each unit variables of its own. The totals stay, since a user's rows may read them."""
        if self.singles:
            return
        group = self.group
        for k, unit in enumerate(group.units, start=1):
            self.add_component(f"unit_{k}", single := _Single())
            single.add_parts(UnitGroup(group.time, [unit]), self.options)
            self.singles.append(single)
        self.totals = ConstraintList()
        for t in group.periods:
            for part, names in _TOTALS.items():
                for name in names:
                    total, *each = (
                        block.component(part).component(name)[t] for block in (self, *self.singles)
                    )
                    self.totals.add(total == sum(each))
        for whole, *each in zip(*(block.cost_parts() for block in (self, *self.singles)), strict=True):
            for t in group.periods:
                whole.cost[t].set_value(sum(part.cost[t] for part in each))
            whole.deactivate()

    def built_units(self) -> int:
        """Once solved: how many of the group's units exist, where the solve chooses how many to buy."""
        return self.group.count

    def solved(self) -> Solved:
        """Share the solved totals out among the units."""
        if self.singles:
            return Solved(*map(np.vstack, zip(*(single.solved() for single in self.singles), strict=True)))
        group = self.group
        runs = split.split_commitment(group, self.commitment, self.start_cost, self.built_units())
        spans = split.unit_spans(group, runs)
        # Of a group's curves, at most one can make it pay to load the units unequally.
        pairs = list(zip(group.curves, self._running_parts(), strict=True))
        curve, running = min(
            pairs, key=lambda pair: (pair[0].is_convex, not pair[0].pieces, not hasattr(pair[1], "units"))
        )
        if hasattr(running, "units") and group.count == 1:
            # Any of its curves may have a jump, from which the output has to move a hair.
            each = np.vstack(
                [split.fill_pieces(c, part, runs.on) for c, part in pairs if hasattr(part, "units")]
            )
            moved = np.abs(each - values_of(self.output.above_min)).argmax(axis=0, keepdims=True)
            above_min = np.take_along_axis(each, moved, axis=0)
        elif hasattr(running, "units"):  # it counts the units on each piece of the curve
            above_min = split.fill_pieces(curve, running, runs.on)
        else:
            above_min = split.fill_evenly(np.maximum(values_of(self.output.above_min), 0), spans)
            if not curve.is_convex and not group.is_sealed and curve.pieces:
                above_min = split.beside_jumps(curve, above_min, values_of(running.cost))
        up = split.in_proportion(values_of(self.reserve_up), np.maximum(spans - above_min, 0))
        down = split.in_proportion(values_of(self.reserve_down), above_min)
        return Solved(*runs, above_min, up, down)


class _Single(Units, ScalarBlock):
    def __init__(self) -> None:
        ScalarBlock.__init__(self, concrete=True)
