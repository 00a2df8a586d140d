"""A hydro plant's keys. Power is in MW on the grid side, and water in MWh."""

from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach, Store
from isles_milp.system.record import out_of_order
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Efficiency, NonNegative, Number, Positive, Switches


class PumpedHydro(Asset):
    turbine_max: NonNegative
    pump_max: NonNegative
    upper_max: Positive
    lower_max: Positive
    upper_initial: NonNegative
    lower_initial: NonNegative
    upper_final: NonNegative | None = None
    upper_min: NonNegative = 0.0
    lower_min: NonNegative = 0.0
    turbine_min: NonNegative = 0.0
    pump_min: NonNegative = 0.0
    initial_mode: Literal["off", "turbine", "pump"] = "off"
    turbine_efficiency: Efficiency = 1.0
    pump_efficiency: Efficiency = 1.0
    turbine_startup_cost: NonNegative = 0.0
    pump_startup_cost: NonNegative = 0.0
    turbine_shutdown_cost: NonNegative = 0.0
    pump_shutdown_cost: NonNegative = 0.0
    pump_cost: Number = 0.0
    provides_reserve: bool = True
    reserve_hours: NonNegative = 1.0
    activation_up_cost: Number = 0.0
    activation_down_cost: Number = 0.0
    activation_moves_water: bool = True
    available: Switches = 1.0

    rating_key = "turbine_max"

    @property
    def final_level(self) -> float:
        """The least MWh in the upper reservoir at the end of the horizon."""
        return self.upper_initial if self.upper_final is None else self.upper_final

    @property
    def water(self) -> float:
        return self.upper_initial + self.lower_initial

    @property
    def store(self) -> Store:
        """What leaves one reservoir enters the other, so the upper level's limits hold those of both."""
        return Store(
            size=self.upper_max,
            lowest=max(self.upper_min, self.water - self.lower_max),
            highest=min(self.upper_max, self.water - self.lower_min),
            initial=self.upper_initial,
            final=self.final_level,
            initial_key="upper_initial",
            final_key="upper_final",
            label="Upper reservoir",
        )

    @property
    def initial_state(self) -> int:
        return ("off", "turbine", "pump").index(self.initial_mode)

    def reach(self, time: Timeline) -> Reach:
        turbine, pump = (most * time.by_period(self.available) for most in (self.turbine_max, self.pump_max))
        return Reach(-pump, turbine, self.provides_reserve * turbine, self.provides_reserve * pump)

    def rating(self, time: Timeline) -> float:
        return self.turbine_max

    def state_after(self, run: AssetOutcome, dt: float, before: Mapping[str, object]) -> dict[str, object]:
        assert run.energy is not None and run.mode is not None
        upper = float(np.clip(run.energy[-1], self.upper_min, self.upper_max))
        lower = float(np.clip(self.water - upper, self.lower_min, self.lower_max))
        return {"upper_initial": upper, "lower_initial": lower, "initial_mode": str(run.mode[-1])}

    def _problems(self) -> Iterator[str]:
        yield from out_of_order(
            self,
            ("turbine_min", "turbine_max"),
            ("pump_min", "pump_max"),
            ("upper_min", "upper_initial"),
            ("upper_initial", "upper_max"),
            ("upper_final", "upper_max"),
            ("lower_min", "lower_initial"),
            ("lower_initial", "lower_max"),
        )
