"""A changed model is solved as it is written. Each value is worked out by hand."""

import json
import time
import warnings

import pyomo.environ as pyo
import pytest
from by_eye import column
from pyomo.opt import SolverResults
from random_grids import triangle

import isles_milp as im
from isles_milp.blocks.thermal import UnitGroup
from isles_milp.engine import external, highs, run
from isles_milp.verify.review import review

OIL = {"name": "oil", "p_max": 10, "linear_cost": 10}
GAS = {"name": "gas", "p_max": 10, "linear_cost": 30}
CURVED = {"name": "oil", "p_max": 10, "must_run": True, "cost_curve": [(0, 0), (5, 50), (10, 150)]}


def built(load, *thermal, **keys):
    model = im.build(im.Case(load=load, thermal=thermal, **keys))
    model.rules = pyo.ConstraintList()
    return model, model.thermal[thermal[0]["name"]]


def by_pyomo(model, solver="highs"):
    pyo.assert_optimal_termination(pyo.SolverFactory(solver).solve(model))
    return pyo.value(model.objective)


def test_a_cap_on_reserve_leaves_output_free():
    model, gas = built([4], GAS | {"must_run": True}, OIL, reserve={"up": {"fixed": 1}})
    gas.reserve_up[0].setub(2)
    result = im.solve(model)
    assert result.objective == pytest.approx(40)
    assert column(result.schedule, "reserve_up", "gas") == [2]


def test_a_group_with_capped_reserve_covers_only_what_a_unit_could_lose():
    model, oil = built([6], OIL | {"count": 3}, reserve={"up": {"largest_unit": True}})
    model.rules.add(oil.reserve_up[0] <= 3)
    with pytest.warns(im.IslesWarning, match="exact form of thermal"):
        pyo.SolverFactory("highs").solve(model, load_solutions=False)
    assert im.solve(model).objective == pytest.approx(60)


def test_a_group_can_be_made_to_swap_its_units():
    model, oil = built([4, 4], OIL | {"count": 2, "no_load_cost": 9, "startup_cost": 7})
    model.rules.add(oil.commitment.stops[1] >= 0.5)
    result = im.solve(model)
    assert (result.objective, result.summary["starts"]) == (pytest.approx(80 + 18 + 7), 1)


@pytest.mark.parametrize("square", [2, -0.5])
@pytest.mark.parametrize("options", [{}, {"solver": "scip"}, {"solver": "scip", "quadratic": "miqp"}])
def test_a_row_reads_the_true_quadratic(square, options, need):
    need("scip", external.installed_version("scip"))
    model, oil = built([4], OIL | {"quadratic_cost": square}, GAS)
    model.rules.add(oil.cost[0] <= 10 * 3.3 + square * 3.3**2)
    result = im.solve(model, gap=1e-6, **options)
    assert column(result.schedule, "power", "oil") == [3.3]


@pytest.mark.parametrize(
    ("unit", "power"), [(CURVED, 6), ({"name": "oil", "p_max": 10, "quadratic_cost": 70 / 49}, 7)]
)
def test_a_floor_on_cost_has_to_be_burnt(unit, power):
    model, oil = built([2], unit, dump_cost=1)
    model.rules.add(oil.cost[0] >= 70)
    assert column(im.solve(model, gap=1e-6).schedule, "power", "oil") == [power]


def test_a_group_meets_a_floor_on_cost_by_unequal_loading():
    model, oil = built([8], CURVED | {"count": 2})
    model.rules.add(oil.cost[0] >= 100)
    assert by_pyomo(im.complete(model)) == pytest.approx(100)
    assert sorted(im.solve(model).schedule.power) == pytest.approx([1, 7])


def test_a_direction_binary_that_is_fixed_stays_so():
    store = {"name": "store", "power": 2, "energy": 2, "soc_initial": 0}
    model, _ = built([1, 12], OIL, GAS, batteries=[store])
    model.batteries["store"].one_way.is_forward[0].fix(1)
    assert im.solve(model).objective == pytest.approx(10 + 100 + 60)


def test_units_that_emit_differently_can_be_told_apart_and_still_be_summed():
    dirty, clean = (
        OIL | {"name": n, "emissions": {"CO2": [(0, 0), (10, kg)]}} for n, kg in (("a", 90), ("b", 10))
    )
    model, a = built([12], dirty, clean, GAS)
    model.rules.add(a.power[0] <= 1)
    model.rules.add(model.thermal["a+b"].power[0] <= 8)
    assert im.solve(model).objective == pytest.approx(80 + 120)


def test_a_row_that_the_final_values_break_is_named(monkeypatch, tmp_path):
    model, oil = built([4], OIL)
    model.governor = pyo.Constraint(expr=oil.reserve_up[0] <= 1)

    def ignore_the_rows(matrix, values, *_):
        values[matrix.columns([oil.reserve_up[0]])] = 6
        return values

    monkeypatch.setattr(run, "settled", ignore_the_rows)
    with pytest.raises(im.CheckFailed, match="constraint governor: is missed by 5") as failure:
        im.solve(model)
    assert not review(im.read_result(failure.value.result.save(tmp_path, report=False))).verified


def test_a_schedule_that_differs_from_the_variables_is_named():
    model, oil = built([4, 4], OIL)
    oil.commitment.transition.deactivate()
    oil.commitment.starts[1].fix(1)
    with pytest.raises(im.CheckFailed, match=r"commitment\.starts: is 1 off the schedule"):
        im.solve(model)


def with_a_gift():
    model, _ = built([4], OIL)
    model.gift = im.Device()
    model.gift.power = pyo.Var(model.periods, bounds=(0, 1))
    return model


@pytest.mark.parametrize(
    ("make", "lacking", "cost"),
    [(with_a_gift, "a Device", 30), (lambda: im.build(triangle("n-1")), "line limits", 300 + 2400)],
)
def test_a_model_is_whole_once_it_is_completed(make, lacking, cost, tmp_path):
    model = make()
    with pytest.warns(im.IslesWarning, match=lacking):
        model.write(str(tmp_path / "model.lp"))
    with warnings.catch_warnings(action="error", category=im.IslesWarning):
        assert by_pyomo(im.complete(model)) == pytest.approx(cost)
        assert im.solve(model).objective == pytest.approx(cost)


def test_a_model_that_lacks_nothing_gets_no_warning():
    model, oil = built([4], CURVED, GAS)
    model.rules.add(oil.cost[0] <= 30)
    with warnings.catch_warnings(action="error", category=im.IslesWarning):
        assert by_pyomo(model) == pytest.approx(60)


@pytest.mark.parametrize(("count", "cost"), [(1, 36), (2, 18)])
def test_another_solver_gets_the_true_quadratic(count, cost, need):
    need("scip", external.installed_version("scip"))
    model, _ = built([6], {"name": "oil", "p_max": 7, "quadratic_cost": 1, "count": count})
    assert by_pyomo(model, "scip_direct") == pytest.approx(cost, rel=1e-5)


def test_duals_are_filled_in():
    model, oil = built([4], OIL, GAS)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    cap = model.rules.add(oil.power[0] <= 3)
    im.solve(model)
    assert (model.dual[cap], model.dual[model.balance[0]]) == pytest.approx((-20, 30))


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (lambda m: m.plan_cost.set_value(2 * m.plan_cost.expr), "plan_cost was changed"),
        (lambda m: m.node_cost[0].set_value(5), r"node_cost\[0\] was changed"),
        (lambda m: m.total_power[0].set_value(m.total_power[0].expr + 1), "total_power"),
        (lambda m: m.thermal["oil"].cost[0].set_value(0), r"thermal\[oil\].cost"),
        (lambda m: m.thermal["oil"].start_cost.deactivate(), "start_cost was deactivated"),
        (lambda m: m.del_component("dump"), "dump was deactivated or deleted"),
        (lambda m: setattr(m.thermal["oil"].on[0], "domain", pyo.Reals), "not an integer"),
    ],
)
def test_an_edit_that_the_result_would_not_show_is_refused_by_name(edit, named):
    model, _ = built([4], OIL, dump_cost=1)
    edit(model)
    with pytest.raises(im.UsageError, match=named):
        im.solve(model)


def test_unlike_units_make_no_group():
    case = im.Case(load=[1], thermal=[OIL, GAS])
    with pytest.raises(im.UsageError, match="'gas' differs from 'oil' in linear_cost"):
        UnitGroup(case, case.thermal)


@pytest.mark.parametrize("holder", [im.Device, pyo.Block])
def test_a_state_needs_no_port(holder):
    def ration(model):
        burnt = model.carried.get("tank", 0) + sum(model.thermal["oil"].power.values())
        model.tank = holder()
        model.tank.state = pyo.Expression(model.periods, rule=lambda *_: burnt)
        model.tank.most = pyo.Constraint(expr=burnt <= 7)

    result = im.solve(im.Case(load=[5, 5], thermal=[OIL, GAS]), window=1, advance=1, extend=ration)
    assert result.objective == pytest.approx(70 + 90)


@pytest.mark.parametrize(("asked", "hours"), [(0, 1), (2, 1), (4, 3)])
def test_only_reserve_that_a_rule_needs_bars_a_stop_at_a_seam(asked, hours):
    unit = OIL | {"p_min": 3, "shutdown_limit": 6, "initial_hours": 1}
    case = im.Case(
        load=[3, 0, 0], thermal=[unit], dump_cost=0, reserve={"up": {"fixed": [asked, asked // 4 * 4, 0]}}
    )
    assert im.solve(case, window=1, advance=1).summary["unit_hours"] == hours


def test_a_pglib_ramp_into_a_stop_leaves_room_for_reserve(tmp_path):
    unit = dict.fromkeys(["ramp_up_limit", "ramp_startup_limit", "ramp_shutdown_limit"], 9)
    unit |= dict.fromkeys(["time_up_minimum", "time_down_minimum", "unit_on_t0", "time_up_t0"], 1)
    unit |= {"must_run": 0, "time_down_t0": 0, "power_output_t0": 2, "ramp_down_limit": 1, "startup": []}
    unit |= {"power_output_minimum": 1, "power_output_maximum": 9}
    unit["piecewise_production"] = [{"mw": 1, "cost": 10}, {"mw": 9, "cost": 90}]
    path = tmp_path / "case.json"
    path.write_text(
        json.dumps(
            {"time_periods": 2, "demand": [2, 0], "reserves": [7, 0], "thermal_generators": {"g": unit}}
        )
    )
    case = im.read_case(path)
    assert im.solve(case).objective == pytest.approx(20)
    with pytest.raises(im.Infeasible):
        im.solve(case.replace(load=[2.5, 0], reserve={}), explain=False)
    free = im.solve(
        case.replace(load=[2.5, 0], reserve={}, thermal=[case.thermal[0].replace(ramp_to_stop=False)])
    )
    planted = type(free)(**vars(free) | {"case": case.replace(load=[2.5, 0], reserve={})})
    assert "ramp_to_stop" in review(planted).summary["breaches"][0]


@pytest.mark.parametrize("solver", ["highs", "appsi_highs", "scip", "cbc"])
def test_a_cost_with_no_least_value_is_told_from_no_schedule(solver, need):
    need(solver, external.installed_version(solver))
    for load, error in ((3, im.UsageError), (0.5, im.Infeasible)):
        model, _ = built([load, 7], OIL | {"count": 2, "p_min": 1, "startup_cost": 5})
        model.well = im.Device()
        model.well.cost = pyo.Var(model.periods)
        with pytest.raises(error):
            im.solve(model, solver=solver, explain=False)


def test_infeasible_at_the_time_limit_proves_nothing(monkeypatch):
    def out_of_time(self, task):
        time.sleep(self._seconds(task))
        results = SolverResults()
        results.solver.termination_condition = pyo.TerminationCondition.infeasible
        return results, ""

    monkeypatch.setattr(external.PyomoSolver, "_run", out_of_time)
    with pytest.raises(im.NoSchedule, match="time limit"):
        im.solve(im.Case(load=[4], thermal=[OIL]), solver="appsi_highs", time_limit=0.3)


def test_a_tuning_option_that_this_highs_lacks_is_skipped(monkeypatch):
    monkeypatch.setitem(highs.LEAN, "of_a_later_release", True)
    assert im.solve(im.cases.kinmen("winter")).status == "optimal"


@pytest.mark.parametrize(
    ("unit", "slip"),
    [
        (GAS | {"p_min": 2, "startup_limit": 1}, "can never start"),
        (GAS | {"p_min": 2, "shutdown_limit": 1}, "can never stop"),
        ({"name": "gas", "p_max": 1}, "has no running cost"),
    ],
)
def test_a_likely_slip_is_named(unit, slip):
    with pytest.warns(im.IslesWarning, match=f"'gas'.*{slip}"):
        im.solve(im.Case(load=[4], thermal=[OIL, unit]))
