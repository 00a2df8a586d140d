"""A unit that costs nothing to keep on runs only while something needs it."""

import pyomo.environ as pyo
import pytest
from agreement import solve_quietly
from by_eye import fan, unit
from random_cases import random_case, seeds

import isles_milp as im
from isles_milp.model import solution
from isles_milp.model.idle import stop_idle_units

BASE = unit(name="base", linear_cost=1, must_run=True)
LOAD = [5, 5, 15, 5, 5, 5]


@pytest.fixture(autouse=True)
def left_on(monkeypatch):
    """Whatever the solver makes of the tie, the tidying begins with every unit on that the cost allows."""

    def tidy(model, **keys):
        for block in model.thermal.values():
            if block.group.unit.name.startswith("free") and not block.group.unit.startup_cost[-1][1]:
                for t in block.on:
                    block.on[t].value = block.group.count
                    block.commitment.starts[t].value = block.commitment.stops[t].value = 0
        stop_idle_units(model, **keys)

    monkeypatch.setattr(solution, "stop_idle_units", tidy)


def running(result):
    rows = result.schedule[result.schedule["asset"].str.startswith("free")]
    return rows.groupby("period")["on"].sum().tolist()


def case(free=None, **keys):
    return im.Case(**{"load": LOAD, "thermal": [BASE, unit(name="free", **free or {})]} | keys)


@pytest.mark.parametrize("built", [False, True])
@pytest.mark.parametrize(
    ("free", "keys", "expected"),
    [
        ({}, {}, [0, 0, 1, 0, 0, 0]),
        ({"count": 3, "p_max": 3}, {}, [0, 0, 2, 0, 0, 0]),
        ({"count": 2, "quadratic_cost": 1}, {}, [0, 0, 2, 0, 0, 0]),
        ({"cost_curve": [[0, 0], [4, 20], [10, 90]], "linear_cost": 0}, {}, [0, 0, 1, 0, 0, 0]),
        ({"startup_cost": 3, "initial_hours": -1}, {}, [0, 0, 1, 0, 0, 0]),
        ({"min_up": 3, "initial_hours": 1, "min_down": 2}, {}, [1, 1, 1, 0, 0, 0]),
        ({"must_run": [0, 0, 0, 0, 1, 0]}, {}, [0, 0, 1, 0, 1, 0]),
        ({}, {"reserve": {"up": {"fixed": [0, 0, 0, 0, 6, 5]}}}, [0, 0, 1, 0, 1, 0]),
    ],
)
def test_it_is_on_only_for_its_output_its_own_keys_and_reserve(free, keys, expected, built):
    made = case(free, **keys)
    assert running(im.solve(im.build(made) if built else made)) == expected


def test_it_stays_on_for_its_inertia():
    # The base may give 2 MW against the 20 MW·s of the spinner alone, and 7 MW with the free unit.
    spinner = unit(name="spinner", linear_cost=50, must_run=True, inertia=2)
    fleet = [BASE | {"inertia": 2}, spinner, unit(name="free", inertia=5)]
    result = im.solve(case(load=[1, 5], thermal=fleet, frequency={"nominal": 50, "max_rocof": 2.5}))
    assert (running(result), result.objective) == ([0, 1], pytest.approx(6))


def test_it_stays_on_for_the_frequencys_drop_and_the_largest_unit():
    spinner = unit(name="spinner", linear_cost=50, must_run=True, inertia=2, p_max=4)
    fleet = [
        BASE | {"inertia": 2, "reserve_up_max": 0},
        spinner,
        unit(name="free", inertia=5, p_max=5, count=2),
    ]
    drop = {"nominal": 50, "max_drop": 5, "response_seconds": 1}
    assert running(im.solve(case(load=[1, 5], thermal=fleet, frequency=drop))) == [0, 1]
    assert running(im.solve(case(load=[1, 5], thermal=fleet, reserve={"up": {"largest_unit": True}}))) == [
        0,
        1,
    ]


def test_it_stays_on_for_a_users_row():
    model = im.build(case())
    model.ready = pyo.Constraint(expr=model.thermal["free"].on[4] >= 1)
    assert running(im.solve(model)) == [0, 0, 1, 0, 1, 0]


def test_it_stays_on_for_a_scenario():
    result = im.solve(case(load="load", scenarios=fan(0.9, 0.1, load=[[5, 5], [5, 15]])))
    assert running(result) == [0, 1]


def test_a_window_leaves_on_a_unit_that_the_next_could_not_restart():
    slow = case({"min_down": 4, "initial_hours": 1})
    assert running(im.solve(slow, window=2, advance=2))[:3] == [1, 1, 1]
    assert running(im.solve(case(), window=2, advance=2)) == [0, 0, 1, 0, 0, 0]


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("family", ["mixed", "trees", "priced_reserve", "quadratic"])
def test_random_cases_keep_their_cost_and_every_rule(family, seed, monkeypatch):
    drawn = random_case(seed, family, lost_load=1, dump=1, running_cost=("linear", "convex"))
    made = drawn.replace(thermal=[one.replace(p_min=0, no_load_cost=0) for one in drawn.thermal])
    tidied = solve_quietly(made)
    monkeypatch.setattr(solution, "stop_idle_units", lambda *_, **__: None)
    if plain := solve_quietly(made):
        assert tidied.objective == pytest.approx(plain.objective, rel=1e-9)
        assert tidied.schedule["on"].sum() <= plain.schedule["on"].sum()
