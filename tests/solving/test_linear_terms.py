import pyomo.environ as pyo
import pytest
from random_cases import random_case, seeds
from random_families import FAMILIES

import isles_milp as im
from isles_milp.engine.linear_terms import TermReader


def assert_agrees_with_pyomo(expression):
    quick, general = TermReader().read(expression), TermReader().visit(expression)
    assert str(quick.nonlinear) == str(general.nonlinear)
    for key in {*quick.linear, *general.linear}:
        assert quick.linear.get(key, 0) == pytest.approx(general.linear.get(key, 0))
    assert quick.constant == pytest.approx(general.constant)


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("family", FAMILIES)
def test_every_row_of_a_random_model(family, seed):
    model = im.build(random_case(seed, family))
    for row in model.component_data_objects(pyo.Constraint):
        assert_agrees_with_pyomo(row.body)
    assert_agrees_with_pyomo(model.total_cost)


def test_what_a_user_may_write():
    m = pyo.ConcreteModel()
    m.x, m.y, m.held = pyo.Var(), pyo.Var(), pyo.Var()
    m.held.fix(3)
    m.p = pyo.Param(initialize=5, mutable=True)
    m.named = pyo.Expression(expr=m.x + 2)
    for expression in (
        m.x - m.x + m.y,
        -(m.named * 2 - 3 * (4 * (m.named + m.y))),
        m.held * m.x + m.held,
        m.p * m.x + m.p,
        m.named / 4,
        m.x * m.y + m.x,
        m.named**2,
        7,
    ):
        assert_agrees_with_pyomo(expression)
    assert TermReader().read(2 * (m.named - m.y)) == ({id(m.x): 2, id(m.y): -2}, 4, None)
