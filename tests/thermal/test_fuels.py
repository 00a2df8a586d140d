"""Fuels and budgets as a user meets them: worked figures, files, the verifier, messages and the report."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyomo.environ as pyo
import pytest
from worked_results import breaches

import isles_milp as im

OIL = {"name": "oil", "unit": "t", "price": 100, "emissions": {"CO2": 3000}}
CHEAP = {"name": "cheap", "p_max": 10, "fuel": "oil", "linear_fuel": 1}
BIO = {"name": "bio", "p_max": 2, "linear_cost": 300}
TWO_LOADS = {"names": ["low", "high"], "probabilities": [0.5, 0.5], "columns": {"load": [[3, 3], [3, 5]]}}


def island(load=(4, 4), cheap=None, **keys):
    return im.Case(**{"load": load, "fuels": [OIL], "thermal": [CHEAP | (cheap or {}), BIO]} | keys)


def oil(most):
    return [{"of": "oil", "max": most}]


def test_the_parts_the_column_and_the_summary():
    keys = {
        "startup_fuel": 2,
        "initial_hours": -1,
        "linear_cost": 5,
        "emissions": {"CO2": [[0, 0], [10, 100]]},
    }
    result = im.solve(island(cheap=keys, fuels=[OIL | {"price": [100, 50]}], emission_prices={"CO2": 0.01}))
    assert result.schedule.query("asset == 'cheap'").fuel_used.tolist() == [6, 4]
    assert result.schedule.query("asset == 'bio'").fuel_used.isna().all()
    assert result.summary["fuel_used"] == {"oil": 10}
    assert result.summary["emissions"] == {"CO2": pytest.approx(30080)}
    assert result.costs == pytest.approx({"running": 40, "fuel": 800, "emissions": 300.8, "startup": 0})


@pytest.mark.parametrize("keys", [{}, {"load": "load", "scenarios": TWO_LOADS}])
def test_the_shadow_price_is_what_one_more_unit_saves(keys):
    tight, eased = (im.solve(island(budgets=oil(most), **keys)) for most in (5, 5.25))
    figures = tight.summary["budgets"]["oil"]
    assert figures["used"] == pytest.approx(5)
    assert figures["shadow_price"] == pytest.approx(4 * (tight.objective - eased.objective)) != 0


@pytest.mark.parametrize(
    ("load", "most", "cost"),
    [
        ([4] * 12, 30, 30 * 100 + 18 * 300),
        ([2] * 6 + [8] * 6, 36, 36 * 100 + 24 * 300),  # all of it is needed at the end
        ([8] * 6 + [2] * 6, 36, 36 * 100 + 24 * 300),
        ([4] * 12, 12, 12 * 100 + 24 * 300 + 12 * 3000),  # too little: none may go where bio can serve
        ([4] * 12, 1000, 48 * 100),
    ],
)
def test_windows_pace_a_budget(load, most, cost):
    result = im.solve(island(load, budgets=oil(most), lost_load_cost=3000), window=4, advance=2)
    assert result.objective == pytest.approx(cost)


def test_a_window_borrows_what_the_estimate_leaves_out():
    case = island([4] * 8, cheap={"startup_fuel": 9, "initial_hours": -1}, budgets=oil(25))
    assert im.solve(case, window=2, advance=1).summary["fuel_used"]["oil"] == pytest.approx(25)


def test_a_checkpoint_is_not_reused_under_another_pace(tmp_path):
    options = {"window": 2, "advance": 2, "checkpoint": tmp_path / "kept"}
    im.solve(island([4, 4, 2, 2], budgets=oil(12)), **options)
    assert im.solve(island([4, 4, 6, 6], budgets=oil(12)), **options).summary["rolling"]["reused"] == 0


def test_units_are_grouped_only_if_they_emit_alike_where_it_counts():
    twins = [
        BIO | {"name": name, "emissions": {"NOx": [[0, 0], [2, kg]]}} for name, kg in (("a", 9), ("b", 1))
    ]
    for keys in ({"budgets": [{"of": "NOx", "max": 1}]}, {"emission_prices": {"NOx": 1}}):
        result = im.solve(im.Case(load=[2], thermal=twins, **keys))
        assert result.schedule.power.tolist() == [0, 2]
    engines = island(cheap={"count": 3, "quadratic_fuel": 0.1, "startup_fuel": 1}, budgets=oil(7))
    assert "cheap" in list(im.build(engines).thermal)


@pytest.mark.parametrize(
    ("keys", "breach"),
    [
        ({"budgets": oil(7.9)}, "budget of 'oil': budget: the use is 8, above the limit of 7.9"),
        ({"budgets": [{"of": "CO2", "max": 23000}]}, "budget of 'CO2': budget: the use is 24000"),
        ({"emission_prices": {"CO2": 0.01}}, "the part 'emissions' is 0, and should be 240"),
        ({"fuels": [OIL | {"price": [100, 101]}]}, "the part 'fuel' is 800, and should be 804"),
        ({"cheap": {"no_load_fuel": 1}}, "fuel_used in schedule.csv is 4, and should be 5"),
        ({"cheap": {"linear_fuel": 2}}, "fuel_used in schedule.csv is 4, and should be 8"),
        ({"cheap": {"quadratic_fuel": 1}}, "fuel_used in schedule.csv is 4, and should be 20"),
        ({"cheap": {"linear_fuel": 0, "fuel_curve": [[0, 0], [10, 5]]}}, "is 4, and should be 2"),
        ({"cheap": {"startup_fuel": [[0, 1], [3, 2]], "initial_hours": -3}}, "is 4, and should be 6"),
    ],
)
def test_the_verifier_catches_a_breach(keys, breach):
    found = breaches(replace(im.solve(island()), case=island(**keys)))
    assert any(breach in one for one in found), found


def test_the_verifier_counts_each_scenario_after_activation():
    case = island("load", scenarios=TWO_LOADS)
    found = breaches(replace(im.solve(case), case=case.replace(budgets=oil(7.5))))
    assert found == ["budget of 'oil', scenario 'high': budget: the use is 8, above the limit of 7.5"]


@pytest.mark.filterwarnings("ignore::isles_milp.IslesWarning")
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "raise the budget of oil from 3 to 4 t"),
        ({"window": 1}, "what is left of the budget of oil is 1 t"),
    ],
)
def test_the_explanation_names_the_budget(options, words):
    with pytest.raises(im.Infeasible, match=words):
        im.solve(
            island(cheap={"linear_fuel": 0, "fuel_curve": [[0, 0], [10, 10]]}, budgets=oil(3)), **options
        )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"cheap": {"fuel": "oyl"}}, "thermal 'cheap': fuel: no entry of fuels is called 'oyl'"),
        ({"cheap": {"fuel": None}}, "linear_fuel needs fuel"),
        ({"cheap": {"no_load_fuel": -1}}, "burn less than nothing"),
        ({"cheap": {"fuel_curve": [[0, 0], [10, 5]]}}, "fuel_curve stands in place of linear_fuel"),
        ({"cheap": {"startup_fuel": [[0, 5], [2, 1]]}}, "startup_fuel: tiers should rise"),
        ({"cheap": {"activation_down_cost": -150}}, "should sum to at least 0"),
        ({"fuels": [OIL, OIL]}, "fuels: name 'oil' is used 2 times"),
        ({"fuels": [OIL | {"price": "brent"}]}, "fuels 'oil': price: there is no column 'brent'"),
        ({"fuels": [OIL | {"price": -1}]}, "fuels 'oil': price: should not be negative"),
        ({"fuels": [OIL, {"name": "CO2"}]}, "the name of a fuel and of a pollutant"),
        ({"emission_prices": {"oil": 1}}, "emission_prices: oil: is a fuel"),
        ({"budgets": [{"of": "co2", "max": 1}]}, "budgets: of: 'co2' is neither one of the fuels"),
        ({"budgets": oil(1) * 2}, "'oil' has 2 budgets"),
        ({"budgets": oil(-1)}, "budgets entry 1: max: should be at least 0"),
    ],
)
def test_bad_input_is_named(keys, words):
    with pytest.raises(im.CaseError, match=words):
        island(**keys)


def test_a_price_that_nothing_pays_is_a_warning():
    with pytest.warns(im.IslesWarning, match="emission_prices: co2: nothing emits it"):
        im.solve(island(emission_prices={"co2": 1}))


@pytest.mark.filterwarnings("error")
def test_tables_columns_and_events(tmp_path):
    files = {
        "case.yaml": "profiles: p.csv\nload: load\nfuels: f.csv\nthermal: t.csv\nbudgets: b.csv\n"
        "events: [{asset: oil, from: 1, to: 2, price: 7}]",
        "p.csv": "load,brent\n4,1\n4,2\n4,3\n",
        "f.csv": "name,unit,price,emissions.CO2\noil,t,brent,3000\n",
        "t.csv": "name,p_max,fuel,linear_fuel,fuel_curve,linear_cost\n"
        "oil,10,oil,,0: 0 | 10: 10,0\nbio,2,,,,300\n",
        "b.csv": "of,max\nCO2,33000\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    case = im.read_case(tmp_path / "case.yaml")
    assert im.solve(case).objective == pytest.approx(4 * 1 + 3 * 7 + 4 * 3 + 300)
    assert im.solve(case.replace(budgets=[]), window=2, advance=1).objective == pytest.approx(4 * (1 + 7 + 3))


def test_a_block_takes_its_fuel_from_the_timeline_or_is_refused():
    case, model = island(), pyo.ConcreteModel()
    model.unit = im.block(case.thermal[0], case.timeline)
    model.served = pyo.Constraint(range(2), rule=lambda m, t: m.unit.power[t] == 4)
    model.cost = pyo.Objective(expr=model.unit.total_cost)
    assert im.optimise(model).objective == pytest.approx(800)
    with pytest.raises(im.CaseError, match="no entry of fuels is called 'oil'"):
        im.block(case.thermal[0], im.Timeline(2))


def test_a_baseline_refuses_fuels():
    with pytest.raises(im.UsageError, match="no place for fuels"):
        im.solve(island(), method="priority-list")


def test_the_new_names_are_free_in_a_case_without_fuels():
    model = im.build(im.Case(load=[1], thermal=[BIO]))
    for name in ("fuel", "emissions", "budgets"):
        model.add_component(name, device := im.Device())
        device.cost = pyo.Expression(model.periods, initialize=2)
    assert im.solve(model).objective == pytest.approx(306)


def test_the_example_in_the_manual_is_saved_checked_and_reported(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "fuels.md").read_text(encoding="utf-8")
    (tmp_path / "case.yaml").write_text(re.findall(r"(?s)```yaml\n(.*?)```", page)[0])
    im.solve(im.read_case(tmp_path / "case.yaml")).save(tmp_path / "out")
    saved = im.read_result(tmp_path / "out")
    assert breaches(saved) == []
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert all(words in report for words in ("Burnt per MWh", "Shadow price", "4,000"))


def test_on_actuals_the_budget_counts_what_was_burnt():
    cheap_early = [OIL | {"price": [50, 50, 100, 100] * 2}]
    case = island("load", profiles={"load": [4] * 8}, fuels=cheap_early, budgets=oil(22), lost_load_cost=3000)
    plan, same, more = (
        im.solve(case, window=4, advance=2, actuals=load and pd.DataFrame({"load": load}))
        for load in (None, [4] * 8, [6, 6] + [4] * 6)
    )
    assert same.objective == pytest.approx(plan.objective)
    assert more.summary["budgets"]["oil"]["used"] == pytest.approx(22)
    assert more.summary["lost_energy"] == 0


def test_a_budget_holds_when_each_window_is_a_stochastic_plan():
    case = island("load", scenarios=TWO_LOADS, budgets=oil(5), lost_load_cost=3000)
    ran = im.solve(case, window=2, advance=1, actuals=pd.DataFrame({"load": [3, 5]}))
    assert ran.summary["budgets"]["oil"]["used"] == pytest.approx(5)
