"""Fuels, emission prices and budgets against the plain model. ISLES_SEEDS runs more cases."""

from importlib.util import find_spec

import pyomo.environ as pyo
import pytest
from agreement import assert_optimum, solve_quietly
from plain_fuel import build_plain_fuelled, needs_scip, random_fuelled, solve_plain_fuelled, with_budgets
from random_cases import seeds, until_checked

import isles_milp as im

FAMILIES = ["groups", "group_limits", "curves", "hot_starts", "security", "trees", "risk", "quadratic_trees"]
WAYS = (
    {"group": False},
    {"parts": {"running_cost": "incremental", "start_cost": "stepwise", "commitment": "carrion-arroyo"}},
    {"parts": {"running_cost": "convex-combination", "output": "plain-ramps"}},
)
pytestmark = pytest.mark.filterwarnings("ignore::isles_milp.IslesWarning")


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("family", FAMILIES)
@until_checked
def test_the_product_proves_the_plain_optimum(family, seed, need):
    case = random_fuelled(seed, family)
    if needs_scip(case):
        need("SCIP", find_spec("pyscipopt"))
    if (free := assert_optimum(case, solve_plain_fuelled(case))) is None:
        return False
    case = with_budgets(case, free, seed)
    optimum = solve_plain_fuelled(case)
    result = assert_optimum(case, optimum)
    assert result is None or result.summary["warnings"] == []
    assert_optimum(case, optimum, **WAYS[(seed + len(family)) % 3])
    return result is not None


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("family", ["groups", "curves", "trees"])
@until_checked
def test_a_row_that_wants_the_units_dearer_gets_their_true_cost(family, seed):
    case = random_fuelled(seed, family, jump=0.0, periods=(2, 3))
    if (free := solve_quietly(case)) is None:
        return False
    case = with_budgets(case, free, seed)
    least = 1.15 * sum(free.costs.get(part, 0) for part in ("running", "fuel", "emissions", "startup"))
    model, plain = im.build(case), build_plain_fuelled(case, exact_costs=True)
    model.dear = pyo.Constraint(
        expr=sum(b.cost[t] for b in model.thermal.values() for t in model.periods) >= least
    )
    plain.require(sum(plain.assets[unit.name].cost for unit in case.units) >= least)
    return assert_optimum(model, solve_plain_fuelled(case, plain)) is not None


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("family", ["groups", "hot_starts", "mixed"])
@until_checked
def test_windows_keep_the_budget_and_never_beat_the_optimum(family, seed):
    case = random_fuelled(
        seed, family, tree=0.0, periods=(5, 6, 7), must_run=0.0, near_twin=0.0, lost_load=1.0
    )
    if (free := solve_quietly(case)) is None:
        return False
    case = with_budgets(case, free, seed)
    whole, rolled = solve_quietly(case), solve_quietly(case, window=3 * case.dt, advance=2 * case.dt)
    if rolled is not None:
        assert rolled.verified and rolled.objective >= whole.bound - 1e-6 * abs(whole.bound) - 1e-4
    one_window = solve_quietly(case, window=case.periods * case.dt)
    assert (one_window and one_window.objective) == (
        whole and pytest.approx(whole.objective, rel=3e-6, abs=1e-4)
    )
    return rolled is not None
