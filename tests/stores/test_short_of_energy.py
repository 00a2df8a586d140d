"""A battery whose energy limits its reserve, and which the relaxation would charge and discharge at once."""

from random import Random

import pytest
from agreement import assert_optimum
from plain_sizes import solve_plain_sizes
from random_cases import random_case, seeds

import isles_milp as im
from isles_milp.engine import highs
from isles_milp.engine.matrix import Matrix
from isles_milp.model.build import build_with

# Full, the battery backs 1 MW, so the reserve needs a second unit. Going both ways at once it would back 4.
CASE = im.Case(
    load=[3, 3, 3],
    thermal=[{"name": "set", "count": 2, "p_max": 4, "no_load_cost": 10}],
    batteries=[{"name": "store", "power": 6, "energy": 1, "soc_initial": 1, "reserve_hours": 1}],
    reserve={"up": {"fixed": 5}},
)


def relaxed_cost(model):
    solver = highs.load(Matrix(model))
    assert highs.run(solver, 10) == highs.Status.kOptimal
    return solver.getInfo().objective_function_value


def test_the_rows_take_that_gain_from_the_relaxation():
    open_to_changes = im.build(CASE)  # which might loosen what the rows rest on
    assert (relaxed_cost(open_to_changes), relaxed_cost(build_with(CASE))) == pytest.approx((30, 52.5))


@pytest.mark.parametrize("seed", seeds(6))
def test_random_cases_have_the_plain_optimum(seed):
    case, dice = random_case(seed, "storage_reserve", battery=1, reserve=1), Random(seed)
    batteries = [
        battery.replace(
            energy=battery.power * dice.choice([0.3, 0.8]),
            provides_reserve=True,
            reserve_hours=dice.choice([1, 2]),
            self_discharge=dice.choice([0, 0.2]),
            soc_initial=dice.choice([0.02, 0.5, 0.98]),
        )
        for battery in case.batteries
    ]
    assert_optimum(case := case.replace(batteries=batteries), solve_plain_sizes(case))


def test_progress_never_shows_a_cost_that_no_schedule_has():
    winter = im.cases.kinmen("winter")
    model = im.build(winter.replace(batteries=[winter.batteries[0].replace(power=6, energy=4)]))
    costs = []
    result = im.solve(model, progress=lambda cost, _: costs.append(cost), gap=3e-3, time_limit=60)
    assert min(filter(None, costs)) >= result.bound
