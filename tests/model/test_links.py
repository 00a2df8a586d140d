"""Cables and flexible loads, worked by hand."""

from dataclasses import replace

import pyomo.environ as pyo
import pytest

import isles_milp as im
from isles_milp.blocks.cable.data import Cable
from isles_milp.blocks.flexible_load.data import FlexibleLoad
from isles_milp.system.edits import edited
from isles_milp.verify.review import review

UNIT = {"name": "g", "p_max": 10, "linear_cost": 100, "inertia": 5}
CABLE = {"name": "c", "import_max": 3, "export_max": 2, "import_price": [40, 400], "export_price": [60, 200]}
WATER = {"name": "w", "p_max": 2, "energy": 3, "every_hours": 2}


def linked(**keys):
    return im.Case(load=[4, 4], thermal=[UNIT], cables=[CABLE | keys])


def watered(load=(4, 9, 9), **keys):
    return im.Case(load=load, thermal=[UNIT], flexible_loads=[WATER | keys])


def power(result, name):
    return result.schedule.query("asset == @name")["power"].tolist()


def breaches(result, case):
    return "\n".join(review(replace(result, case=case)).summary["breaches"])


def test_a_cable_goes_one_way_and_pays_for_its_loss():
    result = im.solve(linked(loss=0.2))
    assert power(result, "c") == pytest.approx([3, -2])
    assert (result.costs["cable_import"], result.costs["cable_export"]) == pytest.approx((150, -320))


@pytest.mark.parametrize(
    ("rule", "imported"),
    [
        ({"frequency": {"nominal": 50, "max_rocof": 1}}, 2),
        ({"reserve": {"up": {"largest_unit": True}}}, 1.5),
    ],
)
def test_an_import_can_trip(rule, imported):
    store = {"name": "b", "power": 1.5, "energy": 100}
    fleet = [UNIT | {"p_max": 0.5, "inertia": 100}] if "frequency" in rule else []
    case = im.Case(load=[4], thermal=fleet, cables=[{"name": "c", "import_max": 9, "import_price": 1}])
    case = case.replace(batteries=[store], lost_load_cost=900)
    assert power(im.solve(case.replace(**rule)), "c") == pytest.approx([imported])
    assert "asset 'c'" in breaches(im.solve(case.replace(**_eased(rule))), case.replace(**rule))


def _eased(rule):
    return {"frequency": {"nominal": 50, "max_rocof": 9}} if "frequency" in rule else {}


@pytest.mark.parametrize(
    ("keys", "rule"),
    [
        ({"import_max": 2}, "import_max"),
        ({"export_max": 1}, "export_max"),
        ({"import_price": 41}, "cable_import"),
        ({"export_price": 201}, "cable_export"),
        ({"loss": 0.01}, "cost"),
    ],
)
def test_the_verifier_checks_a_cable(keys, rule):
    assert rule in breaches(im.solve(linked()), linked(**keys))


def test_a_short_last_stretch_owes_its_share():
    assert power(im.solve(watered(load=[4, 9, 8])), "w") == pytest.approx([-2, -1, -1.5])


@pytest.mark.parametrize(
    ("keys", "rule"),
    [
        ({"p_max": 1.9}, "p_max"),
        ({"p_min": 1.2}, "p_min"),
        ({"energy": 3.1}, "energy"),
        ({"energy": 2.9}, "energy"),
        ({"every_hours": 3}, "energy"),
        ({"available": [1, 0, 1]}, "available"),
        ({"provides_reserve": False}, "provides_reserve"),
        ({"initial_hours": 1, "initial_energy": 2}, "energy"),
        ({"later_hours": 1, "later_energy": 1}, "later_energy"),
        ({"later_hours": 1, "p_min": 1.6}, "later_hours"),
    ],
)
def test_the_verifier_checks_a_flexible_load(keys, rule):
    case = watered(load=[4, 9, 8], provides_reserve=True)
    other = case.replace(flexible_loads=[case.flexible_loads[0].replace(**keys)])
    assert f": {rule}: " in breaches(im.solve(case), other)


def test_windows_see_a_day_to_its_end():
    sun = [{"name": "sun", "available": [0] * 20 + [9] * 4 + [0] * 6}]
    case = watered([4] * 30, energy=8, every_hours=24).replace(renewables=sun)
    assert im.solve(case, window=10, advance=5).objective == pytest.approx(im.solve(case).objective)


def test_windows_do_not_put_off_a_long_stretch():
    case = watered([4] * 48 + [9] * 48, p_min=0.5, energy=96, every_hours=96)
    result = im.solve(case.replace(lost_load_cost=900), window=24, advance=24)
    assert (result.verified, result.summary["lost_energy"]) == (True, 0)


def test_a_floor_gives_way_before_load_is_shed():
    case = watered([10] * 48 + [4] * 48, energy=96, every_hours=96)
    result = im.solve(case.replace(lost_load_cost=900), window=24, advance=24)
    assert (result.verified, result.summary["lost_energy"]) == (True, 0)


@pytest.mark.parametrize(
    ("case", "said"),
    [
        (watered(), "period 2: the flexible load w cannot get its energy of 1.5 MWh, and is 0.5 MWh short"),
        (watered([4, 4], available=[1, 0]), "2 MW in the 1 h that it is available give 2 MWh"),
        (watered([4, 4], p_min=2), "no whole number of periods gives between 2 and 4 MWh"),
    ],
)
def test_a_load_that_cannot_get_its_energy_is_named(case, said):
    with pytest.raises(im.Infeasible, match=said) as failure:
        im.solve(case)
    assert "lower energy of w from 3 to 2 MWh" in str(failure.value)
    assert im.solve(edited(case, {("flexible_loads", "w", "energy"): 2})).verified


def test_a_full_cable_is_named():
    with pytest.raises(im.Infeasible, match=r"c can import only 3 MW \(import_max\)"):
        im.solve(linked().replace(load=[4, 14]))


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: watered(every_hours=1.5), "'w': every_hours: 1.5 h should be a whole number of 60-minute"),
        (lambda: watered(p_min=3), r"p_min \(3\) is above p_max"),
        (lambda: watered(initial_hours=2), "should be below every_hours"),
        (lambda: watered(initial_energy=2), "needs initial_hours"),
        (lambda: linked(loss=1), "'c': loss"),
        (lambda: linked(import_max=[1, -1]), "import_max: should not be negative"),
    ],
)
def test_bad_keys_are_named(make, said):
    with pytest.raises(im.CaseError, match=said):
        make()


@pytest.mark.parametrize("name", ["cables", "flexible_loads", "cable_import", "flexible_load"])
def test_a_device_may_bear_the_new_names(name):
    model = im.build(im.Case(load=[4], thermal=[UNIT]))
    model.add_component(name, device := im.Device(kind="flexible_load"))
    device.power = pyo.Var(model.periods, bounds=(-2, -1))
    result = im.solve(model)
    assert (result.verified, result.summary["unchecked"], result.objective) == (True, [name], 500)


def test_each_works_on_a_model_of_ones_own():
    m, time = pyo.ConcreteModel(), im.Timeline(2)
    m.cable, m.water = im.block(Cable(**CABLE), time), im.block(FlexibleLoad(**WATER), time)
    m.balance = pyo.Constraint(time.nodes, rule=lambda m, n: m.cable.power[n] + m.water.power[n] == 0)
    m.cost = pyo.Objective(expr=m.cable.total_cost)
    assert im.optimise(m).objective == pytest.approx(480)


def test_a_plan_holds_the_cable():
    def futures(*loads):
        return {"names": [*"ab"], "probabilities": [0.5, 0.5], "columns": {"load": loads}}

    case = linked().replace(load="load", scenarios=futures([4, 4], [4, 5]), flexible_loads=[WATER])
    plan = im.solve(case)
    assert im.evaluate_plan(plan, futures([4, 4], [4, 5])).cost == pytest.approx(plan.objective)
    # The planned import of 3 MW is more than the flexible load can take.
    held = im.evaluate_plan(plan, futures([0, 4], [0, 5]))
    assert held.failed == ["a", "b"]
