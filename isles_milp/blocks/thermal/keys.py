"""The keys of a thermal unit, and what can be wrong with them."""

from collections.abc import Iterator
from itertools import pairwise
from math import isclose
from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from pydantic import BaseModel, Field

from isles_milp.blocks.thermal.rates import NO_TIERS, Rate, slope_range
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
from isles_milp.system.asset import Asset
from isles_milp.system.limits import ASSETS, POINTS
from isles_milp.system.values import (
    Array,
    Count,
    FrozenDict,
    FrozenMapping,
    Name,
    NonNegative,
    Number,
    Positive,
    Prices,
    Series,
    Switches,
)

INITIAL_KEYS = ("initial_hours", "initial_power", "initial_reserve_up")
RUNNING_COSTS = {"no_load_cost", "linear_cost", "quadratic_cost", "cost_curve"}
BURN_KEYS = ("no_load_fuel", "linear_fuel", "quadratic_fuel", "fuel_curve", "startup_fuel")


class UnitKeys(Asset):
    """`Thermal` adds what the rest of the package asks of a unit."""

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

    @property
    def activation_prices(self) -> tuple[float, float]:
        """Cost per MWh of reserve used, up and down, with the defaults that the cost keys alone give."""
        up, down = self._activation_prices([(np.ones(1), self.cost_rate)])
        return float(up[0]), float(down[0])

    def _activation_prices(self, priced: list[tuple[Array, Rate]]) -> tuple[Array, Array]:
        shallowest, steepest = slope_range(priced, self.p_min, self.p_max)
        up, down = self.activation_up_cost, self.activation_down_cost
        return (
            steepest if up is None else np.full(len(steepest), up),
            -shallowest if down is None else np.full(len(steepest), down),
        )

    def slips(self) -> Iterator[str]:
        """What is legal, and almost surely not meant."""
        if self.fuel is None and not RUNNING_COSTS & self.model_fields_set:
            yield "has no running cost; if it is free, give linear_cost: 0"
        if self.fuel is not None and not self.model_fields_set.intersection(BURN_KEYS):
            yield f"burns none of its fuel {self.fuel!r}; give linear_fuel or fuel_curve"
        for key, change in (("startup_limit", "start"), ("shutdown_limit", "stop")):
            if (limit := getattr(self, key)) is not None and limit < self.p_min - 1e-9:
                yield f"{key}: {limit:g} MW is below p_min ({self.p_min:g} MW), so it can never {change}"

    def as_typed(self, key: str, value: object) -> object:
        is_number = key in ("startup_cost", "startup_fuel") and getattr(self, key)[-1][0] == 0
        return getattr(self, key)[0][1] if is_number else value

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
        burning = [key for key in BURN_KEYS if getattr(self, key) != type(self).model_fields[key].default]
        if self.fuel is None and burning:
            yield f"{burning[0]} needs fuel, the name of what it burns"
        if burning and self.fuel_rate.least(self.p_min, self.p_max) < -1e-9:
            yield f"{burning[0]}: it would burn less than nothing between p_min and p_max"
        # Two defaults never sum to less than 0. With a fuel they follow its price, which only the case knows.
        defaults = (self.activation_up_cost, self.activation_down_cost).count(None)
        if defaults <= (self.fuel is None) and sum(self.activation_prices) < -1e-9:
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
