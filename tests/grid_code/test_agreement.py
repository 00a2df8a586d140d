"""Seeded random rules against the plain model."""

import pytest
from agreement import assert_optimum, solve_quietly
from plain_grid_code import build_plain_ruled, random_ruled
from plain_model import least_cost
from pyomo.environ import Constraint
from random_cases import seeds, until_checked

import isles_milp as im

FAMILIES = ("groups", "hot_starts", "ramps", "curves", "security", "storage_reserve", "trees", "hydro_trees")


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", seeds(1))
@until_checked
def test_random_rules_cost_what_the_plain_model_says(seed, family):
    case, drawn = random_ruled(seed, family, risk=0)
    if not drawn:
        return False
    optimum = least_cost(case, build_plain_ruled(case, drawn))
    assert_optimum(case, optimum)
    assert_optimum(case, optimum, group=False)
    return optimum is not None


@pytest.mark.parametrize("family", ["groups", "storage_reserve"])
@pytest.mark.parametrize("seed", seeds(1))
@until_checked
def test_windows_keep_random_rules_and_cost_no_less(seed, family):
    case, drawn = random_ruled(seed, family, periods=(5, 6, 7))
    if not drawn or (optimum := least_cost(case, build_plain_ruled(case, drawn))) is None:
        return False
    # A window that sees to the end finds the optimum, so what it is handed has to be exact.
    seeing = solve_quietly(case, window=case.periods * case.dt, advance=2 * case.dt)
    assert seeing.objective == pytest.approx(optimum, rel=1e-4, abs=1e-3)
    short = solve_quietly(case, window=3 * case.dt, advance=(1 + seed % 2) * case.dt)
    if short is not None:
        assert short.verified
        assert short.objective >= optimum - 1e-5 * abs(optimum) - 1e-3
    return short is not None


@pytest.mark.parametrize("seed", seeds(1))
@until_checked
def test_random_rules_hold_beside_a_users_row(seed):
    case, drawn = random_ruled(seed, "groups")
    if not drawn:
        return False
    plain, model = build_plain_ruled(case, drawn), im.build(case)
    plain.require(sum(plain.assets[unit.name].on[1] for unit in case.units) <= 1)
    model.few = Constraint(expr=sum(block.on[1] for block in model.thermal.values()) <= 1)
    optimum, result = least_cost(case, plain), solve_quietly(model)
    assert result is None if optimum is None else result.objective == pytest.approx(optimum, 1e-5, 1e-3)
    return optimum is not None
