"""The reserve rules."""

from collections.abc import Iterator

import numpy as np
from pyomo.core import Binary, Block, Constraint, ConstraintList, Expression, NonNegativeReals, Var

from isles_milp.blocks.asset import Trip, trips_of
from isles_milp.blocks.lazy import Relation, Shortcut
from isles_milp.blocks.reserve.data import SHARE_PORTS, Reserve, ReserveRule
from isles_milp.blocks.rule import Duals, RuleBlock, per_hour, total
from isles_milp.errors import UsageError
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


def add_reserve(model: Block, reserve: Reserve, time: Timeline, load: Array) -> None:
    for side, rule in reserve:
        if rule.asks:
            model.add_component(f"reserve_{side}", block := ReserveBlock())
            block.build(rule, time, load)


class ReserveBlock(RuleBlock):
    """held[n] ≥ fixed + load_share·load + renewable_share·renewables + charge_share·c + discharge_share·d

    With `largest_unit`, the others' reserve covers whatever could trip. With its own reserve on both sides:

        held[n] ≥ largest[t] ≥ power[t] + reserve_up[t]   for each unit

    A unit in a group holds all its headroom, so the right side is p_max whenever any of the group runs.
    With `shortfall_cost`, shortfall[n] ≥ 0 joins held[n] in both rows, and cost[n] = price·dt·shortfall[n].
    """

    def build(self, rule: ReserveRule, time: Timeline, load: Array) -> None:
        model, self._timeline = self.model(), time
        given = time.tree.at_nodes(time.by_scenario(rule.fixed) + rule.load_share * load)
        shares = [
            (getattr(rule, key), total(model, port))
            for key, port in SHARE_PORTS.items()
            if getattr(rule, key)
        ]
        held = total(model, self.local_name)
        if price := rule.shortfall_cost:
            self.shortfall = Var(time.nodes, domain=NonNegativeReals)
            self.cost = Expression(time.nodes, rule=lambda b, n: price * time.dt * b.shortfall[n])
            held = [held[n] + self.shortfall[n] for n in time.nodes]
        self.covered: dict[str, list[Constraint]] = {}  # the rows that hold `largest` up, for each trip

        @self.Constraint(time.nodes)
        def required(_: Block, n: int) -> Relation:
            return held[n] - sum(share * port[n] for share, port in shares) >= given[n]

        if rule.largest_unit:
            self.largest = Var(time.periods, domain=NonNegativeReals)
            self.any_on = Var(
                [trip.name for trip in trips_of(model) if trip.count > 1], time.periods, domain=Binary
            )
            self.unit_loss = ConstraintList()
            self.connect()
            period = time.tree.period
            self.largest_unit = Constraint(time.nodes, rule=lambda b, n: held[n] - b.largest[period[n]] >= 0)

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
        if hasattr(self, "shortfall"):
            missed = list(self.shortfall.values())
            yield Shortcut(missed, self, self._refuse_reward, if_raised=True, needs_cost=False, least=0)

    def followers(self) -> Iterator[Var]:
        if hasattr(self, "largest"):
            yield from (*self.largest.values(), *self.any_on.values())

    def _refuse_reward(self) -> None:
        raise UsageError(
            f"a row or a cost gains by raising {self.name}.shortfall, which could then overstate the miss. "
            "Limit it from above only, or take shortfall_cost out of the rule"
        )

    def prices(self, duals: Duals) -> dict[str, Array]:
        """The price of reserve: the sum of the duals of the requirement and of the trips."""
        rules = [getattr(self, name) for name in ("required", "largest_unit") if hasattr(self, name)]
        return {
            f"{self.local_name}_price": np.sum([per_hour(duals, r, self._timeline) for r in rules], axis=0)
        }

    def _trips(self) -> list[Trip]:
        return trips_of(self.model()) if hasattr(self, "largest") else []

    def _cover(self, trip: Trip, t: int) -> Constraint:
        if trip.count == 1:
            return self.unit_loss.add(self.largest[t] >= trip.power[t] + trip.reserve_up[t])
        any_on = self.any_on[trip.name, t]
        self.unit_loss.add(trip.on[t] <= trip.count * any_on)
        self.unit_loss.add(trip.on[t] >= any_on)
        return self.unit_loss.add(self.largest[t] >= trip.rating * any_on)
