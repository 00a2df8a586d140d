"""A hydro plant's keys. Power is in MW on the grid side, and water in MWh."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, Self, TypeVar

import numpy as np

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach, Store
from isles_milp.system.record import out_of_order
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import (
    Array,
    Efficiency,
    FrozenDict,
    NonNegative,
    Number,
    Positive,
    Series,
    Switches,
)

_Amount = TypeVar("_Amount", float, Array)


class PumpedHydro(Asset):
    turbine_max: NonNegative
    pump_max: NonNegative
    upper_max: Positive
    lower_max: Positive | None = None
    upper_initial: NonNegative
    lower_initial: NonNegative | None = None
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
    inflow: Series | None = None

    rating_key = "turbine_max"
    when_unset = FrozenDict(inflow=0.0)

    @property
    def final_level(self) -> float:
        """The least MWh in the upper reservoir at the end of the horizon."""
        return self.upper_initial if self.upper_final is None else self.upper_final

    @property
    def water(self) -> float:
        """The MWh in both reservoirs at first."""
        return self.upper_initial + (self.lower_initial or 0.0)

    @property
    def spills(self) -> bool:
        return self.inflow is not None

    @property
    def store(self) -> Store:
        """If no water comes or goes, the upper level's limits hold those of both reservoirs."""
        lowest, highest = self.upper_min, self.upper_max
        if self.lower_max is not None and not self.spills:
            lowest = max(lowest, self.water - self.lower_max)
            highest = min(highest, self.water - self.lower_min)
        return Store(
            size=self.upper_max,
            lowest=lowest,
            highest=highest,
            initial=self.upper_initial,
            final=self.final_level,
            initial_key="upper_initial",
            final_key="upper_final",
            is_fed=self.spills,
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

    def arriving(self, time: Timeline) -> Array:
        """The MWh that flow into the upper reservoir in each period."""
        return time.dt * time.by_period(0.0 if self.inflow is None else self.inflow)

    def lifted(self, pumped: _Amount, generated: _Amount, dt: float) -> _Amount:
        """The MWh that a period at these powers moves from the lower reservoir to the upper."""
        return dt * self.pump_efficiency * pumped - dt / self.turbine_efficiency * generated

    def most_gain(self, time: Timeline) -> Array:
        pumped = self.pump_max * time.by_period(self.available)
        return self.arriving(time) + self.lifted(pumped, 0 * pumped, time.dt)

    def state_after(self, run: AssetOutcome, dt: float, before: Mapping[str, object]) -> dict[str, object]:
        assert run.energy is not None and run.mode is not None
        upper = float(np.clip(run.energy[-1], self.upper_min, self.upper_max))
        keys: dict[str, object] = {"upper_initial": upper, "initial_mode": str(run.mode[-1])}
        if self.lower_max is None:
            return keys
        lower = self.water - upper
        if self.spills:
            began = before.get("lower_initial")
            lower = began if isinstance(began, float) else self.water - self.upper_initial
            for lifted in self.lifted(np.maximum(-run.power, 0), np.maximum(run.power, 0), dt).tolist():
                lower = min(lower - lifted, self.lower_max)
        return keys | {"lower_initial": float(np.clip(lower, self.lower_min, self.lower_max))}

    @classmethod
    def statistics(cls, runs: Sequence[tuple[Self, AssetOutcome]], time: Timeline) -> dict[str, object]:
        water = {plant.name: plant._water_use(run, time) for plant, run in runs if plant.spills}
        return {"water": water} if water else {}

    def _water_use(self, run: AssetOutcome, time: Timeline) -> dict[str, float]:
        turbine, pump, levels = np.maximum(run.power, 0), np.maximum(-run.power, 0), run.energy
        if run.activated_energy is not None:
            turbine, pump, levels = (
                turbine + run.activation_up,
                pump + run.activation_down,
                run.activated_energy,
            )
        assert levels is not None
        inflow, pumped = float(self.arriving(time).sum()), time.expected_sum(pump) * self.pump_efficiency
        released = time.expected_sum(turbine) / self.turbine_efficiency
        last = time.tree.scenario_probability @ np.broadcast_to(levels, time.tree.paths.shape)[:, -1]
        spilled = max(self.upper_initial + inflow + pumped - released - float(last), 0.0)
        return {"inflow": inflow, "pumped": pumped, "released": released, "spilled": spilled}

    def _problems(self) -> Iterator[str]:
        if self.pump_max or self.lower_min or (self.lower_max, self.lower_initial) != (None, None):
            why = "with a pump" if self.pump_max else "unless every key of the lower reservoir is left out"
            missing = [key for key in ("lower_max", "lower_initial") if getattr(self, key) is None]
            yield from (f"{key}: is required {why}" for key in missing)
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
