"""One thermal unit, or several interchangeable ones, with durations and rates turned into periods."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from pydantic import BaseModel

from isles_milp.blocks.lazy import InitialState
from isles_milp.blocks.thermal.curve import is_convex, pieces_of
from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.keys import INITIAL_KEYS
from isles_milp.blocks.thermal.rates import Stream, tier_after, whole_periods
from isles_milp.errors import UsageError
from isles_milp.system.kind import RESERVES
from isles_milp.system.timeline import Timeline

SLACK = 1e-9
_OWN_KEYS = {"name", "tags", "count", *INITIAL_KEYS, "emissions"}


class HasTimeline(Protocol):
    @property
    def timeline(self) -> Timeline: ...


class Meter(NamedTuple):
    """A fuel or a pollutant that the model counts. `group` has its curves in place of the costs."""

    stream: Stream
    group: "UnitGroup"
    price: list[float]
    is_limited: bool


class UnitGroup:
    """What the thermal blocks need to know. The units may differ in name, initial state and free emissions.

    `case` is a case or a timeline. `is_sealed` promises that nobody adds rows to the model, which allows
    it some shortcuts.
    """

    def __init__(
        self, case: Timeline | HasTimeline, units: Sequence[Thermal], *, is_sealed: bool = False
    ) -> None:
        self.time = time = case if isinstance(case, Timeline) else case.timeline
        _refuse_unlike([part for entry in units for part in alike_parts(entry)], time)
        self.is_sealed = is_sealed
        self.units = tuple(single for entry in units for single in entry.units())
        self.unit = unit = self.units[0]
        self.count = len(self.units)
        self.periods = time.periods
        self.dt = time.dt
        self.span = unit.p_max - unit.p_min
        self.min_up = max(whole_periods(unit.min_up, self.dt), 1)
        self.min_down = max(whole_periods(unit.min_down, self.dt), 1)
        self.available: list[float] = unit.can_run(time).astype(float).tolist()
        self.must_run: list[float] = (time.by_period(unit.must_run) * self.available).tolist()
        self.spans: list[float] = (unit.capacity(time) - unit.p_min).clip(0).tolist()  # after derating
        # The most reserve of one unit, on each side where that can bind.
        self.reserve_caps: dict[str, float] = {
            side: most
            for side in RESERVES
            if (most := getattr(unit, f"{side}_max")) is not None and most < self.span
        }
        self.reserve_up_cost: list[float] = time.by_period(unit.reserve_up_cost).tolist()
        self.reserve_down_cost: list[float] = time.by_period(unit.reserve_down_cost).tolist()
        self.pieces = None if unit.curve is None else pieces_of(unit.curve)
        # Ramps in MW a period, and None where they cannot bind.
        before = [u.initial_power for u in self.units if u.initial_state == 1 and u.initial_power is not None]
        lowest = min([unit.p_min, *before])
        self.ramp_up = self._binding(unit.ramp_up, unit.p_max - lowest)
        self.ramp_down = self._binding(unit.ramp_down, self.span)
        # The most output above p_min in a run's first and last period.
        self.start_span = self._span_under(unit.startup_limit)
        self.stop_span = self._span_under(unit.shutdown_limit)
        self.last_span = self._span_under(unit.last_output(self.dt))  # that of output alone
        streams = unit.streams(time) if time.resources else []
        self.meters = [self._meter(stream) for stream in streams if stream.steers(time)]

    def _meter(self, stream: Stream) -> Meter:
        a, b, c, curve = stream.rate
        keys = {"no_load_cost": a, "linear_cost": b, "quadratic_cost": c, "cost_curve": curve}
        keys |= {"cost_segments": None, "startup_cost": stream.per_start, "shutdown_cost": 0.0}
        units = [BaseModel.model_copy(u, update=keys | {"fuel": None, "emissions": {}}) for u in self.units]
        group = UnitGroup(self.time, units, is_sealed=self.is_sealed)
        return Meter(stream, group, stream.price(self.time).tolist(), stream.is_limited(self.time))

    @property
    def curves(self) -> list["UnitGroup"]:
        """Itself, and the group of each meter."""
        return [self, *(meter.group for meter in self.meters)]

    @property
    def initially_on(self) -> int | None:
        """How many units ran before period 0, or None if that period is free."""
        return None if self.unit.initial_hours is None else sum(u.initial_state == 1 for u in self.units)

    @property
    def before(self) -> list[InitialState] | None:
        """Each unit as period 0 begins, or None if that period is free."""
        hours = [(unit.initial_hours or 0, self.held_until(unit)) for unit in self.units]
        states = [InitialState(since > 0, held, max(-since, 0) / self.dt) for since, held in hours]
        return None if self.initially_on is None else states

    @property
    def has_ramps(self) -> bool:
        return self.ramp_up is not None or self.ramp_down is not None

    @property
    def has_limits(self) -> bool:
        return min(self.start_span, self.stop_span) < self.span

    @property
    def is_derated(self) -> bool:
        return any(span < self.span and can for span, can in zip(self.spans, self.available, strict=True))

    @property
    def is_convex(self) -> bool:
        return self.unit.quadratic_cost >= 0 if self.pieces is None else is_convex(self.pieces)

    @property
    def is_quadratic(self) -> bool:
        return self.pieces is None and self.unit.quadratic_cost != 0 and self.span > 0

    @property
    def is_straight(self) -> bool:
        return not self.is_quadratic and len(self.pieces or ()) < 2

    @property
    def has_hot_starts(self) -> bool:
        # A rest from before period 0 can be shorter than a period.
        resting = [unit for unit in self.units if unit.initial_state == 0]
        rests = [self.held_until(unit) * self.dt - (unit.initial_hours or 0) for unit in resting]
        return self.start_cost(min([self.min_down * self.dt, *rests])) < self.unit.startup_cost[-1][1]

    def start_cost(self, hours_off: float) -> float:
        return tier_after(self.unit.startup_cost, hours_off)

    def may_start(self, t: int) -> bool:
        """A free period 0 has no start or stop, and a limit below p_min forbids every one."""
        return self.start_span >= -SLACK and (t > 0 or self.unit.initial_hours is not None)

    def may_stop(self, t: int) -> bool:
        return self.stop_span >= -SLACK if t else self.unit.initial_hours is not None

    def held_until(self, unit: Thermal) -> int:
        """The first period in which a unit may leave its initial state."""
        power = unit.initial_power or 0
        limits = ((power + unit.initial_reserve_up, unit.shutdown_limit), (power, unit.last_output(self.dt)))
        too_high_to_stop = any(most is not None and given > most + 1e-6 for given, most in limits)
        return max(unit.periods_owed(self.dt), int(too_high_to_stop))

    def _binding(self, per_hour: float | None, widest_move: float) -> float | None:
        return per_hour * self.dt if per_hour is not None and per_hour * self.dt < widest_move else None

    def _span_under(self, limit: float | None) -> float:
        return self.span if limit is None else min(limit - self.unit.p_min, self.span)


def alike_parts(entry: Thermal) -> tuple[Thermal, ...]:
    """The entry, or its units if only some of them have an initial state."""
    return entry.units() if None in entry.initial_lists.get("initial_hours", ()) else (entry,)


def design(unit: Thermal, time: Timeline) -> dict[str, object]:
    """What the units of a group have in common."""
    keys = {key: getattr(unit, key) for key in Thermal.model_fields if key not in _OWN_KEYS}
    counted = sorted((name, curve) for name, curve in unit.emissions.items() if name in time.resources)
    keys["emissions"] = tuple(one for one in counted if time.resources[one[0]].steers)
    return keys | {"having initial_hours": unit.initial_hours is not None}


def _refuse_unlike(units: Sequence[Thermal], time: Timeline) -> None:
    if not units:
        raise UsageError("a UnitGroup needs at least one unit")
    for fault in units[0].resource_problems(time.resources):
        raise UsageError(f"{units[0].name!r}: {fault}")
    for unit in units[1:]:
        first = design(units[0], time)
        if keys := [key for key, value in design(unit, time).items() if value != first[key]]:
            raise UsageError(
                f"{unit.name!r} differs from {units[0].name!r} in {', '.join(keys)}, so it needs a UnitGroup "
                "of its own"
            )
