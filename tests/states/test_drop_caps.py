"""With a limit on the drop, the states' bound stays below the optimum, and comes near it."""

from random import Random

import pytest
from agreement import ABSOLUTE, RELATIVE, assert_optimum, solve_quietly
from own_bound import own_bound
from random_cases import seeds
from random_links import linked_case

import isles_milp as im

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def held_against_the_solver(case):
    plain = solve_quietly(case, plain_search=True)
    assert_optimum(case, plain and plain.objective)
    if plain is not None:
        assert own_bound(case) <= plain.objective + RELATIVE * abs(plain.objective) + ABSOLUTE


@pytest.mark.parametrize("seed", seeds(2))
def test_any_case(seed, forced):
    case = linked_case(seed, "drop", ("security", "storage_reserve", "mixed")[seed % 3], tree=0)
    reserve = {side: rule.replace(shortfall_cost=None) for side, rule in case.reserve.sides}
    held_against_the_solver(case.replace(flexible_loads=[], reserve=reserve))


@pytest.mark.parametrize("seed", seeds(2))
def test_a_fleet_with_one_battery(seed, forced):
    held_against_the_solver(fleet_with_a_battery(seed))


def test_the_bound_takes_in_most_of_what_the_limit_costs(forced):
    case = fleet_with_a_battery(5)
    free, limited = (solve_quietly(one) for one in (case.replace(frequency=None), case))
    bounds = {method["name"]: method["bound_raised"] for method in limited.summary["methods"]}
    assert limited.objective > 1.01 * free.objective
    assert bounds["solver"] < 0.1 * (limited.objective - free.objective) < bounds["states"]


def fleet_with_a_battery(seed):
    dice = Random(seed)
    fleet = [
        {"name": f"g{k}", "count": dice.randint(1, 3), "p_min": dice.choice([0, 0.5, 1]), "p_max": top}
        | {"inertia": dice.uniform(3, 8), "cost_segments": 2, "quadratic_cost": dice.uniform(0, 3)}
        | {"no_load_cost": dice.uniform(5, 40), "linear_cost": dice.uniform(20, 60), "startup_cost": 15}
        for k, top in enumerate(dice.sample([3, 4, 5, 6, 8], 4))
    ]
    store = {"name": "b", "power": dice.choice([0.5, 2]), "energy": 4, "reserve_hours": 0}
    store |= {"charge_efficiency": 0.9, "usage_cost": dice.choice([0, 2]), "provides_reserve": seed % 4 < 3}
    limits = {"nominal": 50, "max_drop": dice.uniform(0.3, 1), "response_seconds": 4}
    load = [dice.uniform(4, 9) for _ in range(3)]
    return im.Case(load=load, thermal=fleet, batteries=[store], frequency=limits)
