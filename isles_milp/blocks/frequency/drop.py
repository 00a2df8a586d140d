"""The limit on the frequency's lowest point after a trip, by tangents that the search adds."""

from collections.abc import Iterator
from math import sqrt
from typing import NamedTuple

from pyomo.core import Constraint, ConstraintList, NonNegativeReals, Set, Var, quicksum, value

from isles_milp.blocks.asset import AssetBlock, Trip, trips_of
from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import LazyRows
from isles_milp.blocks.rule import RuleBlock, total
from isles_milp.system.timeline import Timeline

BROKEN_MW = 2e-7  # a tenth of what the verifier allows
# A tangent's slope is at most this many times relief/deficit, so that it is finite where no inertia is left.
STEEPEST = 100.0
# Tangents are also laid at these multiples of a broken one's slope, since each surprise costs a round.
BESIDE = (0.7, 0.85, 1.18, 1.43)
NEAR = 1.08  # the ratio of two slopes within which a tangent laid ahead adds little

TripAtNode = tuple[str, int]  # a trip's name, and a node


class AfterTrip(NamedTuple):
    """After one trip at one node: MW that fast reserve does not cover, MW of slow reserve, and MW·s."""

    deficit: float
    relief: float
    inertia: float


class DropLimit(RuleBlock, LazyRows):
    """When a unit with output P and up reserve r trips, the fast reserve F comes at once, and the rest of
    the slow reserve S comes evenly. With c = 4·max_drop/(nominal·response_seconds):

        deficit ≥ P − F,   relief ≤ S − r,   inertia = H − h
        deficit ≤ relief,   deficit² ≤ c·inertia·relief

    The last is a cone, and the same as all of its tangents. Those with a slope a < 1 follow from the others:

        2·deficit ≤ a·c·inertia + relief/a

    A group's units share output and reserve equally, which is best since the set is convex. With m the number
    that run beyond j, (total − p_max·m)/j is one unit's share when j run, and less otherwise. So P and r
    each take one row for each j.
    """

    lacking = "its limit on the frequency's drop (max_drop)"

    def build(self, ease: float, time: Timeline) -> None:
        """`ease` is c."""
        self.ease, self._timeline = ease, time
        self._trips: dict[str, Trip] = {}
        self._slopes: dict[TripAtNode, list[float]] = {}
        self.names = Set(initialize=[], dimen=1)
        self.deficit = Var(self.names, time.nodes, domain=NonNegativeReals, dense=False)
        self.relief = Var(self.names, time.nodes, domain=NonNegativeReals, dense=False)
        self.inertia = Var(self.names, time.periods, domain=NonNegativeReals, dense=False)
        self.shares = Set(dimen=3)  # a trip's name, a node, and how many of its units run
        self.lost, self.covered = Constraint(self.shares), Constraint(self.shares)
        self.rows, self.tangents, self.cone = ConstraintList(), ConstraintList(), ConstraintList()
        assets = blocks_of(self.model(), AssetBlock)
        ports = [one.port_at_nodes("reserve_up") for one in assets if one.asset.has_fast_reserve]
        self._fast = [quicksum(port[n] for port in ports if port) for n in time.nodes]
        self._held = list(total(self.model(), "reserve_up").values())
        self._steady = [one for one in assets if not any(one.trips())]

    def connect(self) -> None:
        """A group's rows stay once it is spelt out, since those of its units imply them."""
        self.cone.clear()
        trips = trips_of(self.model())
        steps = [self._least_inertia(trips, t) for t in self._timeline.periods]
        for trip in trips:
            if trip.name not in self._trips:
                self._add(trip, steps)

    def refine(self) -> bool:
        broken = []
        for event, left in self._after_trips().items():
            eased = self.ease * left.inertia
            if left.deficit > sqrt(eased * left.relief) + BROKEN_MW and left.relief > BROKEN_MW:
                slope = min(sqrt(left.relief / max(eased, 1e-30)), STEEPEST * left.relief / left.deficit)
                # A solver may miss a row by its own tolerance, and the same row again would not mend that.
                allowed = [(a * eased + left.relief / a) / 2 for a in (slope, *self._slopes[event])]
                if allowed[0] < min(allowed[1:]) - BROKEN_MW / 2:
                    broken.append((event, slope))
        for event, slope in broken:
            self._add_tangent(event, slope)
        for event, slope in broken:
            for beside in (slope * factor for factor in BESIDE):
                if beside > 1 and all(max(a / beside, beside / a) > NEAR for a in self._slopes[event]):
                    self._add_tangent(event, beside)
        return bool(broken)

    def write_all(self) -> None:
        """No number of tangents is exact, so this is the cone itself. The next `connect` takes it out."""
        self.cone.clear()
        for name, n in self._slopes:
            inertia = self.inertia[name, self._timeline.tree.period[n]]
            self.cone.add(self.deficit[name, n] ** 2 <= self.ease * inertia * self.relief[name, n])

    @property
    def is_whole(self) -> bool:
        return len(self.cone) == len(self._slopes)

    def followers(self) -> Iterator[Var]:
        yield from (*self.inertia.values(), *self.deficit.values(), *self.relief.values())

    def tidy(self) -> None:
        """A solver leaves them anywhere that the tangents of the time allowed."""
        for event, left in self._after_trips().items():
            self.deficit[event].set_value(left.deficit)
            self.relief[event].set_value(left.relief)

    def _least_inertia(self, trips: list[Trip], t: int) -> float | None:
        """The least above none that can be left, or None if it is a matter of degree."""
        steady = sum(asset.inertia_at(t) for asset in self._steady)
        if not isinstance(steady, int | float):
            return None
        return min((inertia for inertia in (steady, *(trip.inertia for trip in trips)) if inertia), default=1)

    def _add(self, trip: Trip, steps: list[float | None]) -> None:
        name, time, whole = trip.name, self._timeline, self.parent_block()
        self.names.add(name)
        self._trips[name] = trip
        for t in time.periods:
            self.rows.add(
                self.inertia[name, t] == whole.inertia[t] - trip.inertia * whole.running(trip, t, 1)
            )
        for n, t in enumerate(time.tree.period):
            deficit, relief, slow = self.deficit[name, n], self.relief[name, n], self._held[n] - self._fast[n]
            for j in range(1, trip.count + 1):
                self.shares.add((name, n, j))
                beyond = whole.beyond(trip, t, j)
                lost = (trip.power[t] - beyond) / j - self._fast[n]
                self.lost[name, n, j] = lost - deficit <= 0
                self.covered[name, n, j] = lost - relief <= 0
                self.rows.add(relief <= slow - (trip.reserve_up[t] - beyond) / j)
            if (step := steps[t]) is not None:  # the cone's tip, which tangents only come near
                self.rows.add(deficit <= trip.rating / step * self.inertia[name, t])
            self._slopes[name, n] = []
            self._add_tangent((name, n), 1.0)

    def _add_tangent(self, event: TripAtNode, slope: float) -> None:
        inertia = self.inertia[event[0], self._timeline.tree.period[event[1]]]
        allowed = slope * self.ease * inertia + 1 / slope * self.relief[event]
        self.tangents.add(2 * self.deficit[event] - allowed <= 0)
        self._slopes[event].append(slope)

    def _after_trips(self) -> dict[TripAtNode, AfterTrip]:
        """The solved state after each trip. It takes the more favourable of the ports and this block's
        variables, since a reserve reads too low while the search has its headroom stand in for it.
        """
        time, found = self._timeline, {}
        fast = [value(amount) for amount in self._fast]
        slow = [value(self._held[n]) - fast[n] for n in time.nodes]
        for name, trip in self._trips.items():
            running = [max(value(trip.on[t]), 1) for t in time.periods]
            lost, own = (
                [value(port[t]) / running[t] for t in time.periods] for port in (trip.power, trip.reserve_up)
            )
            for n, t in enumerate(time.tree.period):
                deficit = min(lost[t] - fast[n], self.deficit[name, n].value)
                relief = max(slow[n] - own[t], self.relief[name, n].value)
                found[name, n] = AfterTrip(
                    *(max(x, 0.0) for x in (deficit, relief, self.inertia[name, t].value))
                )
        return found
