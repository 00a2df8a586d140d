"""The textbook model with cables, flexible loads, reserve shortfalls and the frequency's lowest point.

Each unit has its own binaries, and the limit on the drop is the true cone, for SCIP.
"""

from functools import partial
from itertools import product
from math import ceil

import pyomo.environ as pyo
from plain_model import _cvar, _forbid_foresight, _imbalance_copy, _limit_lines, _renewable_copy, least_cost
from plain_parts import Copy, Program
from plain_products import PlainProducts
from plain_storage import PlainHydro, battery_copy
from plain_thermal import PlainUnit


def solve_linked(case, extra=None):
    """The least cost, or None. `extra` adds rows to the program."""
    m = Program()
    units = [PlainUnit(m, case, unit) for unit in case.units]
    m.require(
        *(up <= u.unit.reserve_up_max for u in units if u.unit.reserve_up_max is not None for up in u.up)
    )
    plants = [PlainHydro(m, case, plant) for plant in case.pumped_hydro]
    cables = [_cable(m, case, cable) for cable in case.cables]
    weights = case.scenarios.probabilities if case.scenarios else [1.0]
    m.copies, scenarios, totals = [], [], []
    plans = {load.name: _plan(m, case, load) for load in case.flexible_loads}
    products = PlainProducts(m, case, units)
    for s in range(len(weights)):
        load = case.by_scenario(case.load)[s].tolist()
        kinds = {
            "thermal": [unit.in_scenario() for unit in units],
            "renewables": [_renewable_copy(m, case, s, plant) for plant in case.renewables],
            "batteries": [battery_copy(m, case, battery) for battery in case.batteries],
            "hydro": [plant.in_scenario() for plant in plants],
            "cables": cables,
            "flexible": [_flexible(m, case, one, plans[one.name]) for one in case.flexible_loads],
            "imbalance": [_imbalance_copy(m, case, load)],
        }
        scenarios.append(every := [copy for copies in kinds.values() for copy in copies])
        m.copies.append(dict(zip((asset.name for asset in case.assets), every, strict=False)))
        totals.append(sum(copy.cost for copy in every))
        slices = products.in_scenario(m.copies[-1], kinds)
        for t in range(case.periods):
            m.require(sum(copy.power[t] for copy in every) == load[t])
            trips = [(u.p[t], u.up[t], u) for u in units] + [(c.named["in"][t], 0, None) for c in cables]
            totals[-1] += _reserve(m, case, t, load[t], kinds, trips)
            totals[-1] += products.cost(slices, t, partial(_asked, case, t, load[t], kinds), m.copies[-1])
            if case.frequency:
                _frequency(m, case, t, kinds, trips, units)
    if case.network and case.network.enforce != "none":
        _limit_lines(m, case)
    _forbid_foresight(m, case, scenarios)
    cost = sum(weight * total for weight, total in zip(weights, totals, strict=True))
    if case.risk:
        cost += case.risk.weight * (_cvar(m, case, totals) - cost)
    m.cost = pyo.Objective(expr=cost)
    if extra:
        extra(m)
    return least_cost(case, m, "scip_direct" if case.frequency and case.frequency.max_drop else None)


def _cable(m, case, cable):
    bought, sold, inward = m.reals(case.periods), m.reals(case.periods), m.binaries(case.periods)
    arrives, leaves, cost = [x * (1 - cable.loss) for x in bought], [x / (1 - cable.loss) for x in sold], 0
    for t in range(case.periods):
        most_in, most_out, buy, sell = (
            float(case.by_period(series)[t])
            for series in (cable.import_max, cable.export_max, cable.import_price, cable.export_price)
        )
        m.require(arrives[t] <= most_in * inward[t], leaves[t] <= most_out * (1 - inward[t]))
        cost += case.dt * (buy * bought[t] - sell * sold[t])
    none = [0] * case.periods
    return Copy([a - b for a, b in zip(arrives, leaves, strict=True)], none, none, cost, [], {"in": arrives})


def _drawable(case, load, energy):
    """The most that whole periods can draw, up to this."""
    ranges = [(runs * load.p_min * case.dt, runs * load.p_max * case.dt) for runs in range(200)]
    return max(min(most, max(energy, least)) for least, most in ranges if least <= max(energy, 0) + 1e-7)


def _plan(m, case, load):
    """A committed load's on, which goes on after the horizon, and the cost of its starts before then."""
    if not (load.min_up or load.min_down or load.startup_cost):
        return None, 0
    hours, on = load.initial_run_hours, m.binaries(case.periods + round(load.later_hours / case.dt))
    start, stop = m.switches(on, None if hours is None else hours > 0)
    up, down = (ceil(least / case.dt - 1e-9) for least in (load.min_up, load.min_down))
    for t in range(len(on)):
        m.require(*(later >= start[t] for later in on[t : t + up]))
        m.require(*(later <= 1 - stop[t] for later in on[t : t + down]))
        if hours is not None and t + abs(hours) / case.dt < (up if hours > 0 else down) - 1e-9:
            m.require(on[t] == int(hours > 0))
    m.require(*(x <= may for x, may in zip(on, case.by_period(load.available).tolist(), strict=False)))
    return on, load.startup_cost * sum(start[: case.periods])


def _flexible(m, case, load, plan):
    """Periods before and after the horizon are written out like any other."""
    length, gone, later = (
        round(h / case.dt) for h in (load.every_hours, load.initial_hours, load.later_hours)
    )
    available = case.by_period(load.available).tolist() + [1] * later
    draw, on = m.reals(len(available)), plan[0] or m.binaries(len(available))
    for x, runs, may in zip(draw, on, available, strict=True):
        m.require(x >= load.p_min * runs, x <= load.p_max * may * runs)
    if later and load.later_energy is not None:
        beyond = -(gone + case.periods) % length
        m.require(m.constant(0) + case.dt * sum(draw[case.periods :][:beyond]) <= load.later_energy)
    every = [0] * gone + draw
    for start in range(0, gone + case.periods, length):
        part = every[start : start + length]
        owed, drawn = load.energy * len(part) / length, 0 if start else load.initial_energy
        owed = (
            _drawable(case, load, _drawable(case, load, owed) - drawn) if len(part) < length else owed - drawn
        )
        m.require(case.dt * sum(part) == max(owed, 0))
    draw, none = draw[: case.periods], [0] * case.periods
    return Copy([-x for x in draw], draw if load.provides_reserve else none, none, plan[1], [draw])


def _asked(case, t, load, kinds, rule):
    asked = float(case.by_period(rule.fixed)[t]) + rule.load_share * load
    asked += rule.renewable_share * sum(copy.power[t] for copy in kinds["renewables"])
    for (k, share), copy in product(enumerate((rule.charge_share, rule.discharge_share)), kinds["batteries"]):
        asked += share * copy.decided[k][t]
    return asked


def _reserve(m, case, t, load, kinds, trips):
    """Returns what the shortfalls cost."""
    cost = 0
    for side, rule in case.reserve.sides:
        missed = m.real(0, 0 if rule.shortfall_cost is None else None)
        held = missed + sum(getattr(copy, side)[t] for copies in kinds.values() for copy in copies)
        asked = _asked(case, t, load, kinds, rule)
        m.require(held >= asked, *(held - own >= lost for lost, own, _ in trips if rule.largest_unit))
        cost += case.dt * (rule.shortfall_cost or 0) * missed
    return cost


def _frequency(m, case, t, kinds, trips, units):
    rule = case.frequency
    stored = sum(one.inertia * one.power * float(case.by_period(one.available)[t]) for one in case.batteries)
    fast = sum(copy.up[t] for copy in kinds["batteries"] + kinds["flexible"])
    slow = sum(copy.up[t] for copy in kinds["thermal"] + kinds["hydro"])
    least = min([h for h in (stored, *(u.unit.inertia * u.unit.p_max for u in units)) if h], default=1)
    for lost, own, unit in trips:
        inertia, relief, deficit = m.reals(3)
        others = [u for u in units if u is not unit]
        m.require(inertia == stored + sum(u.unit.inertia * u.unit.p_max * u.on[t] for u in others))
        if rule.max_rocof:
            m.require(rule.nominal * lost <= 2 * rule.max_rocof * inertia)
        if rule.max_drop:
            m.require(relief == slow - own, deficit >= lost - fast, deficit <= relief)
            m.require(
                rule.nominal * rule.response_seconds * deficit**2 <= 4 * rule.max_drop * inertia * relief
            )
            m.require(deficit <= 100 * inertia / least)  # at the cone's tip, SCIP's tolerance is worth money
