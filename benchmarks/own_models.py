"""The diesel island's week with what a user adds in Python, against targets and known optima."""

import sys
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import pyomo.environ as pyo
from targets import at_most

import isles_milp as im
from isles_milp.model.whole import Optimum

WEEK = im.read_case(Path(__file__).with_name("cases") / "diesel-week.yaml")
LOAD = WEEK.by_period(WEEK.load).tolist()


def add_device(model: pyo.ConcreteModel) -> None:
    """1.5 MW at 260 a MWh."""
    model.peaker = peaker = im.Device()
    peaker.power = pyo.Var(model.periods, bounds=(0, 1.5))
    peaker.cost = pyo.Expression(model.periods, rule=lambda _, t: 260 * peaker.power[t])


def add_grid_code(model: pyo.ConcreteModel) -> None:
    large = [model.thermal[f"engine{k}"].on for k in range(5, 9)]
    green = model.renewables["green"].power
    model.two_large = pyo.Constraint(model.periods, rule=lambda _, t: sum(on[t] for on in large) >= 2)
    model.green_share = pyo.Constraint(model.periods, rule=lambda _, t: green[t] <= 0.15 * LOAD[t])


def add_reserve_product(model: pyo.ConcreteModel) -> None:
    """4 MW beyond the case's 12, of which a running unit holds at most 15% of its rating."""
    rating, periods = {unit.name: unit.p_max for unit in WEEK.thermal}, model.periods
    model.fast = fast = pyo.Var(list(rating), periods, domain=pyo.NonNegativeReals)
    model.product = rows = pyo.ConstraintList()
    for t in periods:
        for name, units in model.thermal.items():
            rows.add(fast[name, t] <= 0.15 * rating[name] * units.on[t])
            rows.add(fast[name, t] <= units.reserve_up[t])
        rows.add(sum(fast[:, t]) >= 4)
        rows.add(sum(units.reserve_up[t] - fast[name, t] for name, units in model.thermal.items()) >= 12)


def add_two_starts_a_day(model: pyo.ConcreteModel) -> None:
    starts = [units.commitment.starts for units in model.thermal.values()]
    model.crew = pyo.Constraint(
        range(7), rule=lambda _, day: sum(one[24 * day + h] for one in starts for h in range(24)) <= 2
    )


def changed(change: Callable[[pyo.ConcreteModel], None]) -> Callable[[], im.Result]:
    def solve() -> im.Result:
        change(model := im.build(WEEK))
        return im.solve(model, time_limit=60)

    solve.__name__ = change.__name__
    return solve


def composed_from_blocks() -> Optimum:
    model, time = pyo.ConcreteModel(), WEEK.timeline
    blocks = [im.block(asset, time) for asset in (*WEEK.thermal, *WEEK.renewables)]
    for k, block in enumerate(blocks):
        model.add_component(f"asset{k}", block)
    model.balance = pyo.Constraint(time.periods, rule=lambda _, t: sum(b.power[t] for b in blocks) == LOAD[t])
    model.reserve = pyo.Constraint(time.periods, rule=lambda _, t: sum(b.reserve_up[t] for b in blocks) >= 12)
    model.cost = pyo.Objective(expr=sum(block.total_cost for block in blocks))
    return im.optimise(model, time_limit=60)


# Each with its optimum, and the most seconds to prove it within 1e-4, building included.
TARGETS = [
    (changed(add_device), 761_149.5, 2),
    (changed(add_grid_code), 775_197.0, 2),
    (changed(add_reserve_product), 802_831.8, 3),
    (changed(add_two_starts_a_day), 789_458.0, 20),
    (composed_from_blocks, 766_756.3, 2),
]


def meets_target(solve: Callable[[], im.Result | Optimum], optimum: float, target: float) -> bool:
    began = perf_counter()
    found = solve()
    seconds = perf_counter() - began
    if found.status != "optimal" or not found.bound - 0.1 <= optimum <= found.objective + 0.1:
        print(f"MISS {solve.__name__}: between {found.bound:,.1f} and {found.objective:,.1f}", flush=True)
        return False
    return at_most(solve.__name__, seconds, target)


if __name__ == "__main__":
    im.solve(WEEK.replace(horizon={"to": 1}))  # so that no time has the imports in it
    met = [meets_target(*target) for target in TARGETS]
    sys.exit(not all(met))
