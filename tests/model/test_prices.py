"""Prices are what a small change of load or of required reserve costs, with the commitment fixed."""

import random
from importlib.util import find_spec

import numpy as np
import pytest
from agreement import ABSOLUTE, RELATIVE, solve_quietly
from by_eye import costs, fan, unit
from plain_model import is_quadratic, solve_plain
from random_cases import random_case, seeds

from isles_milp.system import Case, Scenarios

DEAR = unit(name="dear", linear_cost=30)
STEP = 0.05


@pytest.mark.parametrize("step_minutes", [60, 15])
def test_the_price_is_the_marginal_cost_per_mwh(step_minutes):
    keys = {"load": [5, 15, 25], "lost_load_cost": 200, "step_minutes": step_minutes}
    result = costs((50 + 250 + 1400) * step_minutes / 60, thermal=[unit(), DEAR], **keys)
    assert result.system["price"].tolist() == pytest.approx([10, 30, 200])


@pytest.mark.parametrize("step_minutes", [60, 15])
@pytest.mark.parametrize(("count", "square"), [(1, 1.5), (3, 1.5), (1, -0.4)])
def test_a_quadratic_cost_prices_by_its_true_slope(count, square, step_minutes):
    fleet = [unit(count=count, quadratic_cost=square, must_run=True)]
    expected = count * (33 + square * 3.3**2) * step_minutes / 60
    result = costs(expected, load=[3.3 * count], step_minutes=step_minutes, thermal=fleet)
    assert result.system["price"].tolist() == pytest.approx([10 + 2 * square * 3.3], rel=1e-4)


def test_a_surplus_has_a_negative_price():
    result = costs(40 + 21, load=[1], dump_cost=7, thermal=[unit(p_min=4, must_run=True)])
    assert result.system["price"].tolist() == pytest.approx([-7])


def test_no_price_is_above_the_cost_of_lost_load():
    dear = unit(linear_cost=70, must_run=True)
    result = costs(45 * 5, load=[5, 0], lost_load_cost=45, thermal=[dear])
    assert result.system["price"][0] == pytest.approx(45)
    assert result.system["price"][1] <= 45


def test_reserve_is_priced_by_the_output_that_it_displaces():
    fleet = [unit(), DEAR | {"reserve_up_cost": 50}]
    keys = {"load": [12], "step_minutes": 15, "reserve": {"up": {"fixed": 2}}}
    result = costs((80 + 120) / 4, thermal=fleet, **keys)
    assert result.system["reserve_up_price"].tolist() == pytest.approx([20])


def test_load_that_raises_the_reserve_rule_pays_both_prices():
    keys = {"thermal": [unit(reserve_up_cost=4)], "reserve": {"up": {"load_share": 0.25}}}
    before, after = costs(55, load=[5], **keys), costs(66, load=[6], **keys)
    price = before.system["price"][0] + 0.25 * before.system["reserve_up_price"][0]
    assert after.objective - before.objective == pytest.approx(price)


def test_a_scenario_has_its_own_price_and_the_plan_has_their_mean():
    keys = {"load": "load", "scenarios": fan(0.75, 0.25, load=[[4], [14]]), "lost_load_cost": 200}
    result = costs(0.75 * 40 + 0.25 * 900, thermal=[unit()], **keys)
    assert result.scenario_system["price"].tolist() == pytest.approx([10, 200])
    assert result.system["price"].tolist() == pytest.approx([57.5])


@pytest.mark.parametrize("weight", [0.5, 1])
def test_lost_load_in_the_tail_of_the_risk_is_priced_with_its_extra_weight(weight):
    keys = {
        "load": "load",
        "lost_load_cost": 200,
        "thermal": [unit()],
        "risk": {"weight": weight, "level": 0.75},
    }
    before, after = (
        solve_quietly(Case(scenarios=fan(0.75, 0.25, load=[[4], [peak]]), **keys)) for peak in (14, 15)
    )
    price = before.scenario_system["price"][1]
    assert price == pytest.approx(200 * (1 - weight + 4 * weight))
    assert after.objective - before.objective == pytest.approx(0.25 * price)


def convex_case(seed, family):
    """With the commitment fixed its cost is convex, and load and required reserve can be moved apart."""
    kinds = ("convex", "convex", "linear") if "quadratic" in family else ("linear", "convex_curve")
    none = dict.fromkeys(("hydro", "largest_unit", "must_run", "limit_below_p_min"), 0)
    case = random_case(seed, family, running_cost=kinds, lost_load=1, **none)
    rules = {side: {"fixed": [0.25] * case.periods} for side in ("up", "down")}
    # Lossless, so that charging and discharging at once is no gain.
    lossless = {"charge_efficiency": 1, "discharge_efficiency": 1, "reserve_hours": 0}
    return case.replace(reserve=rules, dump_cost=5, batteries=[b.replace(**lossless) for b in case.batteries])


def with_load(case, load):
    if case.scenarios is None:
        return case.replace(load=load[0])
    keys = {key: getattr(case.scenarios, key) for key in ("names", "probabilities")}
    return case.replace(
        scenarios=Scenarios(columns={**case.scenarios.columns, "load": load.tolist()}, **keys)
    )


def changes(case, result, s, t):
    """The case with a little more or less load or reserve at one place, and what the prices make of that."""
    tree, load = case.tree, case.by_scenario(case.load)
    node = tree.paths[s, t]
    by_scenario = result.scenario_system if case.scenarios else result.system
    price = by_scenario["price"].to_numpy().reshape(tree.paths.shape)[s, t]
    for step in (STEP, -STEP):
        if load[s, t] + step >= 0:
            yield with_load(case, load + step * (tree.paths == node)), step * tree.probability[node] * price
        for side in ("up", "down"):
            fixed = case.by_period(getattr(case.reserve, side).fixed) + step * (np.arange(case.periods) == t)
            reserve = case.reserve.replace(**{side: {"fixed": fixed}})
            yield case.replace(reserve=reserve), step * result.system[f"reserve_{side}_price"][t]


@pytest.mark.parametrize("seed", seeds(3))
@pytest.mark.parametrize("family", ["priced_reserve", "short_steps", "trees", "quadratic", "quadratic_trees"])
def test_prices_lie_between_the_costs_of_a_little_less_and_a_little_more(family, seed, need):
    drawn = (convex_case(f"{seed}.{attempt}", family) for attempt in range(20))
    case, result = next((case, result) for case in drawn if (result := solve_quietly(case)))
    if is_quadratic(case):
        need("SCIP", find_spec("pyscipopt"))
    thermal = result.schedule[result.schedule["kind"] == "thermal"]
    commitment = {name: rows["on"].tolist() for name, rows in thermal.groupby("asset")}
    dice = random.Random(seed)
    s, t = map(dice.randrange, case.tree.paths.shape)
    noise = 2 * RELATIVE * abs(result.objective) + ABSOLUTE
    costs = [(solve_plain(near, commitment=commitment), rise) for near, rise in changes(case, result, s, t)]
    assert any(cost is not None for cost, _ in costs)
    for cost, per_hour in costs:
        # A convex cost lies above its tangent on both sides, which pins the slope where there is no kink.
        assert cost is None or cost >= result.objective + case.dt * per_hour - noise
