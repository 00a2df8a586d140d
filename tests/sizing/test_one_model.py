"""Sizes that are chosen together with the schedule."""

import json
import pickle
from dataclasses import replace

import highspy
import pyomo.environ as pyo
import pytest
import yaml
from agreement import assert_optimum, solve_quietly
from plain_sizes import solve_plain_sizes
from pyomo.common.numeric_types import native_numeric_types
from random_cases import seeds
from random_sizes import random_sized_case

import isles_milp as im
from isles_milp.system.size import Size
from isles_milp.verify.review import review

pytestmark = pytest.mark.filterwarnings("error::isles_milp.errors.IslesWarning")
# An hour of each costs 10 a MW and 5 a MWh. Moving a MWh from the sun to the night saves 100.
POWER, ENERGY = {"max": 5, "cost": 87600}, {"max": 8, "cost": 43800}


def island(load=(1, 3), **battery):
    return im.Case(
        load=load,
        thermal=[{"name": "diesel", "p_max": 4, "linear_cost": 100}],
        renewables=[{"name": "sun", "available": [3, 0]}],
        batteries=[{"name": "store", "power": POWER, "energy": ENERGY, "soc_initial": 0} | battery],
    )


@pytest.fixture(scope="module")
def result():
    return im.solve(island())


def test_a_store_is_as_large_as_the_surplus(result):
    assert result.summary["sizes"] == {"store": pytest.approx({"power": 2, "energy": 2})}
    assert result.costs["investment"] == pytest.approx(2 * (2 * 10 + 2 * 5))
    assert (result.status, result.objective, result.bound) == ("optimal", *[pytest.approx(160)] * 2)
    assert result.system["cost"].sum() == pytest.approx(160)


def test_the_saved_case_holds_each_chosen_size_and_solves_to_the_same_cost(result, tmp_path):
    result.save(tmp_path)
    (written,) = yaml.safe_load((tmp_path / "case.yaml").read_text())["batteries"]
    assert written["power"] == pytest.approx({"min": 2, "max": 2, "cost": 87600})
    assert json.loads((tmp_path / "summary.json").read_text())["sizes"] == result.summary["sizes"]
    assert "store power (MW)" in (tmp_path / "report.html").read_text(encoding="utf-8")
    saved = im.read_result(tmp_path)
    assert review(saved).verified
    assert saved.case == result.case == pickle.loads(pickle.dumps(result.case)) != island()
    assert im.solve(saved.case).objective == pytest.approx(160)
    assert im.solve(saved.case, window=2).objective == pytest.approx(160)


@pytest.mark.parametrize("family", ["mixed", "trees"])
@pytest.mark.parametrize("seed", seeds(4))
def test_random_cases_agree_with_the_plain_model(seed, family):
    case = random_sized_case(seed, family)
    assert_optimum(case, solve_plain_sizes(case))


def test_a_quadratic_usage_cost_shrinks_the_store():
    # The cost is 300 − 100·x + 30·x + 2·25·x², which is least at x = 0.7.
    found = im.solve(island(quadratic_usage_cost=25), gap=1e-7)
    assert found.objective == pytest.approx(300 - 70 * 0.7 + 50 * 0.49, abs=1e-3)
    assert found.summary["sizes"]["store"]["power"] == pytest.approx(0.7, abs=1e-2)


@pytest.mark.parametrize("rule", [{"max_rocof": 1}, {"max_drop": 0.5, "response_seconds": 5}])
def test_a_frequency_rule_gets_the_power_that_it_needs_and_no_more(rule):
    def with_power(power):
        return im.Case(
            load=[3],
            thermal=[{"name": "set", "count": 2, "p_max": 3, "linear_cost": 100, "inertia": 3}],
            batteries=[{"name": "store", "power": power, "energy": 9, "inertia": 8}],
            frequency={"nominal": 50} | rule,
        )

    best = im.solve(with_power({"max": 9, "cost": 87600}), gap=1e-6)
    power = best.summary["sizes"]["store"]["power"]
    assert best.objective == pytest.approx(300 + 10 * power)
    assert solve_quietly(with_power(1.001 * power)).objective == pytest.approx(300)
    smaller = solve_quietly(with_power(0.99 * power))
    assert smaller is None or smaller.objective + 10 * 0.99 * power > best.objective


def test_a_plain_size_multiplies_both_series_and_costs_nothing():
    plant = {"name": "sun", "available": [1, 0.25], "minimum": [0.75, 0], "size": 2}
    found = im.solve(island().replace(renewables=[plant], batteries=[], dump_cost=10))
    assert found.objective == pytest.approx(0.5 * 10 + 2.5 * 100)
    assert found.summary["curtailed_energy"] == pytest.approx(0.5)
    assert "sizes" not in found.summary
    assert "investment" not in found.costs


def test_a_users_row_may_read_a_size():
    model = im.build(island())
    size = model.batteries["store"].size
    model.two_hours = pyo.Constraint(expr=size["energy"] == 2 * size["power"])
    assert im.solve(model).summary["sizes"] == {"store": pytest.approx({"power": 2, "energy": 4})}


def test_a_written_model_has_the_same_optimum_in_another_reader(tmp_path):
    im.complete(im.build(island(wear_curve=[[0, 0], [0.5, 0], [1, 1]]))).write(str(tmp_path / "model.lp"))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(160 + 2)
    assert Size not in native_numeric_types  # else one has reached Pyomo, whose writers would print its keys


def test_a_block_on_its_own_pays_for_its_sizes():
    m, time = pyo.ConcreteModel(), im.Timeline(2)
    m.store = im.block(island().batteries[0], time)
    m.wanted = pyo.Constraint(expr=m.store.power[1] == 1.5)
    m.cost = pyo.Objective(expr=m.store.total_cost)
    assert im.optimise(m).objective == pytest.approx(1.5 * 30)
    assert m.store.size["energy"].value == pytest.approx(1.5)


def test_a_size_at_its_max_is_a_warning_and_no_breach():
    with pytest.warns(im.IslesWarning, match="energy of 'store' is at its max of 1.5") as caught:
        found = im.solve(island(energy=ENERGY | {"max": 1.5}), strict=True)
    assert len(caught) == 1
    assert review(found).summary["warnings"] == [str(caught[0].message)]


@pytest.mark.parametrize(
    ("keys", "breach"),
    [
        ({"power": {"min": 1.5, "max": 1.5, "cost": 87600}}, "power: discharge is 2, above the limit of 1.5"),
        ({"energy": {"min": 1, "max": 1, "cost": 43800}}, "soc_max: energy is 2, above the limit of 1"),
        (
            {"power": {"min": 2, "max": 2, "cost": 2 * 87600}},
            "the part 'investment' is 60, and should be 100",
        ),
        (
            {"power": {"min": 3, "max": 3, "cost": 58400}},
            "sizes: power of 'store' is 2.0, but the case has 3",
        ),
        ({"power": POWER}, "power: is open, from 0 to 5"),
        ({"power": 2, "energy": 2}, "the part 'investment' is 60, and should be 0"),
    ],
)
def test_the_verifier_catches_a_schedule_that_does_not_fit_its_sizes(result, keys, breach):
    case = result.case.replace(batteries=[result.case.batteries[0].replace(**keys)])
    assert breach in "\n".join(review(replace(result, case=case)).summary["breaches"])


def test_the_verifier_scales_a_plant_by_its_size(result):
    case = result.case.replace(renewables=[result.case.renewables[0].replace(size=0.5)])
    assert (
        "available: output is 3, above the limit of 1.5"
        in review(replace(result, case=case)).summary["breaches"][0]
    )


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"power": {"min": 3, "max": 2, "cost": 1}}, r"'store': power: min \(3\) is above max \(2\)"),
        ({"power": {"cost": 1}}, "'store': power: max: is required"),
        ({"energy": {"max": 2, "costs": 1}}, "energy: costs: unknown key; did you mean 'cost'"),
        ({"energy": {"max": 2, "cost": -1}}, "energy: cost: should be at least 0"),
        ({"charge_power": POWER}, "charge_power: should be a number"),
        ({"physics": {"model": "vrb-controller"}}, "power: cannot be chosen for a battery with `physics`"),
    ],
)
def test_a_size_with_no_meaning_is_refused_by_name(keys, fault):
    with pytest.raises(im.CaseError, match=fault):
        island(**keys)


def test_a_papers_method_refuses_open_sizes_and_pays_for_settled_ones(result):
    with pytest.raises(im.UsageError, match=r"'priority-list' cannot choose sizes.*power of 'store'"):
        im.solve(island(), method="priority-list")
    case = result.case.replace(renewables=[result.case.renewables[0].replace(size=0.2)])
    found = im.solve(case, method="priority-list")
    assert found.costs["investment"] == pytest.approx(60)
    assert found.objective == pytest.approx(60 + 100 * (4 - 0.6))


def test_a_load_that_no_size_meets_is_explained():
    with pytest.raises(im.Infeasible, match="period 1"):
        im.solve(island(load=(1, 20)))


def test_a_case_that_only_small_sizes_fit_is_not_called_infeasible():
    plant = {"name": "sun", "available": [3, 0], "curtailable": False, "size": {"max": 9, "cost": 0}}
    case = island(power=0.5, soc_final=1, energy=ENERGY | {"min": 0.1}).replace(renewables=[plant])
    assert solve_quietly(case).objective == pytest.approx(300 + 0.1 * 10)


def test_a_table_gives_sizes_in_columns_and_refuses_them_in_other_units(tmp_path):
    (tmp_path / "case.yaml").write_text("load: [1, 3]\nbatteries: stores.csv\n")
    table = tmp_path / "stores.csv"
    table.write_text('name,power.max,power.cost,energy\nstore,5,87600,"{max: 8, cost: 43800}"\n')
    assert im.read_case(tmp_path / "case.yaml").batteries == (
        im.Battery(name="store", power=POWER, energy=ENERGY),
    )
    table.write_text('name,power (kW),energy\nstore,"{max: 5000, cost: 87.6}",8\n')
    with pytest.raises(im.CaseError, match="power: is a size"):
        im.read_case(tmp_path / "case.yaml")
