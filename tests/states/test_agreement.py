"""With the method forced on, seeded random cases have the plain model's optimum, and no bound is above it."""

import os
from importlib.util import find_spec
from math import inf
from random import Random

import numpy as np
import pytest
from agreement import ABSOLUTE, RELATIVE, assert_optimum, solve_quietly
from plain_day import random_day, solve_plain_day
from plain_fuel import random_fuelled, solve_plain_fuelled
from plain_links import solve_linked
from plain_model import least_cost, solve_plain
from random_cases import random_case, seeds
from random_families import FAMILIES
from random_grids import on_random_grid
from random_links import linked_case
from random_rules import change_alike

import isles_milp as im
from isles_milp.model.states import draft_of
from isles_milp.states import outlook, search, size

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ONE_SCENARIO = [name for name, odds in FAMILIES.items() if odds.get("tree", 0) < 1]
# Cases that it states in full, or nearly, so that a bound a little too high shows.
STATED = {"ramps": 0, "limits": 0, "priced_reserve": 0, "running_cost": ("linear", "convex_curve")}
STORES = {"battery": 1, "hydro": 0.1, "reserve": 0.9, "periods": (4, 6, 8), "designs": (2, 3)}


def take_ways_of_a_large_fleet(seed, monkeypatch):
    """Narrow sweeps, states priced from below, and loose groups."""
    if seed % 2:
        monkeypatch.setattr(search, "ROUNDS", ((2, 1, 6), (4, 4, 6), (64, 256, 16)))
        monkeypatch.setattr(search, "HEADWAY", -inf)
    if seed % 5 < 2:
        monkeypatch.setattr(outlook, "MOST_DISPATCHED", 0)
    if seed % 7 < 2:
        monkeypatch.setattr(size, "GLADLY", (1 + 2 * (seed % 7), 128, inf))


def drawn(seed, draw=random_case):
    odds = [{}, STATED, STATED | STORES][seed % 3]
    return draw(seed, ONE_SCENARIO[seed % len(ONE_SCENARIO)], tree=0, **odds)


def with_cables(seed, family, **odds):
    return random_case(seed, family, **odds).replace(cables=linked_case(seed, "cable", family, **odds).cables)


FURTHER_KEYS = {
    1: (random_day, solve_plain_day),
    2: (with_cables, solve_linked),
    5: (random_fuelled, solve_plain_fuelled),
}


def with_outages_and_prices(case, seed):
    dice = Random(seed)

    def series(*values):
        return [dice.choice(values) for _ in range(case.periods)]

    batteries = [
        battery.replace(
            available=series(0, 1, 1),
            soc_initial=dice.random(),
            self_discharge=dice.choice([0, 0, 0.01, 0.1]),
            quadratic_usage_cost=dice.choice([0, 0, 0, 2]),
            wear_curve=dice.choice([None, None, None, [[0, 0], [0.5, 2], [1, 9]]]),
        )
        for battery in case.batteries
    ]
    return case.replace(
        batteries=batteries,
        pumped_hydro=[plant.replace(available=series(0, 1, 1)) for plant in case.pumped_hydro],
        renewables=[
            plant.replace(cost=series(-20, 0, 5, 90), curtailment_cost=series(0, 30))
            for plant in case.renewables
        ],
    )


def own_bound(case, seed):
    """With no schedule to aim at, and any guess at what stored energy is worth."""
    dice = np.random.default_rng(seed)
    statement = draft_of(im.build(case)).statement(lambda _: -dice.uniform(-10, 60, case.periods))
    found = search.Search(statement, size.size_up(statement, 1e-7, 1e9), 1e-7, lambda: inf, lambda: False)
    return max((finding.bound for finding in found), default=inf)


def plainly(solve, *arguments):
    try:
        return solve(*arguments)
    except TimeoutError as error:
        if not os.environ.get("ISLES_SEEDS"):
            raise
        pytest.skip(str(error))  # in a wide run, a few quadratic cases are beyond the plain model


def assert_agrees(case, optimum, seed):
    if optimum is not None:
        assert own_bound(case, seed) <= optimum + RELATIVE * abs(optimum) + ABSOLUTE
    assert_optimum(case, optimum, gap=0.02 if seed % 8 == 3 else 1e-6)


@pytest.mark.parametrize("seed", seeds(24))
def test_the_states_lead_to_the_plain_optimum(seed, forced, monkeypatch, need):
    need("SCIP", find_spec("pyscipopt"))
    take_ways_of_a_large_fleet(seed, monkeypatch)
    if seed % 8 in FURTHER_KEYS:
        draw, solve = FURTHER_KEYS[seed % 8]
        assert_agrees(case := drawn(seed, draw), plainly(solve, case), seed)
        return
    case = on_random_grid(drawn(seed), seed, "intact") if seed % 11 == 0 else drawn(seed)
    assert_agrees(case, optimum := plainly(solve_plain, case), seed)
    if seed % 4 == 0 and optimum is not None:
        solve_quietly(model := im.build(case))
        assert_optimum(model, plainly(least_cost, case, change_alike(seed, model)))


def test_a_case_that_the_solver_rules_out_in_its_tree_is_infeasible(need):
    """HiGHS reports an infinite bound before it ends, which is no reason to stop it."""
    need("SCIP", find_spec("pyscipopt"))
    case = drawn(1356)
    assert solve_plain(case) is None
    with pytest.raises(im.Infeasible):
        im.solve(case, time_limit=30, explain=False)


@pytest.mark.parametrize("seed", seeds(6))
def test_with_the_keys_of_stores_and_renewables_they_agree_with_the_solver(seed, forced, monkeypatch):
    take_ways_of_a_large_fleet(seed, monkeypatch)
    case = random_case(seed, "storage_reserve", **STATED, renewable=0.8, frequency=0.3)
    case = with_outages_and_prices(case, seed)
    plain = solve_quietly(case, plain_search=True)
    assert_agrees(case, plain and plain.objective, seed)
