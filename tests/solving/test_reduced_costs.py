"""The boxes drawn from reduced costs may hide no schedule that is cheaper than they claim."""

from math import inf

import pytest
from agreement import assert_optimum
from plain_model import solve_plain
from random_cases import random_case, seeds

import isles_milp as im
from isles_milp.engine import highs as engine
from isles_milp.engine import relaxation
from isles_milp.engine.budget import Countdown
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.parts import Parts


def least_cost_with(matrix, column, lower, upper):
    highs = engine.load(matrix)
    highs.changeColBounds(int(column), lower, upper)
    return highs.getObjectiveValue() if engine.run(highs, 30) == engine.Status.kOptimal else inf


def test_one_step_outside_a_box_costs_more_than_its_room():
    model = im.build(im.cases.kinmen("summer"))
    matrix = Matrix(model)
    relaxed = relaxation.solve_relaxation(Parts(model, matrix), 1e-4, Countdown(60))
    room = 5.0
    box = relaxed.within(room, relaxed.values)
    steps = [(k, matrix.lower[k], least - 1) for k, least, _ in zip(*box, strict=True)]
    steps += [(k, most + 1, matrix.upper[k]) for k, _, most in zip(*box, strict=True)]
    outside = [step for step in steps if step[1] <= step[2]]
    assert len(outside) > 100
    assert min(least_cost_with(matrix, *step) for step in outside[::3]) > relaxed.bound + room


@pytest.mark.parametrize("seed", seeds(12))
def test_the_narrow_search_agrees_with_the_plain_model(seed, monkeypatch):
    """At these gaps, and with no limit on when it is tried, its bound often ends the search."""
    monkeypatch.setattr("isles_milp.engine.methods.rounding.NEAR", inf)
    case = random_case(seed, "hot_starts")
    optimum = solve_plain(case)
    for gap in (0.02, 0.005, 0.001):
        assert_optimum(case, optimum, gap=gap)
