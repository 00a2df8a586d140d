"""Whatever Pyomo lets a user add to a model is honoured or refused."""

import pyomo.environ as pyo
import pytest
from by_eye import column
from pyomo.gdp import Disjunction

import isles_milp as im
from isles_milp.engine.external import installed_version

CASE = im.Case(load=[4, 4], thermal=[{"name": "g", "p_max": 9, "linear_cost": 10}])


def with_free_power():
    model = im.build(CASE)
    model.mine = im.Device()
    model.mine.power = pyo.Var(model.periods, bounds=(0, 3))
    return model, model.mine


def either_or(model):
    model.rule = Disjunction(expr=[[model.mine.power[t] == 0] for t in model.periods])
    return "gdp.bigm"


def not_both(model):
    model.runs = pyo.BooleanVar(model.periods)
    model.binary = pyo.Var(model.periods, domain=pyo.Binary)
    model.most = pyo.Constraint(model.periods, rule=lambda m, t: m.mine.power[t] <= 3 * m.binary[t])
    for t in model.periods:
        model.runs[t].associate_binary_var(model.binary[t])
    model.rule = pyo.LogicalConstraint(expr=pyo.atmost(1, model.runs))
    return "core.logical_to_linear"


@pytest.mark.parametrize("add_rule", [either_or, not_both])
def test_a_logical_rule_is_refused_until_it_is_transformed(add_rule):
    model, _ = with_free_power()
    transformation = add_rule(model)
    with pytest.raises(im.UsageError, match=transformation):
        im.solve(model)
    pyo.TransformationFactory(transformation).apply_to(model)
    assert im.solve(model).objective == pytest.approx(50)


@pytest.mark.parametrize(("square", "cost", "power"), [(2, 55, 2.5), (-1, 2, 3)])
def test_a_nonlinear_cost_counts_on_scip(need, square, cost, power):
    need("scip", installed_version("scip"))
    model, device = with_free_power()
    device.cost = pyo.Expression(model.periods, rule=lambda b, t: square * b.power[t] ** 2)
    result = im.solve(model, solver="scip", gap=1e-6)
    assert (result.status, result.objective) == ("optimal", pytest.approx(cost, rel=1e-5))
    assert list(result.schedule.query("asset == 'mine'").power) == pytest.approx([power, power], abs=0.01)


def test_a_reference_adds_no_variable():
    model, device = with_free_power()
    columns = im.solve(model).summary["search"]["columns"]
    device.energy = pyo.Reference(device.power)
    result = im.solve(model)
    assert result.summary["search"]["columns"] == columns
    assert column(result.schedule, "energy", "mine") == [3, 3]


@pytest.mark.parametrize("port", ["cost", "reserve_up", "on", "energy"])
def test_a_port_that_is_no_series_is_refused(port):
    model, device = with_free_power()
    device.add_component(port, pyo.Constraint(model.periods, rule=lambda b, t: b.power[t] <= 2))
    with pytest.raises(im.UsageError, match="give this Constraint another name"):
        im.solve(model)
    device.del_component(port)
    setattr(device, port, 4.0)
    with pytest.raises(im.UsageError, match="an entry for each"):
        im.solve(model)


@pytest.mark.parametrize("name", ["costs", "Cost", "reserveup"])
def test_a_misspelt_port_gets_a_warning(name):
    model, device = with_free_power()
    device.add_component(name, pyo.Expression(model.periods, rule=lambda b, t: b.power[t]))
    with pytest.warns(im.IslesWarning, match=f"mine.{name} is no port"):
        im.solve(model)


def test_another_case_on_a_built_model_is_refused():
    model = im.build(CASE)
    model.case = CASE.replace(dump_cost=0)
    with pytest.raises(im.UsageError, match="build"):
        im.solve(model)


@pytest.mark.parametrize("kind", ["", None, 3])
def test_a_kind_that_is_no_word_is_refused(kind):
    with pytest.raises(im.UsageError, match="kind"):
        im.Device(kind=kind)


def test_progress_that_is_no_function_is_refused():
    with pytest.raises(im.UsageError, match="progress should be a function"):
        im.solve(CASE, progress=True)
