"""A user's own constraints, fixings and blocks."""

from io import StringIO

import pyomo.environ as pyo
import pytest
from infeasible_cases import island, timed, unit
from random_grids import triangle

import isles_milp as im


def message(model):
    with pytest.raises(im.Infeasible) as caught:
        im.solve(model)
    return str(caught.value)


def capped(case, most):
    model = im.build(case)
    model.cap = pyo.Constraint(model.periods, rule=lambda m, t: m.thermal["g"].power[t] <= most)
    return model


def test_a_constraint_is_named_with_its_times_and_the_amount_cures_it():
    case = timed(island([3, 8, 8, 3], unit(quadratic_cost=1)))
    said = message(capped(case, 6))
    assert "17:00 to 19:00 (periods 1 to 2): your constraint cap is missed by 2" in said
    assert "- loosen your constraint cap by 2 from 17:00 to 19:00\n- set lost_load_cost" in said
    assert im.solve(capped(case, 6 + 2)).verified


def test_two_constraints_that_clash_are_both_named_and_an_idle_one_is_not():
    model = capped(island([5, 5], unit(), unit("h", linear_cost=2)), 9)
    fuel = sum(model.thermal["g"].power.values())
    model.take_or_pay, model.fuel = pyo.Constraint(expr=fuel >= 7), pyo.Constraint(expr=fuel <= 4)
    said = message(model)
    assert "any one of these" in said and "cap" not in said
    assert "loosen your constraint take_or_pay by 3" in said and "loosen your constraint fuel by 3" in said


def test_fixings_and_bounds_are_named():
    model = im.build(island([5, 5]))
    model.thermal["g"].on[1].fix(0)
    assert "period 1: your fixed value of thermal[g].commitment.on is missed by 1" in message(model)
    model = im.build(island([5, 12], renewables=[{"name": "pv", "available": 4}]))
    model.renewables["pv"].power[1].setub(0.5)
    assert "period 1: your bound on renewables[pv].power is missed by 1.5" in message(model)


def test_the_model_is_left_as_it_was():
    def printed(model):
        model.pprint(ostream=(text := StringIO()))
        return text.getvalue()

    explained, unexplained = (capped(island([3, 8], reserve={"up": {"fixed": 1}}), 6) for _ in range(2))
    explained.thermal["g"].on[0].fix(1), unexplained.thermal["g"].on[0].fix(1)
    message(explained)
    with pytest.raises(im.Infeasible):
        im.solve(unexplained, explain=False)
    assert printed(explained) == printed(unexplained)
    explained.cap.deactivate()
    assert im.solve(explained).objective == pytest.approx(11)


def test_a_block_counts_toward_the_supply():
    def with_cable(load):
        model = im.build(island(load))
        model.cable = im.Device()
        model.cable.power = pyo.Var(model.periods, bounds=(0, 3))
        return model

    assert im.solve(with_cable([5, 12])).verified
    said = message(with_cable([5, 14]))
    assert "period 1: supply is 1 MW short" in said and "all that can run" not in said


def test_a_case_that_fails_by_itself_is_not_blamed_on_a_constraint():
    said = message(capped(island([5, 12]), 11))
    assert "period 1: supply is 2 MW short" in said and "even without your changes" in said


def test_lines_give_way_in_a_changed_model():
    model = im.build(triangle("intact"))
    model.dear_off = pyo.Constraint(expr=model.thermal["dear"].power[1] <= 0)
    said = message(model)
    assert "your constraint dear_off by 30" in said and "line a-c from 40 to 60 MW" in said


def test_a_peak_above_the_fleet_names_the_reserve_on_top_of_it():
    case = im.Case(load=[11], thermal=[{"name": "unit", "p_max": 10}], reserve={"up": {"fixed": 2}})
    with pytest.raises(im.Infeasible, match="gives 10 MW for a load of 11 MW and 2 MW of up reserve"):
        im.solve(case)


def test_a_model_with_a_curve_of_one_piece_is_explained():
    unit = im.Thermal(name="g", p_min=1, p_max=3, cost_curve=[[1, 100], [3, 500]])
    with pytest.raises(im.Infeasible, match=r"period 1: .*2(\.0+)? MW"):
        im.solve(im.build(im.Case(load=[2, 5], thermal=[unit])), time_limit=30)
