"""The JSON files of the pglib-uc benchmark library, as the keys of a case."""

from collections.abc import Iterator
from typing import Any

from isles_milp.system.record import Record
from isles_milp.system.values import Column, Count, Name, NonNegative, Number

# A unit that changed state just as the horizon begins owes its whole minimum time.
_AN_INSTANT = 1e-6


class _Tier(Record):
    lag: NonNegative
    cost: NonNegative


class _PglibPoint(Record):
    mw: NonNegative
    cost: Number


class _PglibThermal(Record):
    name: Name | None = None
    must_run: bool
    power_output_minimum: NonNegative
    power_output_maximum: NonNegative
    ramp_up_limit: NonNegative
    ramp_down_limit: NonNegative
    ramp_startup_limit: NonNegative
    ramp_shutdown_limit: NonNegative
    time_up_minimum: NonNegative
    time_down_minimum: NonNegative
    power_output_t0: NonNegative
    unit_on_t0: bool
    time_up_t0: NonNegative
    time_down_t0: NonNegative
    startup: Column[_Tier]
    piecewise_production: Column[_PglibPoint]


class _PglibRenewable(Record):
    name: Name | None = None
    power_output_minimum: Column[NonNegative]
    power_output_maximum: Column[NonNegative]


class _Instance(Record):
    time_periods: Count
    demand: Column[NonNegative]
    reserves: Column[NonNegative]
    thermal_generators: dict[str, _PglibThermal]
    renewable_generators: dict[str, _PglibRenewable] | None = None

    def _problems(self) -> Iterator[str]:
        if len(self.demand) != self.time_periods:
            yield f"demand: has {len(self.demand)} values, and time_periods is {self.time_periods}"


def case_keys(keys: dict[str, Any]) -> dict[str, object]:
    instance = _Instance(**keys)
    return {
        "load": instance.demand,
        "thermal": [_thermal(name, unit) for name, unit in instance.thermal_generators.items()],
        "renewables": [
            {"name": name, "available": plant.power_output_maximum, "minimum": plant.power_output_minimum}
            for name, plant in (instance.renewable_generators or {}).items()
        ],
        "reserve": {"up": {"fixed": instance.reserves}},
    }


def _thermal(name: str, unit: _PglibThermal) -> dict[str, object]:
    hours = max(unit.time_up_t0 if unit.unit_on_t0 else unit.time_down_t0, _AN_INSTANT)
    return {
        "name": name,
        "p_min": unit.power_output_minimum,
        "p_max": unit.power_output_maximum,
        "must_run": unit.must_run,
        "cost_curve": [(point.mw, point.cost) for point in unit.piecewise_production],
        "startup_cost": [(tier.lag, tier.cost) for tier in unit.startup] or 0,
        "min_up": unit.time_up_minimum,
        "min_down": unit.time_down_minimum,
        "ramp_up": unit.ramp_up_limit,
        "ramp_down": unit.ramp_down_limit,
        # The library ramps the output above the minimum, also in the first and the last period of a run.
        "startup_limit": min(unit.ramp_startup_limit, unit.power_output_minimum + unit.ramp_up_limit),
        "shutdown_limit": unit.ramp_shutdown_limit,
        "ramp_to_stop": True,
        "initial_hours": hours if unit.unit_on_t0 else -hours,
        "initial_power": unit.power_output_t0 if unit.unit_on_t0 else None,
    }
