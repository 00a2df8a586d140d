"""The case format as a textbook model, to hold the product against. Physics is left out.

It takes nothing from the product but the case's data. Each unit has its own binaries, each scenario its own
copy of what is decided at nodes, and equalities keep a decision from seeing the future.
"""

from itertools import combinations, product

import numpy as np
import pyomo.environ as pyo
from plain_parts import Copy, Program
from plain_storage import PlainHydro, battery_copy
from plain_thermal import PlainUnit, cost_points
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition
from random_grids import plain_flows

TIME_LIMIT = 30
GAP = 1e-6
OPTIONS = {
    "highs": {"mip_feasibility_tolerance": 1e-8},
    # SCIP 10.0's weak dual reductions cut off optima, and its log can fill a pipe that nothing reads.
    "scip_direct": {"numerics/feastol": 1e-7, "misc/allowweakdualreds": False, "display/verblevel": 0},
}


def is_quadratic(case):
    """Whether the plain model of this case needs SCIP."""
    if any(battery.quadratic_usage_cost for battery in case.batteries):
        return True
    return any(unit.quadratic_cost and cost_points(unit) is None for unit in case.units)


def solve_plain(case, *, solver=None, commitment=None):
    """The least cost of the case, or None if it is infeasible.

    `commitment` maps the names of units to the on and off that they are to keep.
    """
    return least_cost(case, build_plain(case, commitment), solver)


def least_cost(case, program, solver=None):
    solver = solver or ("scip_direct" if is_quadratic(case) else "highs")
    found = SolverFactory(solver).solve(
        program,
        rel_gap=GAP,
        time_limit=TIME_LIMIT,
        solver_options=OPTIONS[solver],
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    ending = found.termination_condition
    if ending in (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded):
        return None
    if ending == TerminationCondition.maxTimeLimit:
        raise TimeoutError(f"the plain model of {case.name} is not solved after {TIME_LIMIT} s")
    if ending != TerminationCondition.convergenceCriteriaSatisfied:
        raise RuntimeError(f"the plain model of {case.name} ended with {ending.name}")
    return found.incumbent_objective


def build_plain(case, commitment=None, *, exact_costs=False):
    """`m.assets` has the plan of each unit and hydro plant, and `m.copies` each scenario's assets."""
    m = Program(exact_costs)
    units = {unit.name: PlainUnit(m, case, unit) for unit in case.units}
    for name, states in (commitment or {}).items():
        m.require(*(on == int(state) for on, state in zip(units[name].on, states, strict=True)))
    plants = [PlainHydro(m, case, plant) for plant in case.pumped_hydro]
    if case.frequency:
        _limit_rocof(m, case, list(units.values()))
    probabilities = case.scenarios.probabilities if case.scenarios else [1.0]
    scenarios = [_scenario(m, case, s, list(units.values()), plants) for s in range(len(probabilities))]
    m.assets = units | {plant.plant.name: plant for plant in plants}
    names = [asset.name for asset in case.assets]
    m.copies = [dict(zip(names, copies, strict=False)) for copies in scenarios]
    if case.network and case.network.enforce != "none":
        _limit_lines(m, case)
    _forbid_foresight(m, case, scenarios)
    totals = [sum(copy.cost for copy in copies) for copies in scenarios]
    cost = sum(p * total for p, total in zip(probabilities, totals, strict=True))
    if case.risk:
        cost = (1 - case.risk.weight) * cost + case.risk.weight * _cvar(m, case, totals)
    m.cost = pyo.Objective(expr=cost)
    return m


def _scenario(m, case, s, units, plants):
    """Every asset's copy for scenario `s`, joined by the balance and the reserve rules."""
    load = case.by_scenario(case.load)[s].tolist()
    thermal = [unit.in_scenario() for unit in units]
    renewables = [_renewable_copy(m, case, s, plant) for plant in case.renewables]
    batteries = [battery_copy(m, case, battery) for battery in case.batteries]
    hydro = [plant.in_scenario() for plant in plants]
    copies = [*thermal, *renewables, *batteries, *hydro, _imbalance_copy(m, case, load)]
    for t in range(case.periods):
        m.require(sum(copy.power[t] for copy in copies) == load[t])
        for side in ("up", "down"):
            rule = getattr(case.reserve, side)
            held = m.constant(0) + sum(getattr(copy, side)[t] for copy in copies)
            m.require(
                held
                >= float(case.by_period(rule.fixed)[t])
                + rule.load_share * load[t]
                + rule.renewable_share * sum(copy.power[t] for copy in renewables)
                + rule.charge_share * sum(copy.decided[0][t] for copy in batteries)
                + rule.discharge_share * sum(copy.decided[1][t] for copy in batteries)
            )
            if rule.largest_unit:
                m.require(*(held - unit.up[t] >= unit.p[t] for unit in units))
    return copies


def _renewable_copy(m, case, s, plant):
    most = case.by_scenario(plant.available)[s].tolist()
    least = case.by_scenario(plant.minimum)[s].tolist() if plant.curtailable else most
    used = [m.real(low, high) for low, high in zip(least, most, strict=True)]
    none = [0] * case.periods
    prices = zip(*(case.by_period(p).tolist() for p in (plant.cost, plant.curtailment_cost)), strict=True)
    cost = case.dt * sum(a * used[t] + b * (most[t] - used[t]) for t, (a, b) in enumerate(prices))
    return Copy(used, none, none, cost, [used], {"power": used})


def _imbalance_copy(m, case, load):
    lost = [m.real(0, 0 if case.lost_load_cost is None else demand) for demand in load]
    dump = m.reals(case.periods, 0, 0 if case.dump_cost is None else None)
    cost = case.dt * ((case.lost_load_cost or 0) * sum(lost) + (case.dump_cost or 0) * sum(dump))
    none = [0] * case.periods
    return Copy([a - b for a, b in zip(lost, dump, strict=True)], none, none, cost, [lost, dump])


def _limit_lines(m, case):
    grid = case.network
    for out in [(), *([k] for k in range(len(grid.lines)) if grid.enforce == "n-1")]:
        if (factors := plain_flows(grid, np.eye(len(grid.buses)), out)) is None:
            continue
        for line, per_mw in zip(grid.lines, factors.round(12).tolist(), strict=True):
            shares = {asset.name: per_mw[grid.bus_names.index(asset.bus)] for asset in case.assets}
            for copies, t in product(m.copies, range(case.periods)):
                flow = m.constant(0) + sum(share * copies[name].power[t] for name, share in shares.items())
                m.require(flow <= line.rating, flow >= -line.rating)


def _limit_rocof(m, case, units):
    factor = 2 * case.frequency.max_rocof / case.frequency.nominal
    for t in range(case.periods):
        stored = sum(b.inertia * b.power for b in case.batteries if case.by_period(b.available)[t])
        for lost in units:
            spinning = sum(u.unit.inertia * u.unit.p_max * u.on[t] for u in units if u is not lost)
            m.require(lost.p[t] <= factor * (spinning + stored))


def _forbid_foresight(m, case, scenarios):
    uncertain = [case.load, *(series for r in case.renewables for series in (r.available, r.minimum))]
    tables = [case.by_scenario(series) for series in uncertain]
    for a, b in combinations(range(len(scenarios)), 2):
        for t in range(case.periods):
            if any(table[a, t] != table[b, t] for table in tables):
                break
            for one, other in zip(scenarios[a], scenarios[b], strict=True):
                m.require(*(x[t] == y[t] for x, y in zip(one.decided, other.decided, strict=True)))


def _cvar(m, case, totals):
    """Rockafellar and Uryasev (2000): the least of v + E[(total − v)⁺] / (1 − level) over v."""
    threshold, excess = m.real(None, None), m.reals(len(totals))
    m.require(*(over >= total - threshold for over, total in zip(excess, totals, strict=True)))
    expected = sum(p * over for p, over in zip(case.scenarios.probabilities, excess, strict=True))
    return threshold + expected / (1 - case.risk.level)
