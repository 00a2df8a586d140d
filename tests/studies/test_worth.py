from math import inf

import numpy as np
import pandas as pd
import pytest
from random_cases import random_case, seeds, until_checked

import isles_milp as im
from isles_milp.scenarios import ErrorModel, reduce, sample
from isles_milp.studies.subcases import mean_forecast

TWO_LOADS = pd.DataFrame({"scenario": ["low", "high"], "probability": 0.5, "load": [8, 12]})
PRICES = {"reserve_up_cost": 2, "reserve_down_cost": 1, "activation_up_cost": 30, "activation_down_cost": 0}
DIESEL = im.Thermal(name="diesel", p_max=20, linear_cost=10, **PRICES)
SLACK = {"lost_load_cost": 500, "dump_cost": 50}


def island(seed):
    random = np.random.default_rng(seed)
    forecast = {"load": random.uniform(8, 22, 4), "wind": random.uniform(0, 5, 4)}
    errors = {"load": ErrorModel(relative_std=0.15), "wind": ErrorModel(std=2, capacity=5)}
    many = sample(forecast, errors, 30, seed=seed)
    twins = DIESEL.replace(count=2, p_min=3, p_max=8, no_load_cost=20, startup_cost=15, quadratic_cost=0.2)
    slow = im.Thermal(name="slow", p_min=2, p_max=9, linear_cost=12, ramp_up=3, ramp_down=3, min_up=2)
    sizes = {"turbine_max": 1, "pump_max": 1, "upper_max": 3, "lower_max": 3, "pump_efficiency": 0.8}
    return im.Case(
        load="load",
        scenarios=reduce(many, branches={1: 2, 3: 2}) if seed % 2 else reduce(many, 3),
        thermal=[twins, slow],
        renewables=[im.Renewable(name="wind", available="wind", curtailable=False)],
        batteries=[im.Battery(name="store", power=1, energy=2, charge_efficiency=0.9)],
        pumped_hydro=[im.PumpedHydro(name="hydro", upper_initial=1, lower_initial=2, **sizes)],
        risk={"weight": 0.5, "level": 0.7} if seed % 3 == 2 else None,
        **SLACK,
    )


def test_a_case_that_can_be_worked_by_hand():
    worth = im.stochastic_worth(im.Case(load="load", scenarios=TWO_LOADS, thermal=[DIESEL], **SLACK), gap=0)
    costs = {
        "perfect_information": (80 + 120) / 2,
        "stochastic": 120 + 4 * 1,  # 12 MW, with 4 MW of down reserve
        "mean_plan": 100 + (2 * 500 + 2 * 50) / 2,  # 10 MW, with no reserve
    }
    assert worth.table.value.to_dict() == pytest.approx(costs | {"vss": 526, "evpi": 24}, abs=0.01)
    assert (worth.vss, worth.evpi) == pytest.approx((526, 24), abs=0.01)


def test_risk_weighs_the_foreseen_costs_as_it_does_the_others():
    case = im.Case(load="load", scenarios=TWO_LOADS, thermal=[DIESEL], risk={"weight": 0.5, "level": 0.5})
    assert im.stochastic_worth(case).table.value["perfect_information"] == pytest.approx((100 + 120) / 2)


@pytest.mark.parametrize("seed", range(4))
def test_perfect_information_is_cheapest_and_the_mean_plan_dearest(seed):
    case = island(seed)
    worth = im.stochastic_worth(case, gap=1e-6, time_limit=30)
    cost = worth.table.value
    assert cost["perfect_information"] < cost["stochastic"] < cost["mean_plan"] < inf
    assert (worth.table.low <= worth.table.value).all()
    assert (worth.table.value <= worth.table.high).all()
    again = im.evaluate_plan(worth.stochastic, case.scenarios, gap=1e-6)
    assert again.cost == pytest.approx(worth.stochastic.objective, rel=1e-5)


@pytest.mark.filterwarnings("ignore:column .* differs between scenarios", "ignore:.*can never start")
@pytest.mark.parametrize("family", ["trees", "hydro_trees", "quadratic_trees"])
@pytest.mark.parametrize("seed", seeds(3))
@until_checked
def test_random_trees_keep_that_order_and_their_own_plan_costs_the_same_again(family, seed):
    case = random_case(seed, family, lost_load=1.0, dump=1.0)
    try:
        result = im.solve(case, gap=1e-6, time_limit=30)
    except im.Infeasible:
        return False
    noise = 1e-5 * max(abs(result.objective), 1)
    assert im.evaluate_plan(result, case.scenarios, gap=1e-6).cost == pytest.approx(
        result.objective, abs=noise
    )
    cost = im.stochastic_worth(case, gap=1e-6, time_limit=30).table.value
    assert cost["perfect_information"] - noise <= cost["stochastic"] <= cost["mean_plan"] + noise
    return True


def test_completing_a_partial_start_does_not_lift_the_bound():
    case = mean_forecast(random_case(30, "quadratic_trees", lost_load=1.0, dump=1.0))
    assert im.solve(case).objective == pytest.approx(im.solve(case, gap=0.01).bound, rel=0.01)


def test_without_a_dump_the_mean_plan_fails_and_its_value_is_not_finite():
    worth = im.stochastic_worth(
        im.Case(load="load", scenarios=TWO_LOADS, thermal=[DIESEL], lost_load_cost=500)
    )
    assert (worth.mean_plan.failed, worth.vss) == (["low"], inf)
    assert worth.evpi == pytest.approx(24)


def test_with_one_scenario_nothing_is_gained_even_if_activation_is_cheap():
    cheap = DIESEL.replace(activation_up_cost=1)
    worth = im.stochastic_worth(im.Case(load="load", scenarios=reduce(TWO_LOADS, 1), thermal=[cheap]))
    assert (worth.vss, worth.evpi) == pytest.approx((0, 0), abs=1e-3)


def test_the_mean_plan_is_not_blamed_for_free_reserve_that_it_had_no_reason_to_hold():
    free = im.Thermal(name="free", p_max=20, linear_cost=10, ramp_up=5, ramp_down=5)
    assert im.stochastic_worth(im.Case(load="load", scenarios=TWO_LOADS, thermal=[free])).vss < 1e-3


def test_a_case_without_scenarios_is_refused():
    with pytest.raises(im.UsageError, match="has no scenarios"):
        im.stochastic_worth(im.cases.kinmen())
