"""Improving a schedule window by window."""

from importlib.util import find_spec

import numpy as np
import pyomo.environ as pyo
import pytest
from agreement import assert_optimum, solve_quietly
from plain_model import least_cost, solve_plain
from random_cases import random_case, seeds
from random_families import FAMILIES
from random_grids import on_random_grid
from random_rules import change_alike

import isles_milp as im
from isles_milp.engine.budget import Countdown
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.methods import LocalSearch
from isles_milp.engine.parts import Parts
from isles_milp.engine.periods import Periods
from isles_milp.engine.stall import Stall
from isles_milp.model.build import build_with

LOAD = [6 + 4 * np.sin(t / 3) for t in range(30)]
UNITS = [
    im.Thermal(
        name=f"g{k}", p_min=0.2 * size, p_max=size, no_load_cost=30 + 7 * k, linear_cost=50, startup_cost=20
    )
    for k, size in enumerate((3, 4, 5, 6))
]


@pytest.fixture
def passes(monkeypatch):
    """The cost before and after each turn of the windows."""
    costs, run = [], LocalSearch.run

    def noted(self):
        before = self.best.cost
        bounds = list(run(self))
        costs.append((before, self.best.cost))
        yield from bounds

    monkeypatch.setattr(LocalSearch, "run", noted)
    return costs


def from_blocks():
    model, time = pyo.ConcreteModel(), im.Case(load=LOAD, thermal=UNITS).timeline
    blocks = [im.block(unit, time) for unit in UNITS]
    for k, block in enumerate(blocks):
        model.add_component(f"g{k}", block)
    model.balance = pyo.Constraint(time.periods, rule=lambda _, t: sum(b.power[t] for b in blocks) == LOAD[t])
    model.cost = pyo.Objective(expr=sum(block.total_cost for block in blocks))
    return model


def by_hand():
    model, units, periods = pyo.ConcreteModel(), range(len(UNITS)), range(len(LOAD))
    model.on = pyo.Var(units, periods, domain=pyo.Binary)
    model.p = pyo.Var(periods, units, bounds=(0, None))
    model.most = pyo.Constraint(units, periods, rule=lambda m, g, t: m.p[t, g] <= UNITS[g].p_max * m.on[g, t])
    model.balance = pyo.Constraint(periods, rule=lambda m, t: sum(m.p[t, :]) == LOAD[t])
    model.budget = pyo.Constraint(expr=sum(model.p[:, 0]) <= 50)
    model.cost = pyo.Objective(expr=sum(UNITS[g].no_load_cost * model.on[g, t] for g, t in model.on))
    return model


@pytest.mark.usefixtures("windows_forced")
@pytest.mark.parametrize("is_bare", [False, True])
def test_windows_take_a_dear_schedule_to_near_the_optimum(passes, is_bare):
    found = im.optimise(from_blocks()) if is_bare else im.solve(im.Case(load=LOAD, thermal=UNITS))
    [(before, after)] = passes
    assert before > 1.05 * found.objective
    assert after <= 1.005 * found.objective


@pytest.mark.usefixtures("windows_forced")
def test_a_plain_search_has_none(passes):
    assert im.solve(im.Case(load=LOAD, thermal=UNITS), plain_search=True).status == "optimal"
    assert not passes


def test_a_case_that_closes_quickly_has_none(passes):
    assert im.solve(im.cases.kinmen("winter")).status == "optimal"
    assert not passes


def test_the_periods_of_a_model_with_no_timeline_are_found():
    matrix = Matrix(model := by_hand())
    period = Periods(Parts(model, matrix)).of_column
    for t in range(len(LOAD)):
        assert set(period[matrix.columns([*model.on[:, t], *model.p[t, :]])]) == {t}


@pytest.mark.parametrize(
    ("gap", "shrinks_by", "seconds_left", "turns"),
    [(0.03, 0.999, 100, 1), (0.03, 0.9, 100, 0), (0.004, 0.999, 10, 0), (0.03, 0.9, 10, 1)],
)
def test_only_a_wide_gap_stalls_and_only_if_it_lasts(gap, shrinks_by, seconds_left, turns):
    model = build_with(im.Case(load=LOAD, thermal=UNITS))
    budget = Countdown(100)
    budget.deadline -= 100 - seconds_left
    stall = Stall(Parts(model, Matrix(model)), 1e-4, budget, lambda: len(model.periods))
    seen = 0
    for step in range(1000):
        stall.cause = ""
        seen += stall.is_seen(gap * shrinks_by**step)
    assert seen == turns


@pytest.mark.usefixtures("windows_forced")
@pytest.mark.parametrize("seed", seeds(len(FAMILIES)))
def test_a_random_case_has_the_plain_optimum(seed, need):
    need("SCIP", find_spec("pyscipopt"))
    case = random_case(seed, list(FAMILIES)[seed % len(FAMILIES)], lost_load=1.0, dump=1.0)
    if seed % 5 == 0:
        case = on_random_grid(case, seed, "intact")
    if seed % 2:
        assert_optimum(case, solve_plain(case))
    elif solve_quietly(model := im.build(case)) is not None:
        assert_optimum(model, least_cost(case, change_alike(seed, model)))
