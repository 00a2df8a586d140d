"""When a unit's own rules keep it on or off, whatever the rest of the system needs."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.rates import whole_periods
from isles_milp.explain.explainer import MARGIN, ForcedState
from isles_milp.explain.words import PeriodNames, runs
from isles_milp.system.case import Case
from isles_milp.system.values import Mask

_DERATED = "is derated to below p_min (derated_to)"
_NO_START = "cannot start (startup_limit is below p_min)"
_NO_STOP_FOR_OUTAGE = "cannot run, and then stop for its outage (shutdown_limit is below p_min)"


class _Spell(NamedTuple):
    """A `ForcedState` over one run of periods."""

    on: bool
    start: int
    stop: int
    why: str
    says_when: bool = False


def holds_of(case: Case, unit: Thermal, clock: PeriodNames) -> list[ForcedState]:
    if unit.initial_lists:
        return [replace(h, unit=one.name) for one in unit.units() for h in holds_of(case, one, clock)]
    available, is_out = unit.can_run(case.timeline), case.by_period(unit.available) == 0
    holds = [
        ForcedState(False, is_out, "is unavailable"),
        ForcedState(False, ~available & ~is_out, "has a count of 0" if unit.count == 0 else _DERATED),
        ForcedState(True, available & (case.by_period(unit.must_run) > 0), "must run (must_run)"),
    ]
    merged: dict[tuple[bool, str], ForcedState] = {}
    for spell in (*_from_initial_state(case, unit, clock), *_around_outages(case, unit, available, clock)):
        if spell.start < spell.stop:
            hold = ForcedState(spell.on, np.zeros(case.periods, dtype=bool), spell.why, spell.says_when)
            merged.setdefault((spell.on, spell.why), hold).periods[spell.start : spell.stop] = True
    return [hold for hold in (*holds, *merged.values()) if hold.periods.any()]


def _from_initial_state(case: Case, unit: Thermal, clock: PeriodNames) -> Iterator[_Spell]:
    if unit.initial_hours is None:
        return
    dt, was_on = case.dt, unit.initial_hours > 0
    state, key = ("on", "min_up") if was_on else ("off", "min_down")
    owed = unit.periods_owed(dt)
    why = f"must stay {state} until {clock.moment(owed)} ({key}, initial_hours)"
    yield _Spell(was_on, 0, owed, why, says_when=True)
    if not was_on:
        if _is_below_p_min(unit, unit.startup_limit):
            yield _Spell(False, 0, case.periods, _NO_START)
        return
    slowed = _periods_to_stop(case, unit)
    limit = "shutdown_limit" if unit.last_output(dt) == unit.shutdown_limit else "ramp_to_stop"
    keys = f"{limit}, initial_power" + ", ramp_down" * (slowed > 1)
    why = f"cannot come down to a stop before {clock.moment(slowed)} ({keys})"
    yield _Spell(True, 0, slowed, why, says_when=True)
    if (owed or slowed) and _is_below_p_min(unit, unit.shutdown_limit):
        yield _Spell(True, 0, case.periods, "cannot stop (shutdown_limit is below p_min)")
    if unit.initial_power is not None and unit.ramp_up is not None:
        too_slow = _is_below_p_min(unit, unit.initial_power + unit.ramp_up * dt)
        yield _Spell(False, 0, int(too_slow), "cannot rise from initial_power to p_min in time (ramp_up)")


def _periods_to_stop(case: Case, unit: Thermal) -> int:
    if unit.initial_power is None or (last := unit.last_output(case.dt)) is None:
        return 0
    excess = unit.initial_power - last - MARGIN
    if excess <= 0 or unit.ramp_down is None:
        top = unit.initial_power + unit.initial_reserve_up
        return int(unit.shutdown_limit is not None and top > unit.shutdown_limit + MARGIN)
    step = unit.ramp_down * case.dt
    return case.periods if excess > step * case.periods else ceil(excess / step)


def _around_outages(case: Case, unit: Thermal, available: Mask, clock: PeriodNames) -> Iterator[_Spell]:
    hours = unit.initial_hours or 0
    least_run, least_rest = (whole_periods(least, case.dt) for least in (unit.min_up, unit.min_down))
    for start, stop in runs(available):
        needs_start, needs_stop = start > 0 or hours < 0, stop < case.periods
        if needs_start and _is_below_p_min(unit, unit.startup_limit):
            yield _Spell(False, start, stop, _NO_START)
        if needs_stop and _is_below_p_min(unit, unit.shutdown_limit):
            yield _Spell(False, start, stop, _NO_STOP_FOR_OUTAGE)
        if needs_start and needs_stop and stop - start < least_run:
            yield _Spell(False, start, stop, "cannot fit a run in before its outage (min_up)", says_when=True)
    for start, stop in runs(~available):
        if case.by_period(unit.must_run)[start - 1] if start else hours > 0:
            rested = start + least_rest
            why = f"must stay off until {clock.moment(rested)}, after its outage (min_down)"
            yield _Spell(False, stop, rested, why, says_when=True)


def _is_below_p_min(unit: Thermal, limit: float | None) -> bool:
    return limit is not None and limit < unit.p_min - MARGIN
