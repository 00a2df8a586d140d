"""The search for sizes over a long horizon, on horizons that are short enough for the plain model."""

import pyomo.environ as pyo
import pytest
from agreement import ABSOLUTE, RELATIVE, solve_quietly
from plain_sizes import solve_plain_sizes
from random_cases import seeds, until_checked
from random_sizes import random_purchases, random_sized_case
from small_islands import small_plan

import isles_milp as im
from isles_milp.engine.sizes import descent, split
from isles_milp.engine.states.judge import StoppedError
from isles_milp.report.economics import verdict
from isles_milp.results.advice import sizing_stop

pytestmark = pytest.mark.usefixtures("any_horizon")

# The sun gives its size for four hours, and then nothing for four. The load is 1 MW.
DAYS = im.Case(
    load=[1.0] * 24,
    thermal=[{"name": "set", "p_min": 0.1, "p_max": 4, "no_load_cost": 120, "linear_cost": 100}],
    renewables=[
        {"name": "sun", "available": [1, 1, 1, 1, 0, 0, 0, 0] * 3, "size": {"max": 4, "cost": 87600}}
    ],
    batteries=[{"name": "store", "power": 2, "energy": {"max": 8, "cost": 87600}, "soc_initial": 0}],
)


def below(optimum):
    return optimum + RELATIVE * abs(optimum) + ABSOLUTE


def took_the_passes(result):
    return [one["name"] for one in result.summary["methods"] if not one["left_out"]] == ["sizes in passes"]


@pytest.fixture
def one_subproblem(any_horizon, monkeypatch):
    monkeypatch.setattr(split, "LENGTH", 24)


@pytest.mark.parametrize("seed", seeds(3))
@until_checked
def test_no_bound_of_a_small_plan_is_above_the_plain_optimum(seed, monkeypatch):
    monkeypatch.setattr(split, "LENGTH", (6, 12)[seed % 2])
    optimum, found = solve_plain_sizes(case := small_plan(seed)), solve_quietly(case)
    if optimum is None:
        assert found is None
        return False
    assert found.bound <= below(optimum) and optimum <= below(found.objective)
    return took_the_passes(found)


@pytest.mark.parametrize("seed", range(2))
def test_a_small_plan_comes_near_the_optimum(seed, one_subproblem):
    case = small_plan(seed, periods=24).replace(dump_cost=50, lost_load_cost=2000)
    found, best = solve_quietly(case), solve_quietly(case, plain_search=True, gap=1e-3)
    # Over a day the cost is a staircase in the sizes, which a year would smooth.
    assert took_the_passes(found) and found.objective <= 1.03 * best.objective


@pytest.mark.parametrize("seed", seeds(4))
@until_checked
def test_no_bound_of_random_purchases_is_above_the_plain_optimum(seed):
    case = random_purchases(seed, ("mixed", "groups")[seed % 2])
    optimum, found = solve_plain_sizes(case), solve_quietly(case)
    if optimum is None:
        assert found is None
        return False
    assert found.bound <= below(optimum) and optimum <= below(found.objective)
    return took_the_passes(found)


@pytest.mark.parametrize("seed", seeds(2))
@until_checked
def test_a_users_rows_on_the_sizes_and_over_the_horizon_are_kept(seed):
    def changed():
        model = im.build(small_plan(seed).replace(lost_load_cost=1000))
        wind = model.renewables["wind"]
        model.land = pyo.Constraint(
            expr=wind.size["size"] + sum(b.size["power"] for b in stores(model)) <= 1.5
        )
        model.target = pyo.Constraint(expr=sum(wind.power.values()) >= 2)
        return model

    def stores(model):
        return model.batteries.values() if model.case.batteries else ()

    plain, found = solve_quietly(changed(), plain_search=True), solve_quietly(model := changed())
    if plain is None:
        assert found is None
        return False
    assert found.bound <= below(plain.objective) and plain.bound <= below(found.objective)
    assert model.land.uslack() > -1e-6 and model.target.lslack() > -1e-6
    return took_the_passes(found)


@pytest.mark.usefixtures("one_subproblem")
def test_it_builds_the_store_that_lets_the_set_stop_which_the_relaxation_does_not_see():
    # A MWh through the store costs 140 with its sun. The set's costs 130 in the relaxation, and truly 220.
    dear_store = DAYS.batteries[0].replace(energy={"max": 8, "cost": 8760 * 15})
    case = DAYS.replace(batteries=[dear_store])
    found = im.solve(case)
    assert took_the_passes(found) and found.summary["stopped"] == "long horizon"
    assert found.objective <= 1.03 * solve_plain_sizes(case)
    assert sizing_stop(found.summary) is None


@pytest.mark.usefixtures("one_subproblem")
def test_a_target_is_met_and_the_smallest_system_is_costed_without_it():
    dear_store = DAYS.batteries[0].replace(energy={"max": 8, "cost": 8760 * 60})
    target = {"name": "the target", "rule": "power(thermal) <= 0.25 * load", "every_hours": "all"}
    case = DAYS.replace(batteries=[dear_store], rules=[target], economics={"discount_rate": 0, "years": 10})
    found = im.solve(case)
    own = found.summary["economics"]
    assert took_the_passes(found) and own["renewable_share"] >= 0.75 - 1e-6
    assert found.objective <= 1.05 * im.solve(case, plain_search=True).objective
    assert own["baseline"]["waived"] == ["the target"]
    assert own["baseline"]["yearly_cost"] == pytest.approx(8760 * 220)
    assert "That system is excused from what it cannot keep to: the target." in verdict(found)


@pytest.mark.parametrize(
    "change", [{"load": [1.0] * 23 + [9.0]}, {"rules": [{"rule": "power(sun) >= 100", "every_hours": "all"}]}]
)
def test_what_no_sizes_can_meet_is_infeasible(change):
    with pytest.raises(im.Infeasible):
        im.solve(DAYS.replace(**change), explain=False)


@pytest.mark.usefixtures("one_subproblem")
def test_a_search_that_is_stopped_says_how_good_its_sizes_are(monkeypatch):
    def stop(*_):
        raise StoppedError

    monkeypatch.setattr(descent.Descent, "_search_from", stop)
    found = im.solve(
        DAYS.replace(batteries=[DAYS.batteries[0].replace(energy={"max": 8, "cost": 8760 * 60})])
    )
    assert sizing_stop(found.summary) == "time limit"
    assert found.summary["gap_worth"] == pytest.approx(found.objective - found.bound)
    assert found.summary["advice"][0].startswith("a longer search could save at most")
    assert found.summary["advice"][1].startswith("the search for sizes had not ended")


def test_a_shared_variable_with_no_limit_does_not_spoil_the_bound(monkeypatch):
    monkeypatch.setattr(split, "LENGTH", 10)
    case = random_sized_case(886, "mixed")
    assert solve_quietly(case, gap=1e-6).bound <= solve_plain_sizes(case) + 1e-6


def test_a_size_in_fine_steps_is_moved_freely_and_then_rounded(one_subproblem):
    sun = DAYS.renewables[0].replace(size={"max": 4, "step": 0.125, "cost": 87600})
    store = DAYS.batteries[0].replace(energy={"max": 8, "cost": 8760 * 15})
    found = im.solve(DAYS.replace(renewables=[sun], batteries=[store]))
    assert took_the_passes(found) and found.summary["sizes"]["sun"]["size"] == 2
    assert found.objective == pytest.approx(1920, rel=0.01)


def test_a_target_that_only_whole_units_miss_gets_the_next_turbine(one_subproblem):
    # One turbine leaves 0.1 MW, which a fraction of the set would give. The set itself gives 0.5 or nothing.
    case = im.Case(
        load=[1.0] * 24,
        thermal=[{"name": "set", "p_min": 0.5, "p_max": 1, "linear_cost": 100}],
        renewables=[{"name": "wind", "available": 0.9, "size": {"max": 3, "step": 1, "cost": 8760 * 60}}],
        rules=[{"rule": "power(thermal) <= 0.2 * load", "every_hours": "all"}],
    )
    found = im.solve(case)
    assert took_the_passes(found) and found.summary["sizes"] == {"wind": {"size": 2}}
