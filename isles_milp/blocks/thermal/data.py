"""A thermal unit, or several identical ones."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import ceil, isclose
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, Field

from isles_milp.blocks.thermal.rates import NO_TIERS, Rate, Stream, cut_to, slope_range
from isles_milp.blocks.thermal.values import (
    CostCurve,
    CostTiers,
    Curve,
    EmissionCurve,
    FlagOrSwitches,
    FuelCurve,
    FuelTiers,
    HoursOfEach,
    PowerOfEach,
    ReserveOfEach,
)
from isles_milp.errors import did_you_mean
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach
from isles_milp.system.limits import ASSETS, LARGEST, POINTS
from isles_milp.system.resources import FullOutput, Resources
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import (
    Array,
    Count,
    FrozenDict,
    FrozenMapping,
    Mask,
    Name,
    NonNegative,
    Number,
    Positive,
    Prices,
    Series,
    Switches,
)

INITIAL_KEYS = ("initial_hours", "initial_power", "initial_reserve_up")
_RUNNING_COSTS = {"no_load_cost", "linear_cost", "quadratic_cost", "cost_curve"}
_BURN_KEYS = ("no_load_fuel", "linear_fuel", "quadratic_fuel", "fuel_curve", "startup_fuel")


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
    fuel: Name | None = None
    no_load_fuel: Number = 0.0
    linear_fuel: Number = 0.0
    quadratic_fuel: Number = 0.0
    fuel_curve: FuelCurve | None = None
    startup_fuel: FuelTiers = NO_TIERS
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
        return self.cost_rate.curve

    @property
    def cost_rate(self) -> Rate:
        rate = Rate(self.no_load_cost, self.linear_cost, self.quadratic_cost, self.cost_curve)
        return rate.in_chords(self.p_min, self.p_max, self.cost_segments)

    @property
    def fuel_rate(self) -> Rate:
        rate = Rate(self.no_load_fuel, self.linear_fuel, self.quadratic_fuel, self.fuel_curve)
        return rate.in_chords(self.p_min, self.p_max, self.cost_segments if self.quadratic_fuel else None)

    def streams(self, time: Timeline) -> list[Stream]:
        """Its fuel first, and then each pollutant that it has a curve for."""
        own = [
            Stream(cut_to(points, self.p_min, self.p_max), NO_TIERS, {pollutant: 1.0})
            for pollutant, points in sorted(self.emissions.items())
        ]
        if self.fuel is None or self.fuel not in time.resources:
            return own
        counts_as = {self.fuel: 1.0, **time.resources[self.fuel].gives_off}
        return [Stream(self.fuel_rate, self.startup_fuel, counts_as), *own]

    @property
    def activation_prices(self) -> tuple[float, float]:
        """Cost per MWh of reserve used, up and down, with the defaults that the cost keys alone give."""
        up, down = self._activation_prices([(np.ones(1), self.cost_rate)])
        return float(up[0]), float(down[0])

    def activation_prices_in(self, time: Timeline) -> tuple[Array, Array]:
        """The same in each period, where the defaults follow fuel and emissions too."""
        priced = [(stream.price(time), stream.rate) for stream in self.streams(time) if stream.steers(time)]
        return self._activation_prices([(np.ones(len(time.periods)), self.cost_rate), *priced])

    def _activation_prices(self, priced: list[tuple[Array, Rate]]) -> tuple[Array, Array]:
        shallowest, steepest = slope_range(priced, self.p_min, self.p_max)
        up, down = self.activation_up_cost, self.activation_down_cost
        return (
            steepest if up is None else np.full(len(steepest), up),
            -shallowest if down is None else np.full(len(steepest), down),
        )

    def last_output(self, dt: float) -> float | None:
        """The most MW in the period before a stop. Up reserve counts only toward `shutdown_limit` itself."""
        ramped = (
            self.p_min + self.ramp_down * dt if self.ramp_to_stop and self.ramp_down is not None else None
        )
        return min((most for most in (self.shutdown_limit, ramped) if most is not None), default=None)

    def slips(self) -> Iterator[str]:
        """What is legal, and almost surely not meant."""
        if self.fuel is None and not _RUNNING_COSTS & self.model_fields_set:
            yield "has no running cost; if it is free, give linear_cost: 0"
        if self.fuel is not None and not self.model_fields_set.intersection(_BURN_KEYS):
            yield f"burns none of its fuel {self.fuel!r}; give linear_fuel or fuel_curve"
        for key, change in (("startup_limit", "start"), ("shutdown_limit", "stop")):
            if (limit := getattr(self, key)) is not None and limit < self.p_min - 1e-9:
                yield f"{key}: {limit:g} MW is below p_min ({self.p_min:g} MW), so it can never {change}"

    def as_typed(self, key: str, value: object) -> object:
        is_number = key in ("startup_cost", "startup_fuel") and getattr(self, key)[-1][0] == 0
        return getattr(self, key)[0][1] if is_number else value

    @property
    def cost_per_mwh(self) -> float | None:
        """Fuel is left out."""
        if self.fuel is None and not _RUNNING_COSTS & self.model_fields_set:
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
        kept = [
            key
            for key in self.model_fields_set
            if "cost" not in key and key not in ("emissions", "fuel", *_BURN_KEYS)
        ]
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
        settled = min(max(self.memory, self.startup_cost[-1][0], self.startup_fuel[-1][0]) + dt, LARGEST)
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

    @property
    def resources_used(self) -> frozenset[str]:
        return frozenset(self.emissions)

    def resource_problems(self, known: Resources) -> Iterator[str]:
        fuels = [name for name, resource in known.items() if resource.is_fuel]
        if self.fuel is not None and self.fuel not in fuels:
            hint = did_you_mean(self.fuel, fuels) or f"; the fuels are {', '.join(fuels)}" * bool(fuels)
            yield f"fuel: no entry of fuels is called {self.fuel!r}{hint}"
        for name in self.emissions.keys() & fuels:
            yield f"emissions: {name!r} is the name of a fuel; rename one"

    def series_problems(self, time: Timeline) -> Iterator[tuple[str, str, Mask]]:
        if self.activation_down_cost is not None or self.activation_up_cost is not None:
            fault = "and activation_down_cost should sum to at least 0, with fuel and emissions in a default"
            yield "activation_up_cost", fault, np.add(*self.activation_prices_in(time)) < -1e-9

    def uses(self, run: AssetOutcome, time: Timeline, before: Mapping[str, object]) -> dict[str, Array]:
        hours, used = before.get("initial_hours", self.initial_hours), dict[str, Array]()
        assert run.on is not None and isinstance(hours, float | int | None)
        for stream in self.streams(time):
            amounts = stream.amounts(run.on, run.activated_power, hours, time.dt)
            used |= {
                name: used.get(name, 0.0) + factor * amounts for name, factor in stream.counts_as.items()
            }
        return used

    def at_full_output(self, time: Timeline) -> FullOutput:
        full, uses = np.array([self.p_max]), dict[str, float]()
        cost = self.cost_rate.at(full) / self.p_max
        for stream in self.streams(time):
            per_mwh = float(stream.rate.at(full)[0]) / self.p_max
            cost = cost + stream.price(time) * per_mwh
            uses |= {
                name: uses.get(name, 0.0) + factor * per_mwh for name, factor in stream.counts_as.items()
            }
        return FullOutput(self.capacity(time) * self.can_run(time), cost, uses)

    def is_budgeted(self, time: Timeline) -> bool:
        return bool(time.resources) and any(stream.is_limited(time) for stream in self.streams(time))

    @property
    def own_columns(self) -> tuple[str, ...]:
        return () if self.fuel is None else ("fuel_used",)

    def columns(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        return {} if self.fuel is None else {"fuel_used": self.uses(run, time, {})[self.fuel]}

    @classmethod
    def statistics(cls, runs: Sequence[tuple[Self, AssetOutcome]], time: Timeline) -> dict[str, object]:
        """Emissions are in kilograms, at the output that the units really give."""
        starts, hours, emitted = 0, 0.0, dict[str, float]()
        for unit, run in runs:
            assert run.on is not None
            before = run.on[0] if unit.initial_state is None else unit.initial_state
            starts += int((np.diff(run.on, prepend=before) > 0.5).sum())
            hours += float(run.on.sum()) * time.dt
            for name, amounts in unit.uses(run, time, {}).items():
                if name != unit.fuel:
                    emitted[name] = emitted.get(name, 0.0) + time.expected_sum(amounts / time.dt)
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
        yield from self._curve_problems("cost", "cost_segments")
        yield from self._curve_problems("fuel")
        burning = [key for key in _BURN_KEYS if getattr(self, key) != type(self).model_fields[key].default]
        if self.fuel is None and burning:
            yield f"{burning[0]} needs fuel, the name of what it burns"
        if self.fuel_rate.least(self.p_min, self.p_max) < -1e-9:
            yield f"{burning[0]}: it would burn less than nothing between p_min and p_max"
        # The defaults of a unit with a fuel follow its price, which only the case knows.
        is_known = self.fuel is None or None not in (self.activation_up_cost, self.activation_down_cost)
        if is_known and sum(self.activation_prices) < -1e-9:
            up, down = self.activation_prices
            yield f"activation_up_cost ({up:g}) and activation_down_cost ({down:g}) should sum to at least 0"

    def _curve_problems(self, of: str, *others: str) -> Iterator[str]:
        """`of` is cost or fuel, whose keys have the same shapes."""
        if (curve := getattr(self, f"{of}_curve")) is not None:
            outputs = [p for p, _ in curve]
            for key in (f"no_load_{of}", f"linear_{of}", f"quadratic_{of}", *others):
                if getattr(self, key):
                    yield f"{of}_curve stands in place of {key}; give one of them"
            if outputs != sorted(outputs) or any(a == b for a, b in zip(outputs, outputs[2:], strict=False)):
                yield f"{of}_curve: points should rise in MW, with at most two at one MW"
            elif not (isclose(outputs[0], self.p_min, abs_tol=1e-9) and isclose(outputs[-1], self.p_max)):
                yield (
                    f"{of}_curve: should run from p_min ({self.p_min:g}) to p_max ({self.p_max:g}), "
                    f"not from {outputs[0]:g} to {outputs[-1]:g}"
                )
        tiers = getattr(self, f"startup_{of}")
        if any(amount < 0 for _, amount in tiers):
            yield f"startup_{of}: a tier's {of} should be at least 0"
        if any(h1 <= h0 or c1 < c0 for (h0, c0), (h1, c1) in pairwise(tiers)):
            yield f"startup_{of}: tiers should rise in hours off and in {of}"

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
