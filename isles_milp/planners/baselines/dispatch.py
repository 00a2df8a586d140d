"""Sharing the demand among running units, as the tables of Osório et al. (2014) do it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from isles_milp.planners.baselines.fleet import ROUNDING, OnOff, UnitTable
from isles_milp.system.case import Case
from isles_milp.system.values import Array


@dataclass(frozen=True, eq=False)
class Demand:
    """What the thermal units and renewables face in each period, once the battery's power is settled."""

    power: Array
    least_renewable: Array
    most_renewable: Array
    fixed_reserve: Array  # all of the up reserve rule but its share of renewables
    renewable_share: float

    @classmethod
    def of(cls, case: Case, battery: Array | None = None) -> Self:
        """`battery` is its power into the grid."""
        nothing = np.zeros(case.periods)
        battery = nothing if battery is None else battery
        load, rule = case.by_period(case.load), case.reserve.up
        reserve = case.by_period(rule.fixed) + rule.load_share * load
        reserve += rule.charge_share * np.maximum(-battery, 0) + rule.discharge_share * np.maximum(battery, 0)
        least = sum((plant.size * plant.least_in(case.timeline)[0] for plant in case.renewables), nothing)
        most = sum((plant.size * plant.most_in(case.timeline)[0] for plant in case.renewables), nothing)
        return cls(load - battery, least, most, reserve, rule.renewable_share)

    def renewable(self, thermal: Array) -> Array:
        """Renewables fill what that much thermal output leaves."""
        return np.clip(self.power - thermal, self.least_renewable, self.most_renewable)

    def spare(self, least: Array, most: Array) -> Array:
        """Reserve beyond the rule, if thermal output may range from `least` to `most`. Negative if short."""
        renewable = self.renewable(least)
        output = np.maximum(self.power - renewable, least)
        return most - output - self.fixed_reserve - self.renewable_share * renewable


@dataclass(frozen=True, eq=False)
class MeritDispatch:
    on: OnOff
    power: Array  # units × periods
    headroom: Array
    too_high_to_stop: OnOff  # in the last period of a run
    # One value a period:
    renewable: Array
    excess: Array  # output that the demand cannot take
    spare: Array

    @property
    def is_short(self) -> OnOff:
        return self.spare < -ROUNDING


def dispatch(fleet: UnitTable, demand: Demand, on: OnOff) -> MeritDispatch:
    """Units begin at their least output, renewables come next, and then units fill in priority order."""
    was_on = fleet.was_on(on)
    is_last = on & ~np.hstack([on[:, 1:], on[:, -1:]])
    ceiling = np.where(on & ~was_on, np.minimum(fleet.p_max, fleet.startup_limit), fleet.p_max)
    ceiling = np.where(is_last, np.minimum(ceiling, fleet.shutdown_limit), ceiling)
    power = np.full(on.shape, np.nan)
    # A period's ramps look back at the one before, so each pass settles at least one more period.
    for _ in range(on.shape[1] + 1):
        before = np.where(was_on, np.hstack([fleet.initial_power, power[:, :-1]]), np.nan)
        low = np.fmax(fleet.p_min, before - fleet.ramp_down) * on
        room = np.maximum(np.fmin(ceiling, before + fleet.ramp_up) * on - low, 0)
        least = low.sum(axis=0)
        renewable = demand.renewable(least)
        wanted = demand.power - renewable - least
        filled = np.clip(wanted - (room.cumsum(axis=0) - room), 0, room)
        previous, power = power, low + filled
        if not fleet.has_ramps or np.array_equal(power, previous):
            break
    too_high = is_last & (low > fleet.shutdown_limit + ROUNDING)
    spare = demand.spare(least, least + room.sum(axis=0))
    return MeritDispatch(on, power, room - filled, too_high, renewable, np.maximum(-wanted, 0), spare)
