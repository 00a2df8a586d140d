"""With the method forced on, seeded random cases have the plain model's optimum, and no bound is above it."""

import os
from collections import Counter
from importlib.util import find_spec
from math import inf
from random import Random

import pytest
from agreement import ABSOLUTE, RELATIVE, assert_optimum, solve_quietly
from own_bound import own_bound
from plain_day import random_day, solve_plain_day
from plain_fuel import random_fuelled, solve_plain_fuelled, with_budgets
from plain_links import solve_linked
from plain_model import least_cost, solve_plain
from plain_sizes import solve_plain_sizes
from random_cases import random_case, seeds
from random_families import FAMILIES
from random_grids import on_random_grid
from random_links import TRAITS, linked_case
from random_plugins import Limit, add_limit, with_limit
from random_rules import change_alike
from random_sizes import random_sized_case
from random_stores import KINDS, random_stores
from random_ties import tied_case

import isles_milp as im
from isles_milp.blocks.thermal.parts import FORMULATIONS
from isles_milp.engine import search
from isles_milp.engine.methods import long_horizon
from isles_milp.engine.sizes import split
from isles_milp.engine.states import cost_to_go, lattice, one_pass, passes, size

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# Cases in which little joins the periods, so that a bound a little too high shows.
SIMPLE = {"ramps": 0, "limits": 0, "running_cost": ("linear", "convex_curve")}
STORES = {"battery": 1, "hydro": 0.1, "reserve": 0.9, "periods": (4, 6, 8), "designs": (2, 3), "tree": 0}


def drawn(seed, draw=random_case):
    dice = Random(seed)
    return draw(seed, dice.choice(list(FAMILIES)), **dice.choice([{}, SIMPLE, SIMPLE | STORES]))


def plainly(draw, solve=solve_plain):
    return lambda seed: (case := draw(seed), solve(case))


def with_a_budget(seed):
    free = solve_quietly(case := drawn(seed, random_fuelled), plain_search=True)
    case = with_budgets(case, free, seed) if free and free.summary.get("fuel_used") else case
    return case, solve_plain_fuelled(case)


def linked(seed):
    trait = Random(seed).choice([*TRAITS, "flexible"])
    return drawn(seed, lambda seed, family, **odds: linked_case(seed, trait, family, **odds))


def with_a_users_changes(seed, draw=drawn):
    """Rows, bounds, and devices with a cost."""
    if solve_quietly(model := im.build(case := draw(seed)), plain_search=True) is None:
        return case, solve_plain(case)
    return model, least_cost(case, change_alike(seed, model))


def with_a_plug_in(seed):
    case, plain = with_limit(tied_case(seed) if seed % 3 else drawn(seed), seed)
    return case, least_cost(case, plain)


def with_swapped_parts(seed):
    dice, case = Random(seed), drawn(seed)
    parts = {part: dice.choice(list(names)) for part, names in FORMULATIONS.items()}
    return im.build(case, parts=parts), solve_plain(case)


DRAWS = {
    "keys": plainly(drawn),
    "ties": plainly(tied_case),
    "a day's keys": plainly(lambda seed: drawn(seed, random_day), solve_plain_day),
    "budgets": with_a_budget,
    "links": plainly(linked, solve_linked),
    "stores": plainly(lambda seed: random_stores(seed, Random(seed).choice(list(KINDS)))),
    "sizes": plainly(lambda seed: random_sized_case(seed, "mixed"), solve_plain_sizes),
    "grids": plainly(lambda seed: on_random_grid(drawn(seed), seed, "intact")),
    "changes": with_a_users_changes,
    "changed ties": lambda seed: with_a_users_changes(seed, tied_case),
    "plug-ins": with_a_plug_in,
    "parts": with_swapped_parts,
}


def take_ways_of_a_large_fleet(seed, patch):
    """Narrow beams, cuts chosen by a sample, single precision, loose groups, and a year's methods."""
    dice = Random(f"ways {seed}")
    if dice.random() < 0.5:
        patch.setattr(passes, "ROUNDS", ((2, 1, 6), (4, 4, 6), (64, 256, 16)))
        patch.setattr(passes, "HEADWAY", -inf)
    if dice.random() < 0.4:
        for name, value in {"FEW_STATES": 0, "ALL_CUTS": 0, "MOST_CUTS": 2, "ALL_CHOICES": 0}.items():
            patch.setattr(cost_to_go, name, value)
        patch.setattr(lattice, "FEW_STATES", 0)
    if dice.random() < 0.3:
        patch.setattr(size, "GLADLY", (dice.choice([1, 3]), 128, inf))
    if dice.random() < 0.4:
        patch.setattr(one_pass, "FEWEST_PERIODS", 0)
        patch.setattr(long_horizon, "CELLS", dice.choice([3, 50]))
        patch.setattr(split, "LENGTH", dice.choice([2, 10]))
        patch.setattr(search, "PATIENT", 0)


def source_of_bound(seed, draw):
    """Fails unless the product agrees with the plain model."""
    try:
        subject, optimum = draw(seed)
    except TimeoutError:
        if not os.environ.get("ISLES_SEEDS"):
            raise
        return "beyond the plain model"  # in a wide run, a few quadratic cases are
    if optimum is not None:
        bound = own_bound(subject, seed if seed % 5 < 2 else None)
        assert bound <= optimum + RELATIVE * abs(optimum) + ABSOLUTE, f"seed {seed}: the bound is too high"
    result = assert_optimum(subject, optimum, gap=0.02 if seed % 7 == 3 else 1e-6)
    return result.summary["bound_from"] if result else "infeasible"


SEEDS = seeds(3 * len(DRAWS))
BATCH = 1.5 * len(DRAWS)


@pytest.mark.parametrize("first", SEEDS[:: int(BATCH)])
def test_the_states_lead_to_the_plain_optimum(first, forced, register, need, record_property):
    need("SCIP", find_spec("pyscipopt"))
    register("limit", record=Limit, block=add_limit)
    sources = Counter()
    for seed in range(first, first + int(BATCH)):
        with pytest.MonkeyPatch.context() as patch:
            take_ways_of_a_large_fleet(seed, patch)
            sources[source_of_bound(seed, list(DRAWS.values())[seed % len(DRAWS)])] += 1
    record_property("bound_from", dict(sources))
    assert sources["states"] + sources["states and solver"] >= 2


def test_a_case_that_the_solver_rules_out_in_its_tree_is_infeasible(need):
    """HiGHS reports an infinite bound before it ends, which is no reason to stop it."""
    need("SCIP", find_spec("pyscipopt"))
    family = [name for name, odds in FAMILIES.items() if odds.get("tree", 0) < 1]
    case = random_case(1356, family[1356 % len(family)], tree=0)
    assert solve_plain(case) is None
    with pytest.raises(im.Infeasible):
        im.solve(case, time_limit=30, explain=False)
