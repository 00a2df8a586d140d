"""Stores and priced renewables against the plain formulation: whole, on trees, changed, and in windows."""

from importlib.util import find_spec
from random import Random

import pytest
from agreement import assert_optimum, solve_quietly
from plain_model import is_quadratic, least_cost, solve_plain
from random_cases import seeds, until_checked
from random_rules import change_alike
from random_stores import KINDS, random_stores

import isles_milp as im


@pytest.mark.parametrize("seed", seeds(3))
@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_the_plain_one(kind, seed, need):
    case = random_stores(seed, kind)
    need("SCIP", not is_quadratic(case) or find_spec("pyscipopt"))
    assert_optimum(case, solve_plain(case))


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("kind", KINDS)
@until_checked
def test_a_changed_model_has_the_plain_optimum(kind, seed):
    case = random_stores(seed, kind, quadratic=0, lost_load=1.0, dump=1.0, most_units=1)
    model = im.build(case)
    if solve_quietly(model) is None:
        assert solve_plain(case) is None
        return False
    optimum = least_cost(case, change_alike(seed, model))
    assert_optimum(model, optimum)
    if seed % 2:
        whole = least_cost(case, im.complete(model))
        assert whole == (None if optimum is None else pytest.approx(optimum, rel=3e-6, abs=1e-4))
    return optimum is not None


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("kind", ["batteries", "surplus", "hydro"])
@until_checked
def test_windows_are_verified_and_never_beat_the_optimum(kind, seed):
    case = random_stores(seed, kind, quadratic=0, tree=0.0, periods=(5, 6), lost_load=1.0, dump=1.0)
    dice = Random(seed)
    window = dice.randint(2, 4)
    rolled = solve_quietly(case, window=window * case.dt, advance=dice.randint(1, window) * case.dt)
    optimum = solve_plain(case)
    assert (rolled is None) == (optimum is None)
    if rolled:
        assert rolled.verified
        assert rolled.objective >= optimum - 1e-5 * max(abs(optimum), 1)
    return rolled is not None
