"""The four parts of a group put together, and what becomes of them when a user's row needs it exact."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import Block, ConstraintList, NonNegativeIntegers
from pyomo.core.base.block import BlockData, ScalarBlock

from isles_milp.blocks.device import values_of
from isles_milp.blocks.lazy import Room, Shortcut, TakesShortcuts
from isles_milp.blocks.thermal import split
from isles_milp.blocks.thermal.commitment import commitment_block
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.output import output_block
from isles_milp.blocks.thermal.running_cost import choose_pieces, running_cost_block
from isles_milp.blocks.thermal.start_cost import force_matches, start_cost_block
from isles_milp.system.values import Array

_TOTALS = {
    "commitment": ("on", "starts", "stops"),
    "output": ("above_min", "reserve_up", "reserve_down"),
}


class Solved(NamedTuple):
    """Each is units × periods."""

    on: Array
    starts: Array
    stops: Array
    start_cost: Array
    above_min: Array
    reserve_up: Array
    reserve_down: Array


class Units(BlockData, TakesShortcuts):
    """Commitment, output, running cost and start cost. Quantities are the group's totals."""

    def add_parts(self, group: UnitGroup) -> None:
        self.group = group
        self.singles: list[Units] = []
        self.commitment = commitment_block(group)
        self.output = output_block(group, self.commitment)
        self.running_cost = running_cost_block(group, self.commitment, self.output)
        self.start_cost = start_cost_block(group, self.commitment)

    @property
    def on(self) -> Any:
        return self.commitment.on

    @property
    def power(self) -> Any:
        return self.output.power

    @property
    def reserve_up(self) -> Any:
        return self.output.reserve_up

    @property
    def reserve_down(self) -> Any:
        return self.output.reserve_down

    def shortcuts(self) -> Iterator[Shortcut]:
        """Costs are held from below only, and a group's as if it were run in the cheapest way."""
        group, running, starting = self.group, self.running_cost, self.start_cost
        if group.is_sealed or self.singles:
            return

        def shortcut(variables: Any, home: Block, for_one: Any, **when: bool) -> Shortcut:
            return Shortcut(
                list(variables.values()), home, for_one if group.count == 1 else self.spell_out, **when
            )

        if group.count > 1 and not self.commitment.starts[0].is_integer():
            changes = [*self.commitment.starts.values(), *self.commitment.stops.values()]
            yield Shortcut(changes, self, self.count_changes, if_raised=True, needs_cost=False, least=0)
        if hasattr(running, "beyond"):
            with_integers = partial(choose_pieces, running, group, self.commitment, self.output)
            yield shortcut(running.beyond, running, with_integers, if_raised=True)
        if hasattr(running, "quadratic") and group.count > 1:
            yield shortcut(running.quadratic.square, running, None, if_raised=True)
        if hasattr(starting, "matched") and not hasattr(starting, "earned"):
            forced = partial(force_matches, starting, self.commitment)
            # A row that reads a group's matching could make a start in part hot and in part cold.
            yield shortcut(starting.matched, starting, forced, if_lowered=True, if_read=group.count > 1)

    def rooms(self) -> Iterator[Room]:
        for side, room in {} if self.group.is_sealed else self.output.room.items():
            yield Room(
                list(getattr(self, side).values()), room, self.output, self.group.span * self.group.count
            )

    def count_changes(self) -> None:
        """Let the group stop one unit and start another at once, which takes whole starts and stops."""
        for changes in (self.commitment.starts, self.commitment.stops):
            changes.domain = NonNegativeIntegers

    def tidy(self) -> None:
        """Where nothing asks for it, a solver may still leave part of a start and of a stop that cancel."""
        starts, stops = self.commitment.starts, self.commitment.stops
        for t in () if self.singles or starts[0].is_integer() else self.group.periods:
            both = min(starts[t].value, stops[t].value)
            for change in (starts[t], stops[t]):
                change.set_value(change.value - both, skip_validation=True)

    def spell_out(self) -> None:
        """Give each unit variables of its own. The totals stay, since a user's rows may read them."""
        if self.singles:
            return
        group = self.group
        for k, unit in enumerate(group.units, start=1):
            self.add_component(f"unit_{k}", single := _Single())
            single.add_parts(UnitGroup(group.case, [unit]))
            self.singles.append(single)
        self.totals = ConstraintList()
        for t in group.periods:
            for part, names in _TOTALS.items():
                for name in names:
                    total, *each = (
                        block.component(part).component(name)[t] for block in (self, *self.singles)
                    )
                    self.totals.add(total == sum(each))
            for part in ("running_cost", "start_cost"):
                total, *each = (block.component(part).cost[t] for block in (self, *self.singles))
                total.set_value(sum(each))
        self.running_cost.deactivate()
        self.start_cost.deactivate()

    def solved(self) -> Solved:
        if self.singles:
            return Solved(*map(np.vstack, zip(*(single.solved() for single in self.singles), strict=True)))
        group = self.group
        runs = split.split_commitment(group, self.commitment, self.start_cost)
        spans = split.unit_spans(group, runs)
        if hasattr(self.running_cost, "units"):
            above_min = split.fill_pieces(group, self.running_cost, runs.on)
        else:
            above_min = split.fill_evenly(np.maximum(values_of(self.output.above_min), 0), spans)
        up = split.in_proportion(values_of(self.reserve_up), np.maximum(spans - above_min, 0))
        down = split.in_proportion(values_of(self.reserve_down), above_min)
        return Solved(runs.on, runs.starts, runs.stops, runs.start_cost, above_min, up, down)


class _Single(Units, ScalarBlock):
    def __init__(self) -> None:
        ScalarBlock.__init__(self, concrete=True)
