"""A battery's outages, leaks and wear, and a renewable's prices, on cases that can be worked out on paper."""

from random import Random

import numpy as np
import pyomo.environ as pyo
import pytest
from infeasible_cases import explained
from random_assets import Dice
from random_families import USUAL
from random_stores import wear_curve
from worked_results import assert_caught, with_keys

import isles_milp as im
from isles_milp.blocks.battery.check_wear import rainflow, wear
from isles_milp.blocks.battery.view import cycles_section
from isles_milp.report.readings import Readings
from isles_milp.studies.sweeps.keys import scaled

FLEET = [{"name": "cheap", "p_max": 5, "linear_cost": 10}, {"name": "dear", "p_max": 10, "linear_cost": 100}]
CURVE = [(0, 0), (0.5, 5), (1, 30)]
FLOW = {"model": "vrb-controller"}


def island(load, case=(), **keys):
    battery = {"name": "b", "power": 4, "energy": 4} | keys
    return im.Case(load=load, thermal=FLEET, batteries=[battery], **dict(case))


@pytest.mark.parametrize(
    ("load", "keys", "cost"),
    [
        ([3, 7], {"available": [1, 0]}, 280),
        ([3, 7], {"soc_initial": 0, "self_discharge": 0.25}, 150),
        ([3, 7], {"quadratic_usage_cost": 22.5}, 280 - 90 + 45),
        ([1, 9], {"soc_initial": 0, "wear_curve": CURVE}, 100 + 120),
        ([1, 9], {"soc_initial": 0, "wear_curve": [(0, 0), (0.5, 5), (1, 55)]}, 80 + 200 + 20),
        ([7], {"soc_final": 0, "wear_curve": CURVE, "wear_initial": [(0, 0), (0.5, 0.25), (1, 0.5)]}, 110),
        ([3, 7], {"soc_min": 0.5, "soc_initial": 0.25}, 200),
        ([3, 3], {"soc_max": 0.5, "soc_initial": 1}, 40),
    ],
)
def test_worked_costs(load, keys, cost):
    result = im.solve(island(load, **keys), gap=1e-7)
    assert result.verified and result.objective == pytest.approx(cost)


def test_renewable_prices_choose_between_using_and_curtailing():
    sun = {"name": "sun", "available": 3, "cost": [12, 20], "curtailment_cost": 5}
    result = im.solve(im.Case(load=[2, 2], thermal=FLEET, renewables=[sun]))
    assert (result.costs["renewable_energy"], result.costs["curtailment"]) == pytest.approx((24, 20))
    assert_caught(with_keys(result, "sun", cost=13), "asset 'sun', period 0: cost")
    assert_caught(with_keys(result, "sun", curtailment_cost=6), "asset 'sun', period 1: cost")


@pytest.mark.parametrize(
    ("keys", "breach"),
    [
        ({"available": [1, 0]}, "period 1: available: power"),
        ({"self_discharge": 0.01}, "period 0: energy"),
        ({"quadratic_usage_cost": 0.1}, "period 0: cost"),
        ({"wear_curve": [(0, 0), (0.5, 5), (1, 31)]}, "period 1: cost"),
        ({"soc_min": 0.3}, "period 0: reserve_hours"),
    ],
)
def test_the_verifier_catches_a_breach(keys, breach):
    result = im.solve(island([2, 8], soc_initial=0.25, wear_curve=CURVE))
    assert_caught(with_keys(result, "b", **keys), f"asset 'b', {breach}")


def test_the_verifier_catches_wear_from_other_first_slices():
    result = im.solve(island([7], soc_final=0, wear_curve=CURVE))
    deeper = with_keys(result, "b", wear_initial=[(0, 0), (0.5, 0.25), (1, 0.5)])
    assert_caught(deeper, "asset 'b', period 0: cost")


def test_a_battery_that_is_out_has_no_inertia():
    case = {"frequency": {"nominal": 50, "max_rocof": 2}, "lost_load_cost": 1000}
    result = im.solve(island([3, 3], case, inertia=50, power=1, energy=0, available=[1, 0]))
    assert result.system["lost_load"].tolist() == pytest.approx([0, 3])


def test_windows_carry_the_slices_over():
    case = island([1, 7, 7, 1], soc_initial=0, wear_curve=CURVE)
    assert im.solve(case, window=3, advance=1).objective == pytest.approx(im.solve(case).objective)
    emptied = island([5, 7, 5, 5], soc_initial=1, soc_final=0, wear_curve=CURVE)
    assert im.solve(emptied, window=2, advance=2).verified


def test_windows_charge_ahead_of_a_long_outage():
    case = island([3] * 12, soc_min=0.4, self_discharge=0.05, soc_final=0.4, available=[1] * 2 + [0] * 10)
    assert im.solve(case, window=2, advance=1).summary["rolling"]["redone"] == []


def test_wear_cannot_be_paid_early_to_dodge_a_row_or_a_levy():
    case = island([1, 9], soc_initial=0, wear_curve=CURVE)
    capped, taxed = im.build(case), im.build(case)
    capped.cap = pyo.Constraint(expr=capped.batteries["b"].cost[1] <= 70)
    taxed.levy = im.Device()
    taxed.levy.cost = pyo.Expression(taxed.periods, rule=lambda _, t: t * taxed.batteries["b"].cost[t])
    assert (im.solve(capped).objective, im.solve(taxed).objective) == pytest.approx((260, 320))


def test_a_block_on_its_own_has_the_true_cost_even_if_it_is_maximised():
    model = pyo.ConcreteModel()
    model.b = im.block(island([1], soc_initial=0, wear_curve=CURVE).batteries[0], im.Timeline(2))
    model.most = pyo.Objective(expr=model.b.total_cost, sense=pyo.maximize)
    assert im.optimise(model).objective == pytest.approx(120)


@pytest.mark.parametrize("seed", range(20))
def test_the_slices_charge_what_a_rainflow_count_of_a_closed_path_does(seed):
    dice, curve = Random(seed), wear_curve(Dice(seed, USUAL))
    levels = np.array([0, *(dice.randint(0, 20) / 20 for _ in range(30)), 0])
    battery = im.Battery(name="b", power=1, energy=1, soc_initial=0, wear_curve=curve)
    into, out = (np.maximum(sign * np.diff(levels), 0)[None] for sign in (1, -1))
    counted = sum(count * np.interp(depth, *np.transpose(curve)) for depth, count in rainflow(levels))
    assert wear(battery, into, out, 1).sum() == pytest.approx(counted)
    assert battery.costs(into, out, 1)["battery_wear"].sum() == pytest.approx(counted)


def test_the_report_counts_cycles_beside_the_wear():
    result = im.solve(island([1, 7, 4, 8], soc_initial=0, soc_final=0, wear_curve=CURVE))
    (table,) = cycles_section(Readings(result)).tables
    assert [float(cell) for cell in table.rows[0][1:]] == [0, 1, 0, 0, 1, 130, 130]
    assert result.costs["battery_wear"] == pytest.approx(130)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"soc_min": 0.6, "available": [0, 1]},
            ["b is not available, and its soc_initial leaves it at most 2"],
        ),
        ({"soc_max": 0.2, "power": 1}, ["b is at full power", "above its soc_max"]),
        (
            {"soc_min": 0.5, "self_discharge": 0.1, "charge_power": 0},
            ["its self_discharge leaves it at most 1.8 MWh"],
        ),
        (
            {"self_discharge": 0.5, "charge_power": 0.1},
            ["short of its soc_final", "lower self_discharge of b"],
        ),
    ],
)
def test_the_explanation_names_the_key(keys, words):
    text = str(explained(island([3, 3], **keys)))
    assert all(word in text for word in words), text


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"wear_curve": [(0.1, 0), (1, 5)]}, "should begin at"),
        ({"wear_curve": [(0, 0), (80, 5)]}, "should end at depth 1"),
        ({"wear_curve": [(0, 0), (0.5, 1), (0.5, 2), (1, 5)]}, "greater than the one before"),
        ({"wear_curve": [(0, 0), (0.5, 4), (1, 5)]}, "slope falls from 8 to 2 at depth 0.5"),
        ({"wear_curve": [(0, 0), (1, -5)]}, "should not earn money"),
        ({"wear_initial": [(0, 0), (0.2, 0.3), (1, 0.5)]}, "cannot hold 0.3"),
        ({"wear_initial": [(0, 0), (1, 0.4)]}, "soc_initial is 0.5"),
        ({"wear_curve": CURVE, "physics": FLOW}, "wear_curve: cannot be combined with `physics`"),
        ({"self_discharge": 0.1, "physics": FLOW}, "self_discharge: cannot be combined with `physics`"),
        ({"soc_min": 0.6, "physics": FLOW}, "`physics` has no model of it"),
    ],
)
def test_bad_keys_are_refused(keys, fault):
    with pytest.raises(im.CaseError, match=f"'b'.*{fault}"):
        island([1], **keys)


@pytest.mark.parametrize(
    "keys",
    [{"self_discharge": 0.1}, {"quadratic_usage_cost": 1}, {"wear_curve": CURVE}, {"soc_initial": 0.1}],
)
def test_a_papers_method_refuses_by_name(keys):
    with pytest.raises(im.UsageError, match=next(iter(keys))):
        im.solve(island([3, 3], soc_min=0.2, **keys), method="priority-list")


def test_the_repair_honours_an_outage_and_a_quadratic_cost():
    case = island([3, 3, 7], physics=FLOW, available=[0, 1, 1], quadratic_usage_cost=3)
    result = im.solve(case, repair=True)
    power = result.schedule.query("asset == 'b'")["power"].to_numpy()
    assert result.verified and power[0] == 0 and power[2] > 1
    assert result.costs["battery_usage"] == pytest.approx(3 * power @ power)


def test_a_table_gives_the_keys(tmp_path):
    (tmp_path / "b.csv").write_text(
        "name,power,energy,self_discharge (%),wear_curve,available\nb,4,4,2,0: 0 | 0.5: 5 | 1: 30,1 | 0\n"
    )
    (tmp_path / "case.yaml").write_text("load: [1, 1]\nbatteries: b.csv")
    wanted = island([1, 1], self_discharge=0.02, wear_curve=CURVE, available=[1, 0]).batteries
    assert im.read_case(tmp_path / "case.yaml").batteries == wanted


def test_a_sweep_scales_the_wear():
    assert scaled(island([1], wear_curve=CURVE), ("batteries", 0, "wear_curve"), 2)[0][1:] == [
        (0.5, 10),
        (1, 60),
    ]


def test_a_device_may_bear_the_name_of_a_cost_part_that_is_not_paid():
    model = im.build(island([3], {"renewables": [{"name": "sun", "available": 1}]}))
    for name in ("battery_wear", "curtailment"):
        model.add_component(name, device := im.Device())
        device.cost = pyo.Expression(model.periods, initialize=1)
    assert im.solve(model).objective == pytest.approx(22)
