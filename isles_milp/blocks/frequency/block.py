"""The inertia that a trip leaves, and the limit on the rate of change of frequency."""

from collections.abc import Iterator

from pyomo.core import Binary, Block, Constraint, ConstraintList, Var

from isles_milp.blocks.asset import AssetBlock, Trip, trips_of
from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.frequency.data import Frequency
from isles_milp.blocks.frequency.drop import DropLimit
from isles_milp.blocks.lazy import Linear, Relation
from isles_milp.blocks.rule import RuleBlock
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


def add_frequency(model: Block, rule: Frequency, time: Timeline, load: Array) -> None:
    model.frequency = FrequencyBlock()
    model.frequency.build(rule, time)
    if rule.ease:
        model.frequency.drop = DropLimit()
        model.frequency.drop.build(rule.ease, time)


class FrequencyBlock(RuleBlock):
    """By the swing equation, a unit may give no more than the inertia left after its trip can bear.

    With k = 2·max_rocof/nominal, h = inertia·p_max, and H[t] the sum of h over running units and batteries:

        power[t] ≤ k·(H[t] − h·on[t])

    A group's units share its output equally, so the rule depends on how many run. With z[t, j] = 1 if at
    least j do, this row is exact when j run, and implied by that one otherwise:

        power[t] − p_max·Σ_{i>j} z[t, i] ≤ j·k·(H[t] − h·z[t, 1])   for j = 1 … count
    """

    def build(self, rule: Frequency, time: Timeline) -> None:
        assets = blocks_of(self.model(), AssetBlock)
        trips = {trip.name: trip for trip in trips_of(self.model())}
        self.bearable, self.covered = 2 * (rule.max_rocof or 0) / rule.nominal, set(trips)
        counts = {name: range(1, trip.count + 1) for name, trip in trips.items()}
        members = [(name, t, j) for name in trips for t in time.periods for j in counts[name]]
        self.inertia = Var(time.periods)
        self.at_least = Var([member for member in members if trips[member[0]].count > 1], domain=Binary)

        @self.Constraint(time.periods)
        def total_inertia(b: Block, t: int) -> Relation:
            return b.inertia[t] == sum(asset.inertia_at(t) for asset in assets)

        @self.Constraint(self.at_least.index_set())
        def counting(b: Block, name: str, t: int, j: int) -> Relation:
            if j == 1:
                return sum(b.at_least[name, t, i] for i in counts[name]) == trips[name].on[t]
            return b.at_least[name, t, j] <= b.at_least[name, t, j - 1]

        def trip_rule(b: Block, name: str, t: int, j: int) -> Relation:
            trip = trips[name]
            left = b.inertia[t] - trip.inertia * b.running(trip, t, 1)
            return trip.power[t] - b.beyond(trip, t, j) <= j * b.bearable * left

        self.trip = Constraint(members if self.bearable else [], rule=trip_rule)
        self.unit_trip = ConstraintList()

    def followers(self) -> Iterator[Var]:
        yield from (*self.inertia.values(), *self.at_least.values())

    def running(self, trip: Trip, t: int, least: int) -> Linear:
        """1 if at least this many of its units run."""
        return self.at_least[trip.name, t, least] if trip.count > 1 else trip.on[t]

    def beyond(self, trip: Trip, t: int, j: int) -> Linear:
        """The rating of those that run beyond the first j."""
        return trip.rating * sum(self.running(trip, t, i) for i in range(j + 1, trip.count + 1))

    def connect(self) -> None:
        """The units of a group that has been spelt out may be loaded unequally, so each gets a row."""
        for trip in trips_of(self.model()) if self.bearable else ():
            for t in () if trip.name in self.covered else self.inertia:
                self.unit_trip.add(
                    trip.power[t] <= self.bearable * (self.inertia[t] - trip.inertia * trip.on[t])
                )
            self.covered.add(trip.name)
