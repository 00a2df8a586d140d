"""A thermal unit, or several identical ones."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import ceil, isclose
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, Field

from isles_milp.blocks.thermal.values import (
    CostCurve,
    CostTiers,
    Curve,
    EmissionCurve,
    FlagOrSwitches,
    HoursOfEach,
    PowerOfEach,
    ReserveOfEach,
)
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach
from isles_milp.system.limits import ASSETS, LARGEST, POINTS
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import (
    Array,
    Count,
    FrozenDict,
    FrozenMapping,
    Mask,
    NonNegative,
    Number,
    Positive,
    Prices,
    Series,
    Switches,
)

INITIAL_KEYS = ("initial_hours", "initial_power", "initial_reserve_up")
_RUNNING_COSTS = {"no_load_cost", "linear_cost", "quadratic_cost", "cost_curve"}


class Thermal(Asset):
    """Power is in MW, durations in hours, and rates are per hour whatever the step."""

    p_max: Positive
    count: Annotated[Count, Field(le=ASSETS)] = 1
    p_min: NonNegative = 0.0
    no_load_cost: Number = 0.0
    linear_cost: Number = 0.0
    quadratic_cost: Number = 0.0
    cost_segments: Annotated[Count, Field(le=POINTS)] | None = None
    cost_curve: CostCurve | None = None
    startup_cost: CostTiers = ((0.0, 0.0),)
    shutdown_cost: NonNegative = 0.0
    min_up: NonNegative = 0.0
    min_down: NonNegative = 0.0
    ramp_up: NonNegative | None = None
    ramp_down: NonNegative | None = None
    startup_limit: NonNegative | None = None
    shutdown_limit: NonNegative | None = None
    ramp_to_stop: bool = False
    if TYPE_CHECKING:  # as each of `units()` has them
        initial_hours: float | None = None
        initial_power: float | None = None
        initial_reserve_up: float = 0.0
    else:
        initial_hours: HoursOfEach = None
        initial_power: PowerOfEach = None
        initial_reserve_up: ReserveOfEach = 0.0
    must_run: FlagOrSwitches = False
    fast_start: bool = False
    available: Switches = 1.0
    derated_to: Series | None = None
    reserve_up_max: NonNegative | None = None
    reserve_down_max: NonNegative | None = None
    reserve_up_cost: Prices = 0.0
    reserve_down_cost: Prices = 0.0
    activation_up_cost: Number | None = None
    activation_down_cost: Number | None = None
    emissions: FrozenMapping[EmissionCurve] = Field(default_factory=FrozenDict)
    inertia: NonNegative = 0.0

    is_unit = True
    rating_key = "p_max"
    when_unset = FrozenDict(derated_to="p_max")

    @property
    def unit_count(self) -> int:
        return self.count

    def units(self) -> tuple[Self, ...]:
        """One record for each of the `count` units, under its own name and with its own initial state."""
        if self.count == 1:
            return (self,)
        lists = self.initial_lists
        return tuple(
            BaseModel.model_copy(
                self,
                update={"name": f"{self.name}_{k + 1}", "count": 1} | {key: lists[key][k] for key in lists},
            )
            for k in range(self.count)
        )

    @property
    def initial_lists(self) -> dict[str, tuple[float | None, ...]]:
        """The initial keys that are given unit by unit."""
        return {key: each for key in INITIAL_KEYS if isinstance(each := getattr(self, key), tuple)}

    def capacity(self, time: Timeline) -> Array:
        """The most output plus up reserve of one running unit, in each period."""
        derated = self.p_max if self.derated_to is None else self.derated_to
        return np.minimum(time.by_period(derated), self.p_max)

    def can_run(self, time: Timeline) -> Mask:
        """In which periods it is available, and not derated to below p_min."""
        return (time.by_period(self.available) > 0) & (self.capacity(time) >= self.p_min - 1e-9)

    @property
    def curve(self) -> Curve | None:
        """The running cost as (MW, cost per hour) points, or None where the polynomial applies exactly."""
        if self.cost_curve is not None or self.cost_segments is None:
            return self.cost_curve
        width = (self.p_max - self.p_min) / self.cost_segments
        outputs = [self.p_min + k * width for k in range(self.cost_segments)] + [self.p_max]
        return tuple(
            (p, self.no_load_cost + self.linear_cost * p + self.quadratic_cost * p * p) for p in outputs
        )

    @property
    def activation_prices(self) -> tuple[float, float]:
        """Cost per MWh of reserve used, up and down, with the defaults filled in."""
        if (curve := self.curve) is None:
            slopes = [self.linear_cost + 2 * self.quadratic_cost * p for p in (self.p_min, self.p_max)]
        else:
            slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(curve) if x1 > x0] or [0.0]
        up, down = self.activation_up_cost, self.activation_down_cost
        return max(slopes) if up is None else up, -min(slopes) if down is None else down

    def last_output(self, dt: float) -> float | None:
        """The most MW in the period before a stop. Up reserve counts only toward `shutdown_limit` itself."""
        ramped = (
            self.p_min + self.ramp_down * dt if self.ramp_to_stop and self.ramp_down is not None else None
        )
        return min((most for most in (self.shutdown_limit, ramped) if most is not None), default=None)

    def slips(self) -> Iterator[str]:
        """What is legal, and almost surely not meant."""
        if not _RUNNING_COSTS & self.model_fields_set:
            yield "has no running cost; if it is free, give linear_cost: 0"
        for key, change in (("startup_limit", "start"), ("shutdown_limit", "stop")):
            if (limit := getattr(self, key)) is not None and limit < self.p_min - 1e-9:
                yield f"{key}: {limit:g} MW is below p_min ({self.p_min:g} MW), so it can never {change}"

    def as_typed(self, key: str, value: object) -> object:
        return self.startup_cost[0][1] if key == "startup_cost" and self.startup_cost[-1][0] == 0 else value

    @property
    def cost_per_mwh(self) -> float | None:
        if not _RUNNING_COSTS & self.model_fields_set:
            return None
        if self.cost_curve:
            return self.cost_curve[-1][1] / self.p_max
        return self.no_load_cost / self.p_max + self.linear_cost + self.quadratic_cost * self.p_max

    def reach(self, time: Timeline) -> Reach:
        span = self.p_max - self.p_min
        up, down = (
            span if most is None else min(most, span) for most in (self.reserve_up_max, self.reserve_down_max)
        )
        return Reach(self.p_min, self.p_max, up, down)

    @property
    def initial_state(self) -> int | None:
        return None if self.initial_hours is None else int(self.initial_hours > 0)

    def without_costs(self) -> Self:
        """More units are then alike."""
        kept = [key for key in self.model_fields_set if "cost" not in key and key != "emissions"]
        return type(self)(**{key: getattr(self, key) for key in kept})

    @property
    def memory(self) -> float:
        return max(self.min_up, self.min_down)

    @property
    def carries_reserve(self) -> bool:
        return self.shutdown_limit is not None and self.shutdown_limit < self.p_max

    def deadlines(self, time: Timeline) -> Iterator[tuple[int, int]]:
        """Each outage, derating and spell of must_run, with the most periods that a unit needs to meet it."""
        notice = ceil(self.min_up / time.dt) - 1
        if (last := self.last_output(time.dt)) is not None and last < self.p_max:
            notice = max(
                notice, ceil((self.p_max - last) / (self.ramp_down * time.dt)) if self.ramp_down else 1
            )
        can_run, capacity = self.can_run(time), self.capacity(time)
        for first in np.flatnonzero(can_run[:-1] & ~can_run[1:]).tolist():
            yield first + 1, notice
        for first in np.flatnonzero(np.diff(capacity) < 0).tolist() if self.ramp_down else ():
            yield first + 1, ceil((self.p_max - capacity[first + 1]) / ((self.ramp_down or 0) * time.dt))
        for first in np.flatnonzero(np.diff(time.by_period(self.must_run)) > 0).tolist():
            yield first + 1, ceil(self.min_down / time.dt) - 1

    def state_after(self, run: AssetOutcome, dt: float, before: Mapping[str, Any]) -> dict[str, object]:
        assert run.on is not None and run.reserve_up is not None
        on, hours_before = run.on > 0.5, before.get("initial_hours", self.initial_hours)
        # After this long no minimum time is owed and a start is cold, which is how a free start counts too.
        settled = min(max(self.memory, self.startup_cost[-1][0]) + dt, LARGEST)
        if (otherwise := np.flatnonzero(on != on[-1])).size:
            hours = (len(on) - 1 - int(otherwise[-1])) * dt
        elif hours_before is None:
            hours = settled
        else:
            hours = len(on) * dt + (abs(hours_before) if (hours_before > 0) == on[-1] else 0)
        hours = min(hours, settled)
        if not on[-1]:
            return {"initial_hours": -hours, "initial_power": 0.0, "initial_reserve_up": 0.0}
        power = float(np.clip(run.power[-1], self.p_min, self.p_max))
        reserve = float(np.clip(run.reserve_up[-1], 0, self.p_max - power))
        return {"initial_hours": hours, "initial_power": power, "initial_reserve_up": reserve}

    def ports(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        assert run.on is not None
        return {"trip": run.power, "inertia": self.inertia * self.p_max * run.on}

    @classmethod
    def statistics(cls, runs: Sequence[tuple[Self, AssetOutcome]], time: Timeline) -> dict[str, object]:
        """Emissions are in kilograms, at the output that the units really give."""
        starts, hours, emitted = 0, 0.0, dict[str, float]()
        for unit, run in runs:
            assert run.on is not None
            before = run.on[0] if unit.initial_state is None else unit.initial_state
            starts += int((np.diff(run.on, prepend=before) > 0.5).sum())
            hours += float(run.on.sum()) * time.dt
            for pollutant, points in unit.emissions.items():
                rates = np.interp(run.activated_power, *np.array(points).T) * run.on
                emitted[pollutant] = emitted.get(pollutant, 0.0) + time.expected_sum(rates)
        return {"starts": starts, "unit_hours": hours, **({"emissions": emitted} if emitted else {})}

    def _problems(self) -> Iterator[str]:
        if self.p_min > self.p_max:
            yield f"p_min ({self.p_min:g}) is above p_max ({self.p_max:g})"
        if self.ramp_to_stop and self.ramp_down is None:
            yield "ramp_to_stop needs ramp_down"
        for k, unit in enumerate(self.units() if self.initial_lists else [self], 1):
            yield from (f"unit {k}: " * (unit is not self) + fault for fault in unit._initial_problems())
        if self.p_min > self.p_max:
            return
        yield from self._cost_problems()
        for pollutant, points in self.emissions.items():
            if any(x1 <= x0 for (x0, _), (x1, _) in pairwise(points)) or any(rate < 0 for _, rate in points):
                yield f"emissions: {pollutant}: points should rise in MW, with no negative rate"
            elif points[0][0] > self.p_min + 1e-9 or points[-1][0] < self.p_max - 1e-9:
                yield f"emissions: {pollutant}: points should cover p_min to p_max"

    def _cost_problems(self) -> Iterator[str]:
        if self.cost_curve is not None:
            outputs = [p for p, _ in self.cost_curve]
            for key in ("no_load_cost", "linear_cost", "quadratic_cost", "cost_segments"):
                if getattr(self, key):
                    yield f"cost_curve stands in place of {key}; give one of them"
            if outputs != sorted(outputs) or any(a == b for a, b in zip(outputs, outputs[2:], strict=False)):
                yield "cost_curve: points should rise in MW, with at most two at one MW"
            elif not (isclose(outputs[0], self.p_min, abs_tol=1e-9) and isclose(outputs[-1], self.p_max)):
                yield (
                    f"cost_curve: should run from p_min ({self.p_min:g}) to p_max ({self.p_max:g}), "
                    f"not from {outputs[0]:g} to {outputs[-1]:g}"
                )
        if any(cost < 0 for _, cost in self.startup_cost):
            yield "startup_cost: a tier's cost should be at least 0"
        if any(h1 <= h0 or c1 < c0 for (h0, c0), (h1, c1) in pairwise(self.startup_cost)):
            yield "startup_cost: tiers should rise in hours off and in cost"
        if sum(self.activation_prices) < -1e-9:
            up, down = self.activation_prices
            yield f"activation_up_cost ({up:g}) and activation_down_cost ({down:g}) should sum to at least 0"

    def _initial_problems(self) -> Iterator[str]:
        if self.initial_hours == 0:
            yield "initial_hours: should be positive (on) or negative (off); leave it out for a free start"
        if self.initial_power is None:
            if self.initial_reserve_up:
                yield "initial_reserve_up needs initial_power"
        elif self.initial_hours is None:
            yield "initial_power needs initial_hours, to say whether the unit was on"
        elif self.initial_hours < 0 and self.initial_power + self.initial_reserve_up > 0:
            yield "initial_power: should be 0, since initial_hours says that the unit was off"
        elif self.initial_power > self.p_max:
            yield f"initial_power ({self.initial_power:g}) is above p_max ({self.p_max:g})"
