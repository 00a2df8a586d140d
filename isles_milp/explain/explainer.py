"""What an entry of a case can say about why there is no schedule. A kind adds to it in a subclass."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Any, NamedTuple

import numpy as np

from isles_milp.explain.explanation import Finding
from isles_milp.explain.key_changes import KeyChange
from isles_milp.explain.words import PeriodNames, about, figure, measure
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import rating_in
from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask

Spot = tuple[int, int]  # scenario and period
RunsByName = Mapping[str, AssetOutcome]  # the nearest schedule, by name; empty if there is none
# In MW. Wider than the model's own tolerances, so that a doubtful hold is left to the solver.
MARGIN = 1e-5


@dataclass(frozen=True)
class ForcedState:
    """Periods in which a unit's own keys keep it on, or off."""

    on: bool
    periods: Mask
    why: str  # follows the unit's name
    says_when: bool = False  # whether `why` names its own time
    unit: str | None = None  # the one that it binds, in an entry whose units each have their own holds


class RunningRange(NamedTuple):
    """From `fewest` to `most` units run in each period, each between `low` and `high` MW."""

    fewest: Array
    most: Array
    low: float
    high: float


class Explainer:
    """Explains one entry, with all its units. This base class goes by the record's `reach` and `store`."""

    steps: RunningRange | None = None  # of an entry whose output comes in whole units

    def __init__(self, entry: Any, section: str, case: Case, clock: PeriodNames) -> None:
        self.entry, self.section, self.case, self.clock = entry, section, case, clock
        self.reach = entry.reach(case.timeline)
        self.holds: list[ForcedState] = []

    def findings(self) -> Iterator[Finding]:
        """The periods in which the entry's own keys make the case infeasible, whatever the others do."""
        yield from ()

    def most_at_the_end(self) -> tuple[float, str] | None:
        """The most MWh that its store can end with, and what that takes."""
        return None

    def key_changes(self, trouble: Mask) -> Iterator[KeyChange]:
        """Changes to the entry's keys that may cure the case. `trouble` marks the periods of the findings."""
        yield from ()

    def limits(
        self, needs_more: bool, for_reserve: bool, spot: Spot, runs: RunsByName
    ) -> Iterator[tuple[str, str]]:
        """Each unit's name, and the limit that keeps it from giving more, or less, at `spot`."""
        entry, store, run = self.entry, self.entry.store, runs.get(self.entry.name)
        span = np.broadcast_to(self.reach.most - self.reach.least, self.case.tree.paths.shape)
        if store and not span[spot] and rating_in(entry, self.case.timeline):
            yield entry.name, "is not available"
        elif store and for_reserve and not getattr(entry, "provides_reserve", True):
            yield entry.name, "cannot hold reserve (provides_reserve)"
        elif store and run and (why := self._store_limit(needs_more, for_reserve, spot, run)):
            yield entry.name, why

    def change(self, cause: str, key: str, steps: list[tuple[Any, str]]) -> KeyChange:
        return KeyChange(cause, (self.section, self.entry.name, key), steps)

    def change_through(self, cause: str, key: str, values: list[float], note: str = "") -> KeyChange:
        """The change of a number to each of `values`, from the boldest to the mildest."""
        old, unit = getattr(self.entry, key), measure(self.entry, key)
        wording = f"{'raise' if values[0] > old else 'lower'} {key} of {self.entry.name} from {figure(old)}"
        return self.change(cause, key, [(new, f"{wording} to {figure(new)}{unit}{note}") for new in values])

    def change_toward(self, cause: str, key: str, boldest: float, note: str = "") -> KeyChange:
        """The same, through 20 to 200 round numbers from `boldest` to the key's present value."""
        old = getattr(self.entry, key)
        size = 10.0 ** floor(log10(abs(boldest - old) / 20))
        low, high = sorted((old / size, boldest / size))
        between = [float(figure(k * size)) for k in range(floor(low + 1e-6) + 1, ceil(high - 1e-6))]
        return self.change_through(cause, key, [boldest, *sorted(between, reverse=boldest > old)], note)

    def outage_changes(self, trouble: Mask) -> Iterator[KeyChange]:
        """The change that ends the outages of an asset whose `available` is a series of 0 and 1."""
        name, available = self.entry.name, self.case.by_period(self.entry.available) > 0
        if steps := [
            ((available | out).astype(float).tolist(), f"make {name} available {self.clock.during(out)}")
            for out in (~available, ~available & trouble)
            if out.any()
        ]:
            yield self.change("outage", "available", steps)

    def _store_limit(self, needs_more: bool, for_reserve: bool, spot: Spot, run: AssetOutcome) -> str | None:
        store, sign, (s, t) = self.entry.store, 1 if needs_more else -1, spot

        def onward(values: Array | float | None) -> Array:
            return np.broadcast_to(0 if values is None else values, self.case.tree.paths.shape)[s, t:]

        power, levels = sign * onward(run.power)[0], onward(run.level)
        rating = sign * onward(self.reach.most if needs_more else self.reach.least)[0]
        if for_reserve:
            held = onward(run.reserve_up if needs_more else run.reserve_down)[0]
            if getattr(self.entry, "reserve_hours", 0) and held + max(power, 0) < rating - MARGIN:
                stock = "energy" if needs_more else "room"
                return f"can back only {about(held)} MW of reserve with the {stock} left (reserve_hours)"
        elif power >= rating - MARGIN:
            return "is at full power"
        elif needs_more and levels.min() <= store.lowest + MARGIN:
            return "is out of stored energy"
        elif needs_more and levels[-1] <= store.final + MARGIN:
            return f"must keep what is left for the end ({store.final_key})"
        elif not needs_more and levels.max() >= store.highest - MARGIN:
            return "is out of room, and cannot burn power by charging and discharging at once"
        return None
