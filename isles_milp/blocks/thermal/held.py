"""A unit kept to an earlier commitment, in the keys `must_run` and `available`."""

from collections.abc import Iterator
from math import floor, inf

import numpy as np

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.rates import whole_periods
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.hold_policy import Eased, Handover, HoldPolicy
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask

NEGLIGIBLE_MW = 1e-6


class UnitHoldPolicy(HoldPolicy[Thermal]):
    def held(self, unit: Thermal, on: Array, time: Timeline) -> dict[str, object]:
        """The keys that hold it to `on`. Outages and `must_run` win; `fast_start` is never held off."""
        available, must_run = (time.by_period(series) > 0 for series in (unit.available, unit.must_run))
        keys: dict[str, object] = {}
        if ((on == 1) & ~must_run).any():
            keys["must_run"] = _series(must_run | (on == 1))
        if (off := (on == 0) & available & ~must_run).any() and not unit.fast_start:
            keys["available"] = _series(available & ~off)
        return keys

    def let_off(self, unit: Thermal, on: Array, time: Timeline) -> Eased:
        """The keys to relax where an outage or `must_run` overrules the plan, such as a minimum time."""
        is_out, must_run = ~unit.can_run(time), time.by_period(unit.must_run) > 0
        overruled = is_out | (must_run & (on == 0))
        forced = np.where(is_out, 0, np.where(must_run, 1, on))
        eased: Eased = {}
        for key, state in (("min_up", 1), ("min_down", 0)):
            shortest = min(_spells(unit, forced, state, overruled, time.dt), default=inf)
            if shortest < whole_periods(getattr(unit, key), time.dt):
                eased[key] = shortest * time.dt
        if _stops_too_high(unit, forced, is_out, time.dt):
            eased |= {"shutdown_limit": None, "ramp_to_stop": False}
        cannot_start = unit.startup_limit is not None and unit.startup_limit < unit.p_min
        was_off = np.insert(is_out[:-1], 0, unit.initial_state == 0)
        if cannot_start and (was_off & (forced == 1)).any():
            eased["startup_limit"] = None
        if _is_derated_too_soon(unit, forced, time):
            eased |= {"ramp_down": None, "ramp_to_stop": False}
        return eased

    def rests(self, unit: Thermal, on: Array, time: Timeline) -> bool:
        may_run = unit.fast_start or time.by_period(unit.must_run).any()
        return not (may_run or on.any() or unit.initial_state == 1)

    def handover(self, unit: Thermal, plan: AssetOutcome, time: Timeline) -> Handover:
        """The unit ends within a ramp of its next planned output, or low enough for its planned stop."""
        assert plan.on is not None and plan.reserve_up is not None and plan.reserve_down is not None
        after = len(time.periods)
        if plan.on[after - 1] < 0.5 or not unit.can_run(time)[-1]:
            return Handover()
        keys, least, most = {}, -inf, inf
        rise, fall = (inf if ramp is None else ramp * time.dt for ramp in (unit.ramp_up, unit.ramp_down))
        if plan.on[after] > 0.5:
            least = plan.power[after] + plan.reserve_up[after] - rise
            most = plan.power[after] - plan.reserve_down[after] + fall
        else:
            most = unit.p_min + fall if unit.ramp_to_stop else inf
            capacity = unit.capacity(time).tolist()
            if unit.shutdown_limit is not None and unit.shutdown_limit < capacity[-1]:
                keys["derated_to"] = [*capacity[:-1], unit.shutdown_limit]
        binds = least > unit.p_min + NEGLIGIBLE_MW or most < unit.p_max - NEGLIGIBLE_MW
        return Handover(keys, {"power": (max(least, 0), min(most, unit.p_max))} if binds else {})

    def harmless_reserve(self, unit: Thermal, power: float) -> float:
        limit = unit.shutdown_limit
        return inf if limit is None or power > limit + NEGLIGIBLE_MW else max(limit - power, 0.0)


def _series(switches: Mask) -> float | tuple[float, ...]:
    return float(switches[0]) if (switches == switches[0]).all() else tuple(switches.astype(float).tolist())


def _spells(unit: Thermal, forced: Array, state: int, overruled: Mask, dt: float) -> Iterator[int]:
    """The most whole periods that each spell in `state` can last, of those that touch an overruled period."""
    start = 0
    for stop in np.flatnonzero(forced == 1 - state).tolist():
        is_carried = start == 0 and unit.initial_state == state
        is_free = start == 0 and unit.initial_state is None
        is_due = is_carried or (not is_free and (forced[start:stop] == state).any())
        if is_due and overruled[max(start - 1, 0) : stop + 1].any():
            yield stop - start + is_carried * floor(abs(unit.initial_hours or 0) / dt + 1e-9)
        start = stop + 1


def _stops_too_high(unit: Thermal, forced: Array, is_out: Mask, dt: float) -> bool:
    """Whether an outage comes before it can be down to the output from which it may stop."""
    if (last := unit.last_output(dt)) is None or not is_out.any():
        return False
    if last < unit.p_min - NEGLIGIBLE_MW:
        return unit.initial_state == 1 or bool((forced == 1).any())
    first = int(is_out.argmax())
    if unit.initial_power is None or (forced[:first] == 0).any():
        return False
    if first:
        return unit.ramp_down is not None and unit.initial_power - first * unit.ramp_down * dt > last
    limit = inf if unit.shutdown_limit is None else unit.shutdown_limit
    return (
        max(unit.initial_power - last, unit.initial_power + unit.initial_reserve_up - limit) > NEGLIGIBLE_MW
    )


def _is_derated_too_soon(unit: Thermal, forced: Array, time: Timeline) -> bool:
    """Whether a derating comes before it can be down from its initial output."""
    if unit.initial_power is None or unit.ramp_down is None:
        return False
    lowest = unit.initial_power - unit.ramp_down * time.dt * np.arange(1, len(forced) + 1)
    runs_on = np.logical_and.accumulate(forced == 1)
    return bool((runs_on & (lowest > unit.capacity(time) + NEGLIGIBLE_MW)).any())
