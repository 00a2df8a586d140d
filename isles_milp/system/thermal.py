"""A thermal unit, or several identical ones."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from math import isclose
from numbers import Real
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, Field

from isles_milp.system.limits import ASSETS, LARGEST, POINTS
from isles_milp.system.record import Record
from isles_milp.system.values import (
    Count,
    FrozenDict,
    FrozenMapping,
    Name,
    NonNegative,
    Number,
    Points,
    Positive,
    Prices,
    Switches,
    pairs,
)
from isles_milp.system.wording import shown

Curve = tuple[tuple[float, float], ...]
_CostCurve = Annotated[Points, BeforeValidator(pairs("MW", "cost per hour"))]
_EmissionCurve = Annotated[Points, BeforeValidator(pairs("MW", "kg per hour"))]
_RUNNING_COSTS = {"no_load_cost", "linear_cost", "quadratic_cost", "cost_curve"}


def _as_tiers(cost: Any) -> Any:
    if isinstance(cost, str):
        with suppress(ValueError):
            cost = float(cost)
    if isinstance(cost, Real) and not isinstance(cost, bool):
        if not 0 <= cost <= LARGEST:  # type: ignore[operator]
            raise ValueError(
                f"should be {'at least 0' if cost < 0 else 'a finite number'}, not {shown(cost)}"
            )
        return [(0.0, cost)]
    tiers = pairs("hours off", "cost")(cost)
    if not isinstance(tiers, list | tuple):
        raise ValueError(f"should be a number, or a list of [hours off, cost] pairs, not {shown(cost)}")
    return tiers


class Thermal(Record):
    """Power is in MW, durations in hours, and rates are per hour whatever the step."""

    name: Name
    p_max: Positive
    count: Annotated[Count, Field(le=ASSETS)] = 1
    p_min: NonNegative = 0.0
    no_load_cost: Number = 0.0
    linear_cost: Number = 0.0
    quadratic_cost: Number = 0.0
    cost_segments: Annotated[Count, Field(le=POINTS)] | None = None
    cost_curve: _CostCurve | None = None
    # Always held as (hours off, cost) tiers; a plain number is one tier.
    startup_cost: Annotated[
        Points, BeforeValidator(_as_tiers, json_schema_input_type=NonNegative | Points)
    ] = ((0.0, 0.0),)
    shutdown_cost: NonNegative = 0.0
    min_up: NonNegative = 0.0
    min_down: NonNegative = 0.0
    ramp_up: NonNegative | None = None
    ramp_down: NonNegative | None = None
    startup_limit: NonNegative | None = None
    shutdown_limit: NonNegative | None = None
    ramp_to_stop: bool = False
    initial_hours: Number | None = None
    initial_power: NonNegative | None = None
    initial_reserve_up: NonNegative = 0.0
    must_run: bool = False
    available: Switches = 1.0
    reserve_up_cost: Prices = 0.0
    reserve_down_cost: Prices = 0.0
    activation_up_cost: Number | None = None
    activation_down_cost: Number | None = None
    emissions: FrozenMapping[_EmissionCurve] = Field(default_factory=FrozenDict)
    inertia: NonNegative = 0.0
    bus: Name | None = None

    def units(self) -> tuple[Self, ...]:
        """One record for each of the `count` units, under its own name."""
        if self.count == 1:
            return (self,)
        return tuple(
            BaseModel.model_copy(self, update={"name": f"{self.name}_{k + 1}", "count": 1})
            for k in range(self.count)
        )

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

    def _problems(self) -> Iterator[str]:
        if self.p_min > self.p_max:
            yield f"p_min ({self.p_min:g}) is above p_max ({self.p_max:g})"
        if self.ramp_to_stop and self.ramp_down is None:
            yield "ramp_to_stop needs ramp_down"
        yield from self._initial_problems()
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
