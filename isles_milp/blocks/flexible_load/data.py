"""A flexible load's keys, and the stretches in which it owes its energy."""

from collections.abc import Iterator, Mapping
from math import ceil, floor, inf, isclose
from typing import Annotated, NamedTuple

import numpy as np

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach, hours_as_it_ends
from isles_milp.system.key import Key
from isles_milp.system.record import out_of_order
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Mask, NonNegative, Number, Positive, Switches

# A window is lengthened by up to this many hours, to see the end of a stretch.
LOOK_AHEAD = 24.0


class Stretch(NamedTuple):
    periods: range  # those within the horizon
    owed: float  # MWh, in those and in the later ones
    later: int  # how many more it has beyond the horizon
    later_most: float  # the MWh that may be left for them


class FlexibleLoad(Asset):
    """A load that needs its energy, and can choose its hours."""

    p_max: Annotated[Positive, Key("MW")]
    """Highest draw."""
    p_min: Annotated[NonNegative, Key("MW", base="p_max")] = 0.0
    """Lowest draw while it runs."""
    energy: Annotated[NonNegative, Key("MWh", base="every_hours")]
    """Drawn exactly, in each stretch."""
    every_hours: Annotated[Positive, Key("h")] = 24.0
    """Length of a stretch: a whole number of periods."""
    available: Switches = 1.0
    """At 0 it draws nothing."""
    provides_reserve: bool = False
    """If true, its draw is up reserve, which comes at once after a trip."""
    min_up: Annotated[NonNegative, Key("h")] = 0.0
    """Shortest run, rounded up to whole periods. The end of the horizon may cut it short."""
    min_down: Annotated[NonNegative, Key("h")] = 0.0
    """Shortest rest, likewise."""
    startup_cost: Annotated[NonNegative, Key("money/start")] = 0.0
    """Paid for each start."""
    initial_run_hours: Annotated[Number | None, Key("h")] = None
    """How long it has run (positive) or rested (negative) before period 0. Else that period is free."""
    initial_hours: Annotated[NonNegative, Key("h")] = 0.0
    """How much of the first stretch has passed before period 0."""
    initial_energy: Annotated[NonNegative, Key("MWh")] = 0.0
    """What it drew in those hours."""
    later_hours: Annotated[NonNegative, Key("h")] = 0.0
    """How long the last stretch goes on after the horizon. It owes their share too, and may leave them what
    they can take."""
    later_energy: Annotated[NonNegative | None, Key("MWh")] = None
    """The most that it may leave to those hours."""

    has_fast_reserve = True
    rating_key = "p_max"

    @property
    def is_committed(self) -> bool:
        """Whether it is started and stopped as a unit is."""
        return bool(self.min_up or self.min_down or self.startup_cost)

    @property
    def initial_state(self) -> int | None:
        return None if self.initial_run_hours is None else int(self.initial_run_hours > 0)

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        return frozenset(() if self.startup_cost else ["flexible_load"])

    def stretches(self, time: Timeline) -> list[Stretch]:
        length, gone, beyond = (
            round(hours / time.dt) for hours in (self.every_hours, self.initial_hours, self.later_hours)
        )
        count, stretches = len(time.periods), []
        for start in range(-gone, count, length):
            stop = min(start + length, count + beyond)
            owed, drawn = self.energy * (stop - start) / length, self.initial_energy * (start < 0)
            is_short = stop - start < length
            owed = self._drawable(self._drawable(owed, time) - drawn, time) if is_short else owed - drawn
            later = max(stop - count, 0)
            most = min(later * time.dt * self.p_max, inf if self.later_energy is None else self.later_energy)
            stretches.append(Stretch(range(max(start, 0), min(stop, count)), max(owed, 0.0), later, most))
        return stretches

    def _drawable(self, energy: float, time: Timeline) -> float:
        """Rounded down to what a whole number of periods can draw."""
        if not self.p_min:
            return energy
        runs = max(floor(energy / (self.p_min * time.dt) + 1e-5), 0)
        return min(max(energy, runs * self.p_min * time.dt), runs * self.p_max * time.dt)

    def reach(self, time: Timeline) -> Reach:
        most = self.p_max * time.by_scenario(self.available)
        return Reach(-most, 0.0, most * self.provides_reserve, 0.0)

    def rating_in(self, time: Timeline) -> float:
        return self.p_max

    def state_after(self, run: AssetOutcome, dt: float, before: Mapping[str, object]) -> dict[str, object]:
        began = self.replace(**before)
        count = run.power.shape[-1]
        gone = (round(began.initial_hours / dt) + count) % max(round(self.every_hours / dt), 1)
        drawn = -dt * run.power[max(count - gone, 0) :].sum() + began.initial_energy * (gone > count)
        keys: dict[str, object] = {"initial_hours": gone * dt, "initial_energy": max(float(drawn), 0.0)}
        if self.is_committed:
            on = run.power < -1e-6 if run.on is None else run.on > 0.5
            hours = hours_as_it_ends(on, dt, began.initial_run_hours, max(self.min_up, self.min_down) + dt)
            keys["initial_run_hours"] = hours if on[-1] else -hours
        return keys

    def in_window(self, time: Timeline, periods: range, floor_share: float) -> dict[str, object]:
        """Limit the energy left for after the window to its share of the stretch, by available hours."""
        if periods.stop == len(time.periods):
            return {}
        cut = next(stretch for stretch in self.stretches(time) if periods[-1] in stretch.periods)
        room = self.p_max * time.dt * time.by_period(self.available)[cut.periods.start : cut.periods.stop]
        most = float(room[periods.stop - cut.periods.start :].sum()) + cut.later_most
        fair = min(most, cut.owed * most / (room.sum() + cut.later_most)) if most else 0.0
        later = cut.periods.stop - periods.stop + cut.later
        return {"later_hours": later * time.dt, "later_energy": most - floor_share * (most - fair)}

    @property
    def memory_in_hours(self) -> float:
        return max(self.every_hours, self.min_up, self.min_down)

    def deadlines(self, time: Timeline) -> Iterator[tuple[int, int]]:
        ahead = ceil(LOOK_AHEAD / time.dt)
        yield from ((one.periods[-1], min(len(one.periods), ahead) - 1) for one in self.stretches(time))
        if self.min_up:
            for last in np.flatnonzero(np.diff(time.by_period(self.available)) < 0).tolist():
                yield last + 1, ceil(self.min_up / time.dt) - 1

    def series_problems(self, time: Timeline) -> Iterator[tuple[str, str, Mask]]:
        for key in ("every_hours", "initial_hours", "later_hours"):
            periods = getattr(self, key) / time.dt
            fault = f"{getattr(self, key):g} h should be a whole number of {time.dt * 60:g}-minute periods"
            yield key, fault, np.array([not isclose(periods, round(periods), rel_tol=1e-4)])

    def input_warnings(self) -> Iterator[str]:
        if self.energy > 50 * self.p_max * self.every_hours:
            yield f"energy: takes {self.energy / self.p_max:g} hours at p_max; is it in kWh?"
        if self.is_committed and not self.p_min:
            yield "p_min: is 0, so it can stay on without drawing, and need never start or stop"

    def _problems(self) -> Iterator[str]:
        yield from out_of_order(self, ("p_min", "p_max"))
        if self.initial_hours > self.every_hours - 1e-9:
            yield f"initial_hours ({self.initial_hours:g}) should be below every_hours ({self.every_hours:g})"
        if self.initial_run_hours == 0:
            yield "initial_run_hours: should be positive for a run or negative for a rest, and not 0"
        if self.initial_energy and not self.initial_hours:
            yield "initial_energy: needs initial_hours, in which it was drawn"
