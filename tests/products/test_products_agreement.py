"""Seeded reserve products against the plain model."""

import pyomo.environ as pyo
import pytest
from agreement import assert_optimum, solve_quietly
from plain_links import solve_linked
from random_assets import Dice
from random_cases import random_case, seeds, until_checked
from random_links import linked_case

import isles_milp as im

FAMILIES = (
    "groups",
    "group_limits",
    "curves",
    "hot_starts",
    "ramps",
    "security",
    "storage_reserve",
    "trees",
    "risk",
)


def with_products(case, seed):
    dice = Dice(f"products {seed}", {"periods": (case.periods,), "step_minutes": (60 * case.dt,)})
    fast = dice.chance(0.7)
    thermal = [entry.replace(fast_start=fast, **dice.some(0.5, tags=["north"])) for entry in case.thermal]
    names = ["thermal", *(tag for entry in thermal for tag in entry.tags), *(one.name for one in case.units)]
    names += [one.name for one in (*thermal, *case.batteries, *case.pumped_hydro)]
    products = []
    for k in range(dice.randint(1, 3)):
        keys = {"name": f"p{k}", "direction": dice.one_of("up", "up", "up", "down")}
        keys |= dice.some(0.7, fixed=dice.series(0, 4), shortfall_cost=dice.one_of(0, 8, 30, 200, 200))
        keys |= dice.some(0.2, load_share=0.1, renewable_share=0.3, charge_share=0.5, discharge_share=1)
        keys |= dice.some(
            0.4, max_share=dice.one_of(0, 0.1, 0.25), minutes=dice.one_of(5, 30), cost=dice.series(0, 9)
        )
        keys |= dice.some(0.4, **{"from": dice.sample(names, 2)})
        keys["counts"] = [
            p["name"] for p in products if p["direction"] == keys["direction"] and dice.chance(0.5)
        ]
        if keys["direction"] == "up":
            keys |= dice.some(0.4, largest_unit=dice.one_of(True, 0.5, 1.5), standing=True)
        products.append(keys)
    return case.replace(thermal=thermal, reserve=case.reserve.replace(products=products))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", seeds(1))
@until_checked
def test_the_optimum_is_that_of_the_plain_model_grouped_or_not(seed, family):
    case = with_products(random_case(seed, family, periods=(2, 3, 4)), f"{family} {seed}")
    optimum = solve_linked(case)
    assert_optimum(case, optimum)
    assert_optimum(case, optimum, group=False)
    return optimum is not None


@pytest.mark.parametrize("trait", ["cable", "flexible"])
@pytest.mark.parametrize("seed", seeds(1))
def test_with_cables_and_flexible_loads(seed, trait):
    case = with_products(linked_case(seed, trait, "mixed"), f"{trait} {seed}")
    # The plain model does not round what a short stretch owes to what p_min can draw.
    case = case.replace(flexible_loads=[load.replace(p_min=0) for load in case.flexible_loads])
    assert_optimum(case, solve_linked(case))


@pytest.mark.parametrize("seed", seeds(2))
@until_checked
def test_with_a_users_row_on_the_fleets_reserve(seed):
    case = with_products(random_case(seed, "security", tree=0), seed)
    model = im.build(case)
    model.own = pyo.Constraint(expr=sum(block.reserve_up[0] for block in model.thermal.values()) <= 3)
    optimum = solve_linked(case, lambda m: m.require(sum(m.copies[0][u.name].up[0] for u in case.units) <= 3))
    return assert_optimum(model, optimum) is not None


@pytest.mark.parametrize("seed", seeds(2))
@until_checked
def test_windows_keep_every_product(seed):
    case = with_products(random_case(seed, "groups", periods=(5, 6), tree=0), seed)
    result = solve_quietly(case, window=3 * case.dt, advance=(1 + seed % 2) * case.dt)
    assert result is None or (result.verified and result.objective >= solve_linked(case) - 1e-3)
    return result is not None
