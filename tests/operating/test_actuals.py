"""Plans run on what happened."""

import warnings
from random import Random

import pandas as pd
import pyomo.environ as pyo
import pytest
from random_cases import random_case, seeds, until_checked

import isles_milp as im
from isles_milp.verify.review import review

BASE = {"name": "base", "p_max": 5, "linear_cost": 100}
STORE = {"name": "store", "power": 3, "energy": 4, "usage_cost": 1}
TWO = {"window": 2, "advance": 2}
CLOCK = pd.date_range("2026-03-04", periods=4, freq="h")


def island(load=(4, 4, 4, 4), thermal=(BASE,), time=None, **keys):
    table = pd.DataFrame({"load": load, **keys.pop("columns", {})}, time)
    return im.Case(profiles=table, load="load", thermal=thermal, **{"lost_load_cost": 1000} | keys)


def series(result, name, column):
    return result.schedule.query("asset == @name")[column].tolist()


def test_the_result_is_what_was_run_and_holds_the_plan_beside_it(tmp_path):
    case = island(thermal=[BASE | {"p_min": 3}], reserve={"up": {"fixed": 1}})
    im.solve(case, **TWO, actuals={"load": [4, 6, 2, 4]}).save(tmp_path, report=False)
    result = review(im.read_result(tmp_path))
    assert result.verified and result.summary["actuals"]["planned_cost"] == pytest.approx(1600)
    assert result.costs == pytest.approx(
        {"running": 1600, "startup": 0, "lost_load": 1000, "dump": 1000, "reserve_shortfall": 100}
    )
    assert result.system.planned_load.tolist() == series(result, "base", "planned_power") == [4] * 4


@pytest.mark.parametrize("peak, level, shed", [(5.5, 2, 0), (6.3, 1.7, 0), (9, 0, 1)])
def test_a_store_ends_below_its_plan_only_as_far_as_that_saves_load(peak, level, shed):
    result = im.solve(island(batteries=[STORE]), **TWO, actuals={"load": [4, peak, 4, 4]})
    assert series(result, "store", "energy")[1] == pytest.approx(level, abs=1e-5)
    assert result.summary["lost_energy"] == pytest.approx(shed, abs=1e-5)


@pytest.mark.parametrize("forecast, actual", [([4, 4, 4, 4], [4, 4, 5, 6]), ([4, 4, 0, 0], [5, 6, 0, 0])])
def test_a_final_level_that_was_missed_is_written_into_the_case(forecast, actual):
    case = island(forecast, batteries=[STORE | {"charge_power": 0.1}])
    with pytest.warns(im.IslesWarning, match="'store' has soc_final"):
        result = im.solve(case, **TWO, actuals={"load": actual})
    assert result.summary["lost_energy"] == pytest.approx(0, abs=1e-5)
    assert 4 * result.case.batteries[0].soc_final == pytest.approx(series(result, "store", "energy")[-1])


def test_a_unit_that_trips_is_let_off_its_minimum_time():
    unit = BASE | {"available": "works", "min_up": 4, "min_down": 2, "initial_hours": -9}
    with pytest.warns(im.IslesWarning, match="'base' has min_up: 1"):
        result = im.solve(
            island(thermal=[unit], columns={"works": 1}), **TWO, actuals={"works": [1, 0, 1, 1]}
        )
    assert series(result, "base", "on") == [1, 0, 0, 1]


@pytest.mark.parametrize(
    "load, keys",
    [
        ([3, 3, 8, 8], {"linear_cost": 200, "ramp_up": 2}),
        ([5, 5, 0.5, 0.5], {"linear_cost": 10, "p_min": 1, "shutdown_limit": 2}),
        ([5, 5, 1, 1], {"linear_cost": 10, "ramp_down": 1}),
    ],
)
def test_a_run_ends_where_its_plan_can_go_on(load, keys):
    case = island(load, [BASE, {"name": "stiff", "p_max": 5, "must_run": "p_min" not in keys} | keys])
    planned = im.solve(case, window=3, advance=2)
    assert im.solve(case, window=3, advance=2, actuals={"load": load}).objective == pytest.approx(
        planned.objective
    )


@pytest.mark.filterwarnings("ignore::isles_milp.IslesWarning")
@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("family", ["mixed", "groups", "hot_starts", "ramps", "security", "storage_reserve"])
@until_checked
def test_the_forecast_costs_what_was_planned_and_any_other_outcome_is_verified(family, seed):
    case, dice = random_case(seed, family, tree=0.0, periods=(5, 6, 7), outage=0.3), Random(seed)
    load = case.by_period(case.load).tolist()
    columns = dict(case.profiles.columns) if case.profiles else {}
    # Dear enough that no shortfall or surplus pays.
    case = case.replace(profiles=columns | {"seen": load}, load="seen", lost_load_cost=1e5)
    window = dice.randint(2, 4)
    options = {"window": window * case.dt, "advance": dice.randint(1, window) * case.dt, "gap": 1e-7}
    try:
        rolled = im.solve(case, **options)
    except im.Infeasible:
        return False
    is_as_planned = rolled.summary["lost_energy"] <= 1e-6 and not rolled.summary["rolling"]["redone"]
    if is_as_planned:
        same = im.solve(case, actuals={"seen": load}, **options)
        assert same.objective == pytest.approx(same.summary["actuals"]["planned_cost"], rel=1e-5, abs=1e-3)
    assert im.solve(case, actuals={"seen": [x * dice.uniform(0.6, 1.4) for x in load]}, **options).verified
    return is_as_planned


def test_with_scenarios_each_window_plans_for_them_all():
    fan = {"names": ["low", "high"], "probabilities": [0.8, 0.2], "columns": {"load": [[3] * 4, [7] * 4]}}
    spare = {"name": "spare", "p_max": 3, "no_load_cost": 10, "linear_cost": 200}
    case = im.Case(scenarios=fan, load="load", thermal=[BASE, spare], lost_load_cost=1000)
    result = im.solve(case.replace(risk={"weight": 0.1, "level": 0.5}), **TWO, actuals={"load": [3, 7, 3, 3]})
    assert result.objective == pytest.approx(14 * 100 + 2 * 200 + 4 * 10)
    assert result.system.planned_load.tolist() == pytest.approx([3.8] * 4)
    with pytest.raises(im.CaseError, match="no column 'load', which differs"):
        im.solve(
            case.replace(profiles={"up": [0] * 4}, reserve={"up": {"fixed": "up"}}),
            **TWO,
            actuals={"up": [0] * 4},
        )


def test_it_nests_with_a_method_a_hold_and_an_earlier_result():
    spare = {"name": "spare", "p_min": 1, "p_max": 3, "linear_cost": 200, "initial_hours": -1}
    case, seen = island(thermal=[BASE, spare]), {"load": [4, 7, 4, 4]}
    assert im.solve(case, method="priority-list", **TWO, actuals=seen).objective == pytest.approx(3700)
    busy = im.solve(island([7] * 4, [BASE, spare]))
    held = im.solve(case, hold=busy, hold_hours=2, after=busy, **TWO, actuals=seen)
    assert series(held, "spare", "on") == [1, 1, 0, 0] and held.case.thermal[1].initial_hours > 0


def test_a_users_store_ends_as_planned_and_carries_on_from_the_run():
    def add_tank(model):
        tank = model.tank = im.Device()
        tank.power, tank.energy = (pyo.Var(model.periods, bounds=(0, 2)) for _ in range(2))
        tank.state, first = {"level": tank.energy}, model.carried.get("tank", {"level": 2})["level"]
        tank.flow = pyo.Constraint(
            model.periods, rule=lambda b, t: b.energy[t] == (b.energy[t - 1] if t else first) - b.power[t]
        )

    for seen, levels in ((4, [2, 2]), (5.5, [2, 1.5])):
        result = im.solve(
            island([4, 4, 7, 4]), window=3, advance=2, extend=add_tank, actuals={"load": [4, seen, 5, 4]}
        )
        assert series(result, "tank", "energy")[:2] == pytest.approx(levels, abs=1e-5)


def test_a_checkpoint_serves_until_the_actuals_differ(tmp_path):
    def run(*load):
        return im.solve(island(), **TWO, actuals={"load": load}, checkpoint=tmp_path / "kept")

    first, again, other = run(4, 3, 4, 4), run(4, 3, 4, 4), run(4, 3, 4, 2)
    assert [one.summary["rolling"]["reused"] for one in (first, again, other)] == [0, 2, 1]
    assert again.schedule.equals(first.schedule) and again.system.equals(first.system)


def test_a_file_is_matched_by_time_converted_and_averaged(tmp_path):
    clock = pd.date_range("2026-03-03 23:00", periods=12, freq="30min")
    pd.DataFrame({"time": clock, "load (kW)": range(0, 6000, 500)}).to_csv(tmp_path / "seen.csv", index=False)
    result = im.solve(island(time=CLOCK), **TWO, actuals=tmp_path / "seen.csv")
    assert result.system.load.tolist() == [1.25, 2.25, 3.25, 4.25]


@pytest.mark.parametrize(
    "table, message",
    [
        (pd.DataFrame({"load": 4}, CLOCK[:3]), r"lacks period 3 \(2026-03-04 03:00\)"),
        (pd.DataFrame({"load": 4, "time": CLOCK[1:].astype(str)}), "lacks period 0"),
        (pd.DataFrame({"load": 4}, CLOCK[[0, 1, 3]]), "03:00:00 follows"),
        (pd.DataFrame({"load": 4}, CLOCK[::2]), "a row every 120 minutes"),
        ({"load": [4, 4, 4]}, "has 3 periods, and the case 4"),
        ({"load": [4, None, 4, 4]}, "load"),
        ({"load": [4, -1, 4, 4]}, r"should not be negative \(period 1\)"),
        ({"demand": [4] * 4}, "name no series of the case, which uses 'load'; the table has 'demand'"),
    ],
)
def test_a_bad_table_is_named(table, message):
    with pytest.raises(im.CaseError, match=f"actuals.*{message}"):
        im.solve(island(time=CLOCK), **TWO, actuals=table)


def test_what_actuals_need_is_asked_for_by_name():
    seen = {"load": [4] * 4}
    with pytest.raises(im.UsageError, match="lost_load_cost"):
        im.solve(island(lost_load_cost=None), **TWO, actuals=seen)
    with pytest.raises(im.UsageError, match="need a window"):
        im.solve(island(), actuals=seen)
    with warnings.catch_warnings(action="error"), pytest.raises(im.IslesWarning, match="column 'slar'"):
        im.solve(island(), **TWO, actuals=seen | {"slar": [0] * 4})
    with pytest.warns(im.IslesWarning, match="reaches 4000, and its forecast 4; if it is in kW"):
        im.solve(island(), window=4, actuals={"load": [4000] * 4})


def test_events_hold_in_the_plan_and_in_the_run():
    spare = {"name": "spare", "count": 2, "p_max": 1, "no_load_cost": 5, "linear_cost": 200}
    events = [{"asset": "base", "from": 1, "to": 3, "derated_to": 3.5}, {"asset": "spare", "available": True}]
    result = im.solve(island(thermal=[BASE, spare], events=events), **TWO, actuals={"load": [6, 4, 5, 4]})
    assert result.system.lost_load.tolist() == pytest.approx([1, 0, 0.5, 0])


def test_a_flexible_load_draws_early_where_its_plan_did():
    pump = {"name": "pump", "p_max": 1, "energy": 2, "every_hours": 4}
    case = island(
        [3, 3, 5, 5], flexible_loads=[pump], thermal=[BASE, {"name": "dear", "p_max": 5, "linear_cost": 300}]
    )
    assert series(im.solve(case, window=3, advance=2, actuals={"load": [3, 3, 5, 5]}), "pump", "power") == [
        -1,
        -1,
        0,
        0,
    ]


def test_resting_units_that_are_left_out_change_nothing():
    case = im.cases.kinmen_year(1).replace(lost_load_cost=100, horizon={"from": 6, "to": 12})
    options = {"window": 6, "gap": 0, "actuals": {"load": 1.04 * case.by_period("load")}}
    quick, plain = im.solve(case, **options), im.solve(case, extend=lambda model: None, **options)
    assert quick.objective == pytest.approx(plain.objective)
    assert quick.schedule.asset.equals(plain.schedule.asset) and quick.summary["unit_hours"] < 6 * 10


@pytest.mark.parametrize(
    "most, seen, cost", [(14, [7, 7, 1, 1], 2000), (99, [9, 9, 1, 1], 2000), (14, [9, 9, 9, 9], None)]
)
def test_a_run_may_use_of_a_budget_what_its_plan_does_not_need_later(most, seen, cost):
    units = [
        {"name": "cheap", "p_max": 10, "fuel": "oil", "linear_fuel": 1},
        {"name": "bio", "p_max": 9, "linear_cost": 300, "must_run": True},
    ]
    oil = {"fuels": [{"name": "oil", "unit": "t", "price": 100}], "budgets": [{"of": "oil", "max": most}]}
    case = island([7, 7, 1, 1], [unit | {"must_run": True} for unit in units], **oil)
    result = im.solve(case, window=3, advance=2, actuals={"load": seen})
    assert result.objective == pytest.approx(cost or 14 * 100 + 22 * 300)


def test_a_sudden_derating_lets_a_unit_off_its_ramp():
    case = island(thermal=[BASE | {"ramp_down": 0.1, "derated_to": "most"}], columns={"most": 5})
    with pytest.warns(im.IslesWarning, match="'base' has no ramp_down"):
        result = im.solve(case, **TWO, actuals={"most": [5, 5, 2, 2]})
    assert result.system.lost_load.tolist() == pytest.approx([0, 0, 2, 2])


def test_a_run_that_has_no_schedule_says_so_and_leaves_what_was_run():
    def at_least_three(model):
        model.floor = pyo.Constraint(model.periods, rule=lambda m, t: m.thermal["base"].power[t] >= 3)

    case = island(thermal=[BASE | {"available": "works"}], columns={"works": 1})
    with pytest.raises(im.Infeasible, match=r"(?s)window 2 of 2.*cannot be run on the actuals") as failure:
        im.solve(case, **TWO, extend=at_least_three, actuals={"works": [1, 1, 0, 0], "load": [3] * 4})
    assert failure.value.partial.verified and failure.value.partial.system.load.tolist() == [3, 3]
