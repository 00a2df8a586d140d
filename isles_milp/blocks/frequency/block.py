"""The limit on the rate of change of frequency after a unit trips."""

from pyomo.core import Binary, Block, Constraint, ConstraintList, Var

from isles_milp.blocks.asset import AssetBlock, trips_of
from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.frequency.data import Frequency
from isles_milp.blocks.lazy import Linear, Relation
from isles_milp.blocks.rule import RuleBlock
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


def add_frequency(model: Block, rule: Frequency, time: Timeline, load: Array) -> None:
    model.frequency = FrequencyBlock()
    model.frequency.build(rule, time)


class FrequencyBlock(RuleBlock):
    """By the swing equation, a unit may give no more than the inertia left after its trip can bear.

    With k = 2·max_rocof/nominal, h = inertia·p_max, and H[t] the sum of h over running units and batteries:

        power[t] ≤ k·(H[t] − h·on[t])

    A group's units share its output equally, so the rule depends on how many run. With z[t, j] = 1 if at
    least j do, this row is exact when j run, and implied by that one otherwise:

        power[t] − p_max·Σ_{i>j} z[t, i] ≤ j·k·(H[t] − h·z[t, 1])   for j = 1 … count
    """

    def build(self, rule: Frequency, time: Timeline) -> None:
        assets, trips = (
            blocks_of(self.model(), AssetBlock),
            {trip.name: trip for trip in trips_of(self.model())},
        )
        self.bearable, self.covered = 2 * rule.max_rocof / rule.nominal, set(trips)
        counts = {name: range(1, trip.count + 1) for name, trip in trips.items()}
        members = [(name, t, j) for name in trips for t in time.periods for j in counts[name]]
        self.inertia = Var(time.periods)
        self.at_least = Var([member for member in members if trips[member[0]].count > 1], domain=Binary)

        def at_least(name: str, t: int, j: int) -> Linear:
            return self.at_least[name, t, j] if trips[name].count > 1 else trips[name].on[t]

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
            beyond = trip.rating * sum(at_least(name, t, i) for i in counts[name][j:])
            return trip.power[t] - beyond <= j * b.bearable * (
                b.inertia[t] - trip.inertia * at_least(name, t, 1)
            )

        self.trip = Constraint(members, rule=trip_rule)
        self.unit_trip = ConstraintList()

    def connect(self) -> None:
        """The units of a group that has been spelt out may be loaded unequally, so each gets a row."""
        for trip in trips_of(self.model()):
            for t in () if trip.name in self.covered else self.inertia:
                self.unit_trip.add(
                    trip.power[t] <= self.bearable * (self.inertia[t] - trip.inertia * trip.on[t])
                )
            self.covered.add(trip.name)
