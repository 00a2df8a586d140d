"""The weekly strategy of Osório et al. (2014): store what would be wasted, and spread it over the peaks."""

from itertools import groupby

import numpy as np

from isles_milp.physics.vrb_controller import Controller
from isles_milp.planners.baselines.dispatch import Demand, MeritDispatch
from isles_milp.planners.baselines.fleet import ROUNDING, UnitTable
from isles_milp.planners.baselines.priority_list import PriorityList
from isles_milp.system.case import Case
from isles_milp.system.values import Array

MOST_PASSES = 100


def nine_step(case: Case, fleet: UnitTable, model: Controller) -> tuple[MeritDispatch, Array, Array]:
    """The thermal plan, the battery's power into the grid, and its MWh at the end of each period."""
    alone = Demand.of(case)
    plan = PriorityList(fleet, alone).schedule()  # step 1
    wasted = plan.excess + alone.most_renewable - plan.renewable  # step 2
    is_peak = (wasted <= ROUNDING) & (alone.power >= alone.power.mean() - ROUNDING)  # steps 3 and 4
    wanted = np.maximum(alone.power - plan.renewable, 0) * is_peak  # step 5
    cap, committed_for = model.battery.power, np.zeros(case.periods)
    for _ in range(MOST_PASSES):
        power, energy = _operate(model, wasted, wanted, cap, case.dt)  # steps 6 and 7
        if not np.array_equal(power, committed_for):
            plan, committed_for = PriorityList(fleet, Demand.of(case, power)).schedule(), power  # step 8
        if plan.excess.max() <= ROUNDING or not cap:  # step 9
            break
        cap = max(cap - plan.excess.max(), 0.0)
    return plan, power, energy


def level_for(wanted: Array, total: float) -> float:
    """The level at which the sum of min(wanted, level) reaches `total`, or the most that is wanted."""
    levels = np.concatenate([[0.0], np.sort(wanted)])
    sums = levels.cumsum() + levels * np.arange(len(wanted), -1, -1)
    return float(np.interp(total, sums, levels))


def _operate(model: Controller, wasted: Array, wanted: Array, cap: float, dt: float) -> tuple[Array, Array]:
    """Charge whenever power is wasted. Between two such spells, empty the store at one level."""
    power, energy = np.zeros((2, len(wasted)))
    held = model.initial
    for is_charging, spell in groupby(range(len(wasted)), key=lambda t: wasted[t] > ROUNDING):
        periods = list(spell)
        on_hand = (held - model.floor) / (dt * model.drawn_per_command)
        level = min(level_for(wanted[periods], on_hand), cap)
        for t in periods:
            if is_charging:
                power[t], held = _charge(model, held, wasted[t], dt)
            else:
                power[t], held = _discharge(model, held, min(wanted[t], level), dt)
            energy[t] = held
    return power, energy


def _charge(model: Controller, held: float, wasted: float, dt: float) -> tuple[float, float]:
    command = (wasted - model.fixed_loss) / model.gain if model.physical else wasted
    if command <= 0:
        return 0.0, held
    stored = model.tapered(model.ceiling - held, min(command, model.battery.power), dt)
    return model.step(held, -min(model.charge_for(stored), wasted, model.battery.charge_rating), dt)


def _discharge(model: Controller, held: float, command: float, dt: float) -> tuple[float, float]:
    drawn = command * model.drawn_per_command
    given, after = model.step(held, model.discharge_for(drawn), dt)
    if given:
        return given, after
    # The converter's fixed loss takes the whole command, and the store drains all the same.
    return 0.0, max(held - dt * min(drawn, model.drawn(held, 0.0)), model.floor)
