"""Wind, PV, or any other output that is there to be taken."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach
from isles_milp.system.key import Key
from isles_milp.system.size import Sizable, smallest
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import (
    Array,
    Mask,
    NonNegative,
    Points,
    Positive,
    Prices,
    Series,
    Speeds,
    column_of,
    pairs,
)

PowerCurve = Annotated[Points, BeforeValidator(pairs("m/s", "MW"))]
_NEEDS = (
    ("wind_speed", "power_curve"),
    ("power_curve", "wind_speed"),
    ("hub_height", "wind_speed"),
    ("measured_height", "hub_height"),
    ("wind_shear", "hub_height"),
)


class Renewable(Asset):
    """Wind, PV, or any other output that is there to be taken."""

    available: Annotated[Series, Key("MW", times="size", unless="wind_speed")]
    """The most that it can give. Beside `wind_speed` it is a factor on the turbine's output, by default 1."""
    minimum: Annotated[Series, Key("MW", times="size")] = 0.0
    """The least that has to be taken."""
    curtailable: bool = True
    """If false, all that is available has to be taken."""
    cost: Annotated[Prices, Key("money/MWh")] = 0.0
    """Price of the energy used; negative for a subsidy. Cost part `renewable_energy`."""
    curtailment_cost: Annotated[Prices, Key("money/MWh")] = 0.0
    """Price of the energy that is available and not used. Cost part `curtailment`."""
    size: Annotated[Sizable, Key(also="MW")] = 1.0
    """Multiplies `available` and `minimum`. With a `power_curve` it counts turbines."""
    wind_speed: Annotated[Speeds | None, Key("m/s")] = None
    """At `measured_height`. The `power_curve` turns it into what is available."""
    power_curve: Annotated[PowerCurve | None, Key("MW", against="m/s")] = None
    """One turbine's output against the speed at its hub, straight between the points and 0 outside them."""
    hub_height: Annotated[Positive | None, Key("m")] = None
    """Without it, `wind_speed` is the speed at the hub."""
    measured_height: Annotated[Positive, Key("m")] = 10.0
    """Where `wind_speed` was measured."""
    wind_shear: Annotated[NonNegative, Field(le=1)] = 0.143
    """The exponent of height by which the speed grows. The default, about 1/7, suits open land."""

    uncertain = ("available", "minimum", "wind_speed")
    signed = ("cost",)
    is_renewable = True
    rating_key = "available"

    @model_validator(mode="before")
    @classmethod
    def _available_may_be_left_to_the_wind(cls, keys: object) -> object:
        has_wind = isinstance(keys, dict) and keys.get("wind_speed") is not None
        return {"available": 1.0, **keys} if isinstance(keys, dict) and has_wind else keys

    def most_in(self, time: Timeline) -> Array:
        """The MW at size 1, as scenarios × periods."""
        if self.wind_speed is None or self.power_curve is None:
            return time.by_scenario(self.available)
        lift = (self.hub_height / self.measured_height) ** self.wind_shear if self.hub_height else 1.0
        speeds, outputs = np.array(self.power_curve).T
        turbine = np.interp(lift * time.by_scenario(self.wind_speed), speeds, outputs, left=0, right=0)
        return time.by_scenario(self.available) * turbine

    @property
    def least(self) -> Series:
        """The key that output may not fall below. `least_in` also allows for a `power_curve`."""
        return self.minimum if self.curtailable else self.available

    def least_in(self, time: Timeline) -> Array:
        return time.by_scenario(self.minimum) if self.curtailable else self.most_in(time)

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        prices = {"renewable_energy": self.cost, "curtailment": self.curtailment_cost}
        return frozenset(part for part, price in prices.items() if price == 0)

    def costs(self, used: Array, time: Timeline) -> dict[str, Array]:
        """The cost of each period when `used` MW are taken, by cost part."""
        unused = self.size * self.most_in(time) - used
        parts = {
            "renewable_energy": time.dt * time.by_period(self.cost) * used,
            "curtailment": time.dt * time.by_period(self.curtailment_cost) * unused,
        }
        return {part: amounts for part, amounts in parts.items() if part not in self.idle_cost_parts}

    def reach(self, time: Timeline) -> Reach:
        return Reach(smallest(self.size) * self.least_in(time), self.size * self.most_in(time), 0.0, 0.0)

    def port_values(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        return {"renewable_power": run.power, "curtailed": self.reach(time).most - run.power}

    def lowered_on_actuals(self, time: Timeline) -> dict[str, Array]:
        minimum, available = time.by_period(self.minimum), self.most_in(time)[0]
        return {"minimum": np.minimum(minimum, available)} if (minimum > available).any() else {}

    def series_problems(self, time: Timeline) -> Iterator[tuple[str, str, Mask]]:
        excess = time.by_scenario(self.minimum) > self.most_in(time)
        yield "minimum", "is above what is available", excess

    def input_warnings(self) -> Iterator[str]:
        if self.wind_speed is not None and column_of(self.available):
            yield "available: multiplies the output of the power_curve; leave it out unless it is a share"
        if self.power_curve and (most := max(mw for _, mw in self.power_curve)) > 50:
            yield f"power_curve: reaches {most:g} MW for one turbine; is it in kW?"

    def _problems(self) -> Iterator[str]:
        for key, needed in _NEEDS:
            if getattr(self, key) != type(self).model_fields[key].default and getattr(self, needed) is None:
                yield f"{key} needs {needed}"
        curve = self.power_curve or ()
        if len(curve) == 1 or any(b <= a or min(p, q) < 0 for (a, p), (b, q) in pairwise(curve)):
            yield "power_curve: should have two points or more, which rise in m/s, with no negative output"
        if not self.curtailable and self.minimum not in (0.0, self.available):
            yield "curtailable: false sets the minimum to what is available; leave minimum out"
