"""A hydro plant's keys. Power is in MW on the grid side, and water in MWh."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Literal, Self, TypeVar

import numpy as np

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach, Store
from isles_milp.system.key import Key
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
    """A hydro plant that generates from an upper reservoir, and may pump to it."""

    turbine_max: Annotated[NonNegative, Key("MW")]
    """Highest output."""
    pump_max: Annotated[NonNegative, Key("MW")]
    """Highest input."""
    upper_max: Annotated[Positive, Key("MWh", base="turbine_max")]
    """Size of the upper reservoir."""
    lower_max: Annotated[Positive | None, Key("MWh")] = None
    """Size of the lower reservoir. It and `lower_initial` are required unless `pump_max` is 0."""
    upper_initial: Annotated[NonNegative, Key("MWh", base="upper_max")]
    """The upper level when period 0 begins."""
    lower_initial: Annotated[NonNegative | None, Key("MWh", base="lower_max")] = None
    """The lower level when period 0 begins."""
    upper_final: Annotated[NonNegative | None, Key("MWh", base="upper_max", default="`upper_initial`")] = None
    """The least upper level when the horizon ends."""
    upper_min: Annotated[NonNegative, Key("MWh", base="upper_max")] = 0.0
    """The least upper level at any time."""
    lower_min: Annotated[NonNegative, Key("MWh", base="lower_max")] = 0.0
    """The least lower level at any time."""
    turbine_min: Annotated[NonNegative, Key("MW", base="turbine_max")] = 0.0
    """Lowest output while generating."""
    pump_min: Annotated[NonNegative, Key("MW", base="pump_max")] = 0.0
    """Lowest input while pumping."""
    initial_mode: Literal["off", "turbine", "pump"] = "off"
    """What the plant did just before period 0: `off`, `turbine` or `pump`."""
    turbine_efficiency: Efficiency = 1.0
    """ηt, the part of the water's energy that reaches the grid."""
    pump_efficiency: Efficiency = 1.0
    """ηp, the part of the energy drawn that reaches the upper reservoir."""
    turbine_startup_cost: Annotated[NonNegative, Key("money/start", base="turbine_max")] = 0.0
    """Charged when it begins to generate."""
    pump_startup_cost: Annotated[NonNegative, Key("money/start", base="pump_max")] = 0.0
    """Charged when it begins to pump."""
    turbine_shutdown_cost: Annotated[NonNegative, Key("money/stop", base="turbine_max")] = 0.0
    """Charged when it ceases to generate."""
    pump_shutdown_cost: Annotated[NonNegative, Key("money/stop", base="pump_max")] = 0.0
    """Charged when it ceases to pump."""
    pump_cost: Annotated[Number, Key("money/MWh")] = 0.0
    """Charged on planned pumping."""
    provides_reserve: bool = True
    """Whether it counts toward the reserve rules."""
    reserve_hours: Annotated[NonNegative, Key("h")] = 1.0
    """How long it must be able to keep up its reserve."""
    activation_up_cost: Annotated[Number, Key("money/MWh")] = 0.0
    """Price of generating above the plan in a scenario."""
    activation_down_cost: Annotated[Number, Key("money/MWh")] = 0.0
    """Price of pumping above the plan in a scenario."""
    activation_moves_water: bool = True
    """Whether activation changes the levels, so that each scenario has its own."""
    available: Switches = 1.0
    """At 0 it stands still, with no reserve or activation."""
    inflow: Annotated[Series | None, Key("MWh/h")] = None
    """Water that flows into the upper reservoir, the same in every scenario. With it, even at 0, either
    reservoir may spill."""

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

    def rating_in(self, time: Timeline) -> float:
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
        turbine, pump, levels = np.maximum(run.power, 0), np.maximum(-run.power, 0), run.level
        if run.activated_energy is not None:
            turbine, pump = turbine + run.activation_up, pump + run.activation_down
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
