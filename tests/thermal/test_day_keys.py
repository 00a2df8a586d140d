"""Deratings, must-run hours, caps on reserve, and an initial state for each unit."""

from dataclasses import replace
from importlib.util import find_spec

import pytest
from agreement import assert_optimum, solve_quietly
from plain_day import random_day, solve_plain_day
from plain_model import is_quadratic
from random_cases import seeds, until_checked
from worked_results import breaches

import isles_milp as im

WAYS = (
    {"parts": {"commitment": "carrion-arroyo", "output": "plain-ramps"}},
    {"parts": {"running_cost": "incremental", "start_cost": "stepwise"}},
    {"parts": {"running_cost": "convex-combination"}},
)


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("family", ["groups", "short_runs", "ramps", "security", "trees", "mixed"])
@until_checked
def test_the_product_proves_the_plain_optimum(family, seed, need):
    case = random_day(seed, family, lost_load=0.9, dump=0.9)
    if is_quadratic(case):
        need("SCIP", find_spec("pyscipopt"))
    optimum = solve_plain_day(case)
    assert_optimum(case, optimum)
    assert_optimum(case, optimum, **WAYS[(seed + len(family)) % 3])
    if optimum is None or case.scenarios:
        return optimum is not None
    rolled = solve_quietly(case, window=3 * case.dt, advance=case.dt)
    assert rolled is None or (rolled.verified and rolled.objective >= optimum - 1e-3)
    return rolled is not None


def two_engines(load=(6, 6, 6), **keys):
    engines = {"name": "g", "count": 2, "p_min": 1, "p_max": 5, "linear_cost": 10, "no_load_cost": 1}
    return im.Case(load=load, thermal=[engines | keys])


@pytest.mark.parametrize(
    ("keys", "rule"),
    [
        ({"derated_to": [5, 4, 5]}, "derated_to: output plus up reserve is 5"),
        ({"derated_to": [5, 0.5, 5]}, "derated_to: is on while derated"),
        ({"must_run": [0, 0, 1]}, "must_run:"),
        ({"reserve_up_max": 1}, "reserve_up_max:"),
        ({"reserve_down_max": 1}, "reserve_down_max:"),
        ({"initial_hours": [5, -1], "min_down": 2}, "min_down:"),
        ({"initial_hours": [5, 5], "initial_power": [3, 1], "ramp_up": 2}, "ramp_up:"),
    ],
)
def test_the_verifier_catches_a_breach(keys, rule):
    result = im.solve(two_engines((6, 6, 3)))
    found = breaches(replace(result, case=two_engines((6, 6, 3), **keys)))
    assert any(rule in breach for breach in found), found


def test_units_stay_in_one_group():
    case = two_engines(derated_to=[5, 4, 3], reserve_up_max=1, initial_hours=[3, -1], must_run=[0, 1, 0])
    assert list(im.build(case).thermal) == ["g"]


def test_windows_see_a_derating_and_a_must_run_hour_coming():
    slow = {"name": "slow", "p_max": 8, "linear_cost": 1, "ramp_down": 1, "shutdown_limit": 0.5, "p_min": 1}
    dear = {"name": "dear", "p_max": 9, "linear_cost": 9}
    idle = {"name": "idle", "p_max": 1, "no_load_cost": 50, "min_down": 6, "initial_hours": 1}
    units = [slow | {"derated_to": [8] * 5 + [2, 2]}, dear, idle | {"must_run": [0] * 5 + [1, 0]}]
    case = im.Case(load=[8] * 7, thermal=units)
    assert solve_quietly(case, window=2, advance=1).verified


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"derated_to": [5, 2, 5]}, "lift derated_to of g"),
        ({"derated_to": [5, 0, 5]}, "derated to below p_min"),
        ({"initial_hours": [5, -1], "min_down": 2}, "g_2 must stay off"),
        ({"initial_hours": [5, -1], "min_down": 2, "must_run": [1, 0, 0]}, "g_2 must run"),
    ],
)
def test_the_explanation_names_the_key(keys, words):
    with pytest.raises(im.Infeasible, match=words):
        im.solve(two_engines(**keys))


def test_the_explanation_names_a_cap_on_reserve():
    with pytest.raises(im.Infeasible, match="raise reserve_up_max of g from 0 to 1 MW"):
        im.solve(two_engines(reserve_up_max=0).replace(reserve={"up": {"fixed": 2}}))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"initial_hours": [1, 2, 3]}, "initial_hours: should list one value for each unit, but has 3"),
        ({"initial_hours": [1, -2], "initial_power": [2, 2]}, "unit 2: initial_power: should be 0"),
        ({"initial_hours": 1, "initial_power": [2, -2]}, "initial_power: unit 2: should be at least 0"),
        ({"must_run": [0, 2, 0]}, "must_run: should be 0 or 1"),
        ({"derated_to": -1}, "derated_to: should not be negative"),
    ],
)
def test_bad_input_is_named(keys, words):
    with pytest.raises(im.CaseError, match=words):
        two_engines(**keys)


@pytest.mark.parametrize("keys", [{"derated_to": 4}, {"reserve_up_max": 1}, {"must_run": [0, 1, 0]}])
def test_a_baseline_refuses_by_name(keys):
    with pytest.raises(im.UsageError, match=next(iter(keys))):
        im.solve(two_engines(**keys), method="priority-list")
