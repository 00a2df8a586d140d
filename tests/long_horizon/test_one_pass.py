"""The pass for a long horizon, on horizons that are short enough for the plain model."""

from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest
from agreement import ABSOLUTE, RELATIVE, solve_quietly
from plain_model import solve_plain
from random_cases import random_case, seeds, until_checked
from random_families import FAMILIES
from small_islands import small_island

import isles_milp as im
from isles_milp.engine import search
from isles_milp.engine.states import one_pass
from isles_milp.engine.states.grid import Grid
from isles_milp.engine.states.transitions import Transitions
from isles_milp.report.headline import notices
from isles_milp.report.readings import Readings

pytestmark = pytest.mark.usefixtures("any_horizon")


@pytest.fixture
def grids(monkeypatch):
    """Those that are laid."""
    grids = []
    monkeypatch.setattr(one_pass, "Grid", lambda *given: grids.append(Grid(*given)) or grids[-1])
    return grids


def below(optimum):
    return optimum + RELATIVE * abs(optimum) + ABSOLUTE


@pytest.mark.parametrize("seed", seeds(6))
@until_checked
def test_no_grid_of_a_small_island_is_above_the_plain_optimum(seed, grids):
    grids.clear()
    optimum, found = solve_plain(case := small_island(seed, periods=6)), solve_quietly(case)
    assert (optimum is None) == (found is None)
    if not (found and grids):
        return False
    fleet = grids[0].fleet
    for cells, most_states in product((1, 5, 320), (0, 1000)):
        list((grid := Grid(fleet, Transitions(fleet, most_states), cells)).backward())
        assert grid.bound <= below(optimum) and optimum <= below(found.objective)
    return True


@pytest.mark.parametrize("seed", range(4))
def test_the_schedule_and_the_bound_of_a_small_island_are_close(seed, grids):
    found = im.solve(small_island(seed, periods=48).replace(dump_cost=50, lost_load_cost=2000), gap=0.005)
    assert grids and found.gap < 0.015


@pytest.mark.parametrize("seed", seeds(12))
@until_checked
def test_no_bound_of_a_random_case_is_above_the_plain_optimum(seed, grids):
    grids.clear()
    case = random_case(seed, sorted(FAMILIES)[seed % len(FAMILIES)], most_units=3)
    optimum, found = solve_plain(case), solve_quietly(case)
    if optimum is None:
        assert found is None
        return False
    assert found.bound <= below(optimum) and optimum <= below(found.objective)
    assert all(grid.bound <= below(optimum) for grid in grids)
    return bool(grids)


@pytest.mark.parametrize("seed", seeds(3))
@until_checked
def test_the_bound_holds_with_rows_and_a_device_of_a_user(seed, grids):
    def changed():
        model = im.build(
            small_island(seed, periods=10).replace(lost_load_cost=1000, dump_cost=50, reserve={})
        )
        sets = model.thermal["set"]
        model.hours = pyo.Constraint(expr=sum(sets.on.values()) <= 8 + seed % 5)
        model.gently = pyo.Constraint(range(1, 10), rule=lambda _, t: sets.power[t] - sets.power[t - 1] <= 1)
        model.link = link = im.Device()
        link.power = pyo.Var(model.periods, bounds=(0, 0.25))
        link.cost = pyo.Expression(model.periods, rule=lambda b, t: (150 + 100 * (t % 2)) * b.power[t])
        return model

    grids.clear()
    plain, found = solve_quietly(changed(), plain_search=True), solve_quietly(changed())
    assert found.bound <= below(plain.objective) and plain.bound <= below(found.objective)
    assert all(grid.bound <= below(plain.objective) for grid in grids)
    return bool(grids)


def island(periods=72, **sets):
    case = small_island(0, periods)
    store = {"name": "store", "power": 0.5, "energy": 2, "reserve_hours": 0.5, "charge_efficiency": 0.9}
    sets = case.thermal[0].replace(**{"min_up": 1, "min_down": 1, "startup_cost": 5} | sets)
    return case.replace(thermal=[sets], batteries=[store], reserve={"up": {"load_share": 0.1}})


def methods_that_ran(result):
    return [one["name"] for one in result.summary["methods"] if not one["left_out"]]


def test_it_ends_with_its_schedule_and_bound_and_says_so(grids):
    result = im.solve(island(), gap=0)
    assert result.summary["stopped"] == "long horizon" and result.gap < 0.02
    assert result.bound == pytest.approx(grids[0].bound)
    assert methods_that_ran(result) == ["linear relaxation", "one pass"]
    assert result.summary["advice"][-1].startswith("over so long a horizon")
    assert [notice.level for notice in notices(Readings(result))] == ["note"]


def test_a_long_time_limit_lets_the_other_methods_go_on(monkeypatch):
    monkeypatch.setattr(search, "PATIENT", 200)
    assert im.solve(island(periods=8), gap=0, time_limit=3600).status == "optimal"


def test_finer_grids_are_laid_only_for_a_gap_within_their_reach(grids):
    first = im.solve(island(), gap=0)
    assert len(grids) == 1
    assert im.solve(island(), gap=0.8 * first.gap).status == "optimal" and len(grids) == 3


def test_without_a_store_it_is_exact_with_minimum_times(grids):
    case = island(periods=24, min_up=3, min_down=3).replace(batteries=[], dump_cost=10)
    result = im.solve(case, gap=1e-6)
    assert result.status == "optimal" and result.objective == pytest.approx(solve_plain(case))
    assert methods_that_ran(result) == ["linear relaxation", "one pass"]


def test_the_price_of_a_cap_is_tuned_until_the_schedule_is_near_the_best(grids):
    case = island(periods=48).replace(
        lost_load_cost=500, rules=[{"rule": "on(set) <= 30", "every_hours": "all"}]
    )
    found, best = im.solve(case), im.solve(case, plain_search=True, gap=1e-3, time_limit=20)
    assert found.summary["unit_hours"] <= 30 and found.objective <= 1.05 * best.objective
    assert methods_that_ran(found) == ["linear relaxation", "one pass"]


def test_the_solver_mends_the_few_periods_in_which_a_priced_rule_is_broken(grids):
    case = im.Case(
        load=[1.0] * 30 + [0.25, 1.0] + [1.0] * 30,
        thermal=[
            {"name": "steam", "p_min": 0.25, "p_max": 1, "linear_cost": 100, "ramp_down": 0.5},
            {"name": "engine", "p_min": 0.2, "p_max": 1, "linear_cost": 300, "no_load_cost": 40},
        ],
    )
    found = im.solve(case)
    assert found.objective == pytest.approx(solve_plain(case))
    assert methods_that_ran(found) == ["linear relaxation", "one pass"]


def test_prices_that_differ_in_every_period_are_rounded_for_the_schedule_but_give_no_bound(grids):
    prices = np.random.default_rng(0).uniform(100, 300, 72).tolist()
    case = island().replace(cables=[{"name": "link", "import_max": 0.5, "import_price": prices}])
    found, best = im.solve(case), im.solve(case, plain_search=True, gap=2e-3, time_limit=20)
    assert not grids and found.objective <= 1.01 * best.objective
    assert methods_that_ran(found) == ["linear relaxation", "one pass"]


def test_a_second_store_is_held_to_the_relaxation_where_a_price_gives_no_schedule(grids):
    flow = {"name": "flow", "power": 0.5, "energy": 3, "charge_efficiency": 0.6}
    case = island().replace(batteries=[*island().batteries, flow])
    found = im.solve(case)
    assert found.objective < im.solve(island()).objective
    assert methods_that_ran(found) == ["linear relaxation", "one pass"]
