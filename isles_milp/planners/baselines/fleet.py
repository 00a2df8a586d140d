"""The thermal units as arrays in priority order, and what running them costs."""

import numpy as np
from numpy.typing import NDArray

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.rates import at_starts
from isles_milp.errors import Infeasible
from isles_milp.system.case import Case
from isles_milp.system.values import Array

OnOff = NDArray[np.bool_]  # units × periods
ROUNDING = 1e-9  # of MW and of periods


def priority_index(unit: Thermal) -> float:
    """Cost per MWh halfway through the unit's range (Osório et al. 2014, equations 24 and 25)."""
    halfway = (unit.p_min + unit.p_max) / 2
    return float(unit.cost_rate.at(np.array([halfway]))[0]) / halfway


class UnitTable:
    """Each key is a column with one row a unit. Durations are in periods, and ramps in MW a period."""

    def __init__(self, case: Case) -> None:
        self.units = sorted(case.units, key=priority_index)
        self.dt = case.dt
        self.p_min, self.p_max = self._column("p_min"), self._column("p_max")
        self.ramp_up, self.ramp_down = (self._column(key) * case.dt for key in ("ramp_up", "ramp_down"))
        self.startup_limit = self._column("startup_limit")
        last = [unit.last_output(case.dt) for unit in self.units]
        self.shutdown_limit = np.array([np.inf if most is None else most for most in last])[:, None]
        self.has_ramps = bool(np.isfinite([self.ramp_up, self.ramp_down]).any())
        lengths = (np.ceil(self._column(key) / case.dt - ROUNDING) for key in ("min_up", "min_down"))
        self.min_up, self.min_down = (np.maximum(periods, 1).astype(int) for periods in lengths)
        self.initial_power = self._column("initial_power", np.nan)
        self._initial = self._column("initial_hours")

        periods = np.arange(case.periods)
        is_owed = periods < np.array([[unit.periods_owed(case.dt)] for unit in self.units])
        top = self.initial_power + self._column("initial_reserve_up")
        too_high = top > self._column("shutdown_limit") + ROUNDING
        too_high |= self.initial_power > self.shutdown_limit + ROUNDING
        must_run = np.array([case.by_period(unit.must_run) for unit in self.units]) > 0
        self.forced = must_run | (is_owed & (self._initial > 0)) | (too_high & (periods == 0))
        self.barred = is_owed & (self._initial < 0)
        if (torn := (self.forced & self.barred).any(axis=1)).any():
            name = self.units[int(torn.argmax())].name
            raise Infeasible(f"{name!r} must run in period 0, and has not yet rested for its min_down")

    def was_on(self, on: OnOff) -> OnOff:
        """Each unit's state in the period before. With no history, period 0 is no start or stop."""
        first = np.where(np.isinf(self._initial), on[:, :1], self._initial > 0)
        return np.hstack([first, on[:, :-1]])

    def costs(self, on: OnOff, power: Array) -> dict[str, Array]:
        """Each cost part, as units × periods."""
        hourly, startup = np.zeros((2, *on.shape))
        for k, unit in enumerate(self.units):
            hourly[k] = unit.cost_rate.at(power[k])
            startup[k] = at_starts(unit.startup_cost, on[k], unit.initial_hours, self.dt)
        shutdown = self._column("shutdown_cost") * (self.was_on(on) & ~on)
        return {"running": self.dt * hourly * on, "startup": startup, "shutdown": shutdown}

    def _column(self, key: str, default: float = np.inf) -> Array:
        values: list[object] = [getattr(unit, key) for unit in self.units]
        return np.array([default if value is None else value for value in values], dtype=float)[:, None]
