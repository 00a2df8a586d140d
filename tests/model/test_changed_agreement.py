"""With random rows, bounds, fixings and prices, the product still proves the plain model's optimum."""

import os
from importlib.util import find_spec

import pytest
from agreement import assert_optimum, solve_quietly
from plain_model import is_quadratic, least_cost, solve_plain
from random_cases import random_case, seeds, until_checked
from random_families import FAMILIES
from random_grids import on_random_grid
from random_rules import change_alike

import isles_milp as im


def changed(seed):
    case = random_case(seed, list(FAMILIES)[seed % len(FAMILIES)], lost_load=1.0, dump=1.0)
    if seed % 5 == 0:
        case = on_random_grid(case, seed, "n-1" if seed % 2 else "intact")
    model = im.build(case, group=seed % 8 != 7)
    if solve_quietly(model) is None:
        return model, None
    return model, change_alike(seed, model)


@pytest.mark.parametrize("seed", seeds(3 * len(FAMILIES)))
@until_checked
def test_a_changed_model_has_the_plain_optimum(seed, need):
    need("SCIP", find_spec("pyscipopt"))
    model, plain = changed(seed)
    if plain is None:
        assert solve_plain(model.case) is None
        return False
    try:
        optimum = least_cost(model.case, plain)
    except TimeoutError as error:
        if not os.environ.get("ISLES_SEEDS"):
            raise
        pytest.skip(str(error))  # in a wide run, a few quadratic cases are beyond the plain model
    assert_optimum(model, optimum, gap=0.02 if seed % 4 == 3 else 1e-6)
    if seed % 3 == 0 and not is_quadratic(model.case):
        whole = least_cost(model.case, im.complete(model))
        assert whole == (None if optimum is None else pytest.approx(optimum, rel=3e-6, abs=1e-4))
    return True
