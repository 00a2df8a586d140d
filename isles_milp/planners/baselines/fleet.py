"""The thermal units as arrays in priority order, and what running them costs."""

import numpy as np
from numpy.typing import NDArray

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.errors import Infeasible
from isles_milp.system.case import Case
from isles_milp.system.values import Array

OnOff = NDArray[np.bool_]  # units × periods
ROUNDING = 1e-9  # of MW and of periods


def hourly_cost(unit: Thermal, power: Array) -> Array:
    """The running cost per hour while on. At a jump in the curve the cheaper side applies."""
    if unit.curve is None:
        return unit.no_load_cost + unit.linear_cost * power + unit.quadratic_cost * power**2
    outputs, costs = np.array(unit.curve).T
    cost = np.interp(power, outputs, costs)
    for output in outputs:
        cost[np.abs(power - output) <= ROUNDING] = costs[outputs == output].min()
    return np.asarray(cost)


def priority_index(unit: Thermal) -> float:
    """Cost per MWh halfway through the unit's range (Osório et al. 2014, equations 24 and 25)."""
    halfway = (unit.p_min + unit.p_max) / 2
    return float(hourly_cost(unit, np.array([halfway]))[0]) / halfway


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
        owed = [np.ceil(self._column(key) / case.dt - ROUNDING) for key in ("min_up", "min_down")]
        self.min_up, self.min_down = (np.maximum(periods, 1).astype(int) for periods in owed)
        self.initial_power = self._column("initial_power", np.nan)
        self._initial = self._column("initial_hours") / case.dt
        self.held = np.abs(self._initial)  # for how long each unit has been as it is; infinite if unknown

        periods = np.arange(case.periods)
        was_on = self._initial > 0
        top = self.initial_power + self._column("initial_reserve_up")
        too_high = top > self._column("shutdown_limit") + ROUNDING
        too_high |= self.initial_power > self.shutdown_limit + ROUNDING
        self.forced = (
            (np.array([case.by_period(unit.must_run) for unit in self.units]) > 0)
            | was_on & (self.held + periods < owed[0] - ROUNDING)
            | too_high & (periods == 0)
        )
        self.barred = ~was_on & (self.held + periods < owed[1] - ROUNDING)
        if (torn := (self.forced & self.barred).any(axis=1)).any():
            name = self.units[int(torn.argmax())].name
            raise Infeasible(f"{name!r} must run in period 0, and has not yet rested for its min_down")

    def was_on(self, on: OnOff) -> OnOff:
        """Each unit's state in the period before. With no history, period 0 is no start or stop."""
        first = np.where(np.isinf(self._initial), on[:, :1], self._initial > 0)
        return np.hstack([first, on[:, :-1]])

    def costs(self, on: OnOff, power: Array) -> dict[str, Array]:
        """Each cost part, as units × periods."""
        was_on = self.was_on(on)
        startup = np.zeros(on.shape)
        for k, unit in enumerate(self.units):
            since = -self.held[k, 0]
            for t in np.flatnonzero(on[k] != was_on[k]):
                if on[k, t]:
                    reached = [
                        c for hours, c in unit.startup_cost if (t - since) * self.dt >= hours - ROUNDING
                    ]
                    startup[k, t] = reached[-1] if reached else unit.startup_cost[0][1]
                since = t
        hourly = np.array([hourly_cost(unit, power[k]) for k, unit in enumerate(self.units)])
        shutdown = self._column("shutdown_cost") * (was_on & ~on)
        return {"running": self.dt * hourly * on, "startup": startup, "shutdown": shutdown}

    def _column(self, key: str, default: float = np.inf) -> Array:
        values: list[object] = [getattr(unit, key) for unit in self.units]
        return np.array([default if value is None else value for value in values], dtype=float)[:, None]
