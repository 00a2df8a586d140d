"""The reserve rules."""

from collections.abc import Iterator

from pyomo.core import Binary, Block, Constraint, ConstraintList, Var

from isles_milp.blocks.asset import Trip, trips_of
from isles_milp.blocks.lazy import Shortcut
from isles_milp.blocks.reserve.data import Reserve
from isles_milp.blocks.reserve.keys import ReserveRule
from isles_milp.blocks.reserve.product_block import ProductsBlock
from isles_milp.blocks.reserve.requirement import Requirement
from isles_milp.blocks.rule import total
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


def add_reserve(model: Block, reserve: Reserve, time: Timeline, load: Array) -> None:
    for side, rule in reserve.sides:
        if rule.asks:
            model.add_component(f"reserve_{side}", block := ReserveBlock())
            block.build(rule, time, load)
    if reserve.products:
        model.reserve_products = ProductsBlock()
        model.reserve_products.build(reserve.products, time, load)


class ReserveBlock(Requirement):
    """The requirement on all that is held in one direction.

    With `largest_unit`, the others' reserve covers whatever could trip. With its own reserve on both sides:

        held[n] ≥ largest[t] ≥ power[t] + reserve_up[t]   for each unit

    A unit in a group holds all its headroom, so the right side is p_max whenever any of the group runs.
    """

    def build(self, rule: ReserveRule, time: Timeline, load: Array) -> None:
        model = self.model()
        self.require(rule, time, load, total(model, self.local_name))
        self.covered: dict[str, list[Constraint]] = {}  # the rows that hold `largest` up, for each trip
        if rule.largest_unit:
            self.any_on = Var(
                [trip.name for trip in trips_of(model) if trip.count > 1], time.periods, domain=Binary
            )
            self.unit_loss = ConstraintList()
            self.connect()

    def connect(self) -> None:
        trips = {trip.name: trip for trip in self._trips()}
        for name in self.covered.keys() - trips.keys():  # a group that has been spelt out
            for row in self.covered.pop(name):
                row.deactivate()
        for name, trip in trips.items():
            if name not in self.covered:
                self.covered[name] = [self._cover(trip, t) for t in self._timeline.periods]

    def shortcuts(self) -> Iterator[Shortcut]:
        yield from (trip.holds_headroom for trip in self._trips() if trip.holds_headroom)
        yield from super().shortcuts()

    def followers(self) -> Iterator[Var]:
        if hasattr(self, "largest"):
            yield from (*self.largest.values(), *self.any_on.values())

    def _trips(self) -> list[Trip]:
        return trips_of(self.model()) if hasattr(self, "largest") else []

    def _cover(self, trip: Trip, t: int) -> Constraint:
        if trip.count == 1:
            return self.unit_loss.add(self.largest[t] >= trip.power[t] + trip.reserve_up[t])
        any_on = self.any_on[trip.name, t]
        self.unit_loss.add(trip.on[t] <= trip.count * any_on)
        self.unit_loss.add(trip.on[t] >= any_on)
        return self.unit_loss.add(self.largest[t] >= trip.rating * any_on)
