"""Rules on cases small enough to work out on paper, in each way of running one."""

import re

import pandas as pd
import pytest
from by_eye import BACKUP, column, fan, unit
from pyomo.environ import Var
from worked_results import with_cells

import isles_milp as im
from isles_milp import plugin
from isles_milp.engine.settings import Settings
from isles_milp.explain.run import explain_case
from isles_milp.system.edits import edited
from isles_milp.verify.review import review

pytestmark = pytest.mark.filterwarnings("ignore::isles_milp.IslesWarning")

OILY = {"thermal": [unit(fuel="oil", linear_fuel=2), BACKUP], "fuels": [{"name": "oil", "price": 0}]}
PUMP = {"name": "pump", "p_min": 1, "p_max": 1, "energy": 1, "every_hours": 4, "startup_cost": 7}
PUMP |= {"initial_run_hours": -1}
STORE = {"name": "store", "power": 2, "energy": 8}


def island(*rules, **keys):
    """Each MWh that `unit` does not give costs 90 more."""
    return im.Case(**{"load": [4] * 4, "thermal": [unit(), BACKUP], "rules": rules} | keys)


def summed(text, hours="all", **keys):
    return {"rule": text, "every_hours": hours, **keys}


@pytest.mark.parametrize(
    ("rule", "keys", "cost"),
    [
        ("power(unit) <= 0.5 * load + 1", {}, 520),
        ({"rule": "power(unit) <= 3", "when": [0, 1, 0, 0]}, {}, 250),
        ({"rule": "power(unit) <= 3", "shortfall_cost": 20}, {"step_minutes": 30}, 120),
        (summed("power(unit) <= 6"), {"step_minutes": 30}, 260),
        (summed("power(unit) <= 6", shortfall_cost=20), {"step_minutes": 30}, 120),
        (summed("on(unit) <= 2", 3), {}, 520),  # the last hour has the whole number
        (summed("power(backup) >= 6", 3), {}, 880),  # and here a third of it
        (summed("power(unit) == 9", 3), {}, 430),  # and here anything between
        (summed("power(backup) >= 6", 2, when=[1, 1, 0, 0]), {}, 700),
        (summed("power(unit) <= 8", 4, elapsed_hours=2, elapsed_sum=5), {}, 610),
        ("starts(pump) + stops(pump) >= 1 - load / 4", {"load": [4, 0, 4, 4], "flexible_loads": [PUMP]}, 137),
        ("use(oil) <= 6", OILY | {"step_minutes": 30}, 260),
        (summed("use(oil) >= 40", shortfall_cost=3), OILY, 184),
    ],
)
def test_a_rule_costs_what_it_should(rule, keys, cost):
    assert im.solve(island(rule, **keys)).objective == pytest.approx(cost)


def test_a_rule_cannot_overstate_fuel_or_starts():
    convex = unit(count=2, p_max=4, fuel="oil", fuel_curve=[[0, 0], [2, 2], [4, 8]], initial_hours=1)
    keys = {"thermal": [convex], "fuels": OILY["fuels"]}
    result = im.solve(island(summed("use(oil) >= 40", shortfall_cost=1), **keys))
    assert result.costs["rule_shortfall"] == pytest.approx(40 - 4 * 8)
    result = im.solve(island({"rule": "starts(unit) >= 0.5", "shortfall_cost": 1}, **keys))
    assert result.costs["rule_shortfall"] == pytest.approx(0.5)


def test_a_rule_may_choose_the_upper_side_of_a_jump_in_fuel():
    curves = {"cost_curve": [[0, 0], [2, 40], [8, 70]], "fuel_curve": [[0, 0], [4, 4], [4, 9], [8, 13]]}
    jumpy = {"name": "unit", "p_max": 8, "fuel": "oil", **curves}
    case = island(
        "use(oil) >= 9", load=[5], thermal=[jumpy, BACKUP | {"linear_cost": 1}], fuels=OILY["fuels"]
    )
    assert im.solve(case).objective == pytest.approx(51, abs=1e-3)


@pytest.mark.parametrize(
    ("rule", "blocks"),
    [
        ("on(gt) + starts(thermal) >= 1", ["gt"]),
        ("on(gt_2) >= 1", ["gt_1+gt_3", "gt_2"]),
        ({"rule": "on(each) <= 1", "each": "gt"}, ["gt_1", "gt_2", "gt_3"]),
    ],
)
def test_units_stay_grouped_unless_a_rule_tells_them_apart(rule, blocks):
    model = im.build(island(rule, thermal=[unit(name="gt", count=3)]))
    assert list(model.thermal) == blocks
    assert model.thermal["gt"].on[0] is not None


def test_on_a_tree_a_rule_reads_the_output_after_activation():
    scenarios = fan(0.5, 0.5, demand=[[4, 4], [4, 8]])
    case = island(
        "power(unit) <= 0.75 * demand", summed("power(unit) <= 8"), load="demand", scenarios=scenarios
    )
    result = im.solve(case)
    assert result.scenarios.query("asset == 'unit'").groupby(
        "scenario"
    ).power.sum().tolist() == pytest.approx([6, 8])
    assert result.rule_margins.query("first_period < period").margin.tolist() == pytest.approx([2, 0])


def test_an_event_sets_when_under_the_rules_name():
    events = [{"asset": "cap", "from": 1, "to": 3, "when": 1}, {"asset": "gt_2", "to": 1, "available": False}]
    fleet = [unit(name="gt", count=2), BACKUP]
    case = island({"name": "cap", "rule": "power(gt) <= 1", "when": 0}, events=events, thermal=fleet)
    for options in ({}, {"window": 2}):
        assert im.solve(case, **options).objective == pytest.approx(160 + 6 * 90)


def test_results_give_margins_misses_and_prices(tmp_path):
    soft = {"name": "soft", "rule": "on(backup) <= 0", "shortfall_cost": 7}
    case = island("power(unit) <= 3", summed("power(unit) <= 5", 1), soft, load=[2, 4, 4, 2], step_minutes=30)
    result = im.solve(case)
    table = result.rule_margins.set_index("rule")
    assert table.loc["power(unit) <= 3", "margin"].tolist() == pytest.approx([1, 0, 0, 1])
    assert table.loc["power(unit) <= 3", "price"].tolist() == pytest.approx([0, 90, 90, 0])
    assert table.loc["power(unit) <= 5", ["first_period", "period", "margin"]].values.tolist() == [
        [0, 1, 2.5],
        [2, 3, 2.5],
    ]
    assert table.loc["soft", "price"].tolist() == pytest.approx([0, 7, 7, 0])
    assert result.summary["rules"]["soft"] == {"binding_periods": 4, "miss": 1}
    saved = im.read_result(result.save(tmp_path))
    pd.testing.assert_frame_equal(saved.rule_margins, result.rule_margins)
    assert review(saved).verified
    assert re.search(
        r"power\(unit\) &lt;= 3</t.>\s*<td[^>]*>2 of 4", (tmp_path / "report.html").read_text("utf-8")
    )


@pytest.fixture(scope="module")
def free():
    fleet = [
        unit(p_min=1, initial_hours=-1, inertia=2, fuel="oil", linear_fuel=2, available=[1, 1, 0, 1]),
        BACKUP,
    ]
    keys = {"batteries": [STORE], "reserve": {"up": {"fixed": 1}, "down": {"fixed": 1}}}
    return im.solve(island(**OILY | {"thermal": fleet}, **keys))


@pytest.mark.parametrize(
    ("rule", "where"),
    [
        ("power(unit, backup) >= 0.75 * load", "period 2"),
        ("on(unit) == 1", "period 2"),
        ("inertia(thermal) >= 20", "period 2"),
        ("stops(unit) <= 0", "period 2"),
        ({"rule": "starts(each) <= 0", "each": "unit", "when": [1, 1, 1, 0]}, "for 'unit', period 0"),
        ("discharge(store) <= 1", "period 2"),
        (summed("charge(store) <= 1"), "periods 0 to 3"),
        ("stored(store) >= 5", "period 3"),
        ("reserve_up(thermal, store) <= 0.5", "period 0"),
        ("reserve_down(thermal, store) <= 0.5", "period 0"),
        (summed("use(oil) <= 27"), "periods 0 to 3"),
        (summed("on(unit) >= 2", 2), "periods 2 to 3"),
        (summed("starts(unit) <= 2", 9, elapsed_hours=1, elapsed_sum=1), "periods 0 to 3"),
    ],
)
def test_the_verifier_catches_a_planted_breach(free, rule, where):
    planted = review(im.Result(**vars(free) | {"case": free.case.replace(rules=[rule])}))
    assert any(f"{where}: rule: is missed by" in breach for breach in planted.summary["breaches"])


def test_the_verifier_catches_a_wrong_margin_and_an_unpaid_miss(free):
    result = im.solve(island("power(unit) <= 3"))
    assert (
        "margin in rule_margins.csv is 1"
        in review(with_cells(result, "rule_margins", {"period": 1}, margin=1)).summary["breaches"][0]
    )
    unpaid = free.case.replace(rules=[{"rule": "on(unit) >= 1", "shortfall_cost": 5}])
    assert not review(im.Result(**vars(free) | {"case": unpaid})).verified


@pytest.mark.parametrize(
    ("rule", "finding", "remedy"),
    [
        ("power(thermal) <= 3.5", "periods 0 to 3: .* is missed by 0.5", "by 0.5, to power"),
        (
            {"rule": "on(each) >= 2", "each": "unit", "when": [0, 1, 0, 0]},
            "period 1: .* for unit is",
            "by 1,",
        ),
        (summed("power(thermal) >= 15", 3), "period 3: .* missed by 1", "by 3,"),
        ("power(thermal) == 5", "is missed by 1", "a shortfall_cost"),
    ],
)
def test_a_case_with_no_schedule_names_the_rule_and_its_least_easing(rule, finding, remedy):
    case = island("on(unit) <= 1", rule)
    found = explain_case(case, Settings(), 20)
    assert re.search(finding, str(found))
    assert remedy in found.remedies[0].text
    assert im.solve(edited(case, found.remedies[0].edits)).verified


@pytest.mark.parametrize(
    ("rule", "power"),
    [
        (summed("power(unit) <= 8"), [2] * 4),
        (summed("power(unit) <= 9", 3), [3, 3, 3, 4]),
        (summed("power(backup) >= 4"), [3] * 4),
        (summed("power(unit) == 4", when=[1, 1, 0, 0]), [2, 2, 4, 4]),
        (summed("use(oil) <= 16"), [2] * 4),
    ],
)
def test_windows_share_out_a_sum(rule, power):
    assert power == column(im.solve(island(rule, **OILY), window=1).schedule, "power")


def test_a_window_goes_beyond_its_share_rather_than_shed_load():
    case = island(summed("on(unit) <= 1"), load=[0.01, 0, 0, 0], thermal=[unit()], lost_load_cost=1000)
    assert im.solve(case, window=1).summary["lost_energy"] == 0


def test_a_seasonal_store_is_guided_under_a_rule_that_names_a_column():
    dam = {"name": "dam", "turbine_max": 2, "pump_max": 0, "upper_max": 9, "upper_initial": 1, "inflow": 1}
    result = im.solve(
        island("power(dam) <= cap", profiles={"cap": [0, 0, 2, 2]}, pumped_hydro=[dam]), window=2
    )
    assert result.summary["rolling"]["seasonal"] == ["dam"]


def test_a_plan_after_another_goes_on_with_the_stretch():
    rule = summed("power(each) <= 10", 3, each="unit")
    first = im.solve(island(rule, load=[4, 4]))
    second = im.solve(island(rule, load=[4, 4, 4]), after=first)
    assert (second.case.rules[0].elapsed_hours, second.case.rules[0].elapsed_sum) == (2, (8,))
    assert column(second.schedule, "power") == [2, 4, 4]
    third = im.solve(island(rule, load=[4]), after=second)
    assert column(third.schedule, "power") == [2]
    with pytest.warns(im.IslesWarning, match="begins afresh"):
        im.solve(island(summed("on(unit) <= 9", 3)), after=first)


def test_on_actuals_a_sum_counts_what_happened_and_a_column_takes_its_actual():
    rules = summed("power(unit) <= 8"), "power(unit) <= cap"
    profiles, fleet = {"cap": [9] * 4}, [unit(), BACKUP | {"must_run": True}]
    case = island(*rules, profiles=profiles, thermal=fleet, lost_load_cost=1000, load=[2] * 4)
    result = im.solve(case, window=2, actuals={"cap": [0, 1, 9, 9]})
    assert column(result.schedule, "power") == [0, 1, 2, 2]
    assert "missed" not in result.summary


def test_a_sweep_switches_off_each_rule_budget_and_product():
    reserve = {"products": [{"name": "fast", "fixed": 1, "cost": 5}]}
    events = [{"asset": "cap", "to": 1, "when": 1}]
    cap = {"name": "cap", "rule": "power(unit) <= 1", "when": 0}
    case = island(cap, **OILY, budgets=[{"of": "oil", "max": 40}], reserve=reserve, events=events)
    table = im.sweep(case, {"budgets.1.max": [40, 24]}, each_rule_off=True, workers=1)
    assert table["rule off"].tolist() == ["(none)", "budget of oil", "fast", "cap"] * 2
    assert table["saving"].tolist() == pytest.approx([0, 0, 20, 270, 0, 90, 20, 0])
    with pytest.raises(im.UsageError, match="nothing to switch off"):
        im.sweep(island(), each_rule_off=True)


def test_a_rule_reads_a_plug_ins_assets(register):
    class Flywheel(plugin.Asset):
        def reach(self, time):
            return plugin.Reach(-1, 1)

        @property
        def store(self):
            keys = {"initial_key": "name", "final_key": "name"}
            return plugin.Store(size=9, lowest=0, highest=9, initial=9, final=0, **keys)

    class Block(plugin.AssetBlock):
        def build(self, asset, time):
            self.power = Var(time.nodes, bounds=(-1, 1))

    register("flywheels", record=Flywheel, block=Block)
    case = island(summed("discharge(spinning) <= 1.5"), flywheels=[{"name": "wheel", "tags": ["spinning"]}])
    assert im.solve(case).objective == pytest.approx(145)
    with pytest.raises(im.CaseError, match="no asset among wheel has 'on'"):
        im.solve(case.replace(rules=["on(flywheels) <= 0"]))
