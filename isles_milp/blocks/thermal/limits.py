"""The limit that a unit is up against in the nearest schedule."""

import numpy as np

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.rates import whole_periods
from isles_milp.explain.explainer import MARGIN
from isles_milp.explain.words import about
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.values import Mask


class Run:
    """One unit around period t. `cap`, `ceiling` and `floor` each word a limit that binds there, if any."""

    def __init__(self, unit: Thermal, row: AssetOutcome, t: int, dt: float) -> None:
        assert row.on is not None and row.reserve_up is not None and row.reserve_down is not None
        self.unit, self.t, self.dt = unit, t, dt
        self.on, self.power = row.on > 0.5, row.power
        self.top, self.bottom = row.power + row.reserve_up, row.power - row.reserve_down
        was_first_on = self.on[0] if unit.initial_hours is None else unit.initial_hours > 0
        self.was_on = self.on[t - 1] if t else was_first_on
        self.before = (row.power[t - 1] if t else unit.initial_power) if self.was_on else None
        self.stays_on, self.stops = self.on[t + 1 : t + 2].any(), not self.on[t + 1 : t + 2].all()

    def cap(self, needs_more: bool, for_reserve: bool, capacity: float) -> str | None:
        unit, t = self.unit, self.t
        key, edge = ("reserve_up_max", self.top) if needs_more else ("reserve_down_max", self.bottom)
        if not self.on[t]:
            return None
        most = getattr(unit, key)
        if for_reserve and most is not None and abs(edge[t] - self.power[t]) >= most - MARGIN:
            return f"may hold only {about(most)} MW of reserve ({key})"
        if needs_more and capacity < unit.p_max and self.top[t] >= capacity - MARGIN:
            return f"is derated to {about(capacity)} MW (derated_to)"
        return None

    def ceiling(self, is_held: bool) -> str | None:
        unit, t = self.unit, self.t
        if not self.on[t]:
            is_resting = not is_held and self._lately(unit.min_down).any()
            return "cannot restart so soon after a stop (min_down)" if is_resting else None
        ramped = None if self.before is None or unit.ramp_up is None else self.before + unit.ramp_up * self.dt
        for key, most in (
            ("startup_limit", None if self.was_on else unit.startup_limit),
            ("shutdown_limit", unit.shutdown_limit if self.stops else None),
            ("ramp_up", ramped),
        ):
            if most is not None and most - MARGIN <= self.top[t] and most < unit.p_max:
                return f"can reach only {about(most)} MW ({key})"
        is_bound = self.stays_on and self._uses_up(unit.ramp_down, self.power[t] - self.bottom[t + 1])
        if is_bound and self.power[t] < unit.p_max - MARGIN:
            return f"can give only {about(self.power[t])} MW and still come down in time (ramp_down)"
        return None

    def floor(self, is_held: bool) -> str | None:
        unit, t = self.unit, self.t
        if not self.on[t]:
            return None
        is_falling = self.before is not None and self._uses_up(unit.ramp_down, self.before - self.bottom[t])
        if is_falling and self.bottom[t] > unit.p_min + MARGIN:
            return f"can come down only to {about(self.bottom[t])} MW (ramp_down)"
        is_bound = self.stays_on and self._uses_up(unit.ramp_up, self.top[t + 1] - self.power[t])
        if is_bound and self.power[t] > unit.p_min + MARGIN:
            return f"must give {about(self.power[t])} MW to rise in time (ramp_up)"
        if not unit.p_min:
            return None
        if not is_held and self.was_on and not self._lately(unit.min_up).all():
            return "cannot stop so soon after a start (min_up)"
        return f"cannot run below {about(unit.p_min)} MW (p_min)"

    def _uses_up(self, ramp: float | None, move: float) -> bool:
        return ramp is not None and move >= ramp * self.dt - MARGIN

    def _lately(self, hours: float) -> Mask:
        """Whether it was on in each period of the hours before t, and in the one before period 0."""
        periods = whole_periods(hours, self.dt)
        before = [self.unit.initial_hours > 0] if self.unit.initial_hours and periods > self.t else []
        return np.array([*before, *self.on[max(self.t - periods, 0) : self.t]], dtype=bool)
