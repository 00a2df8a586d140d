"""The coefficients of a Pyomo expression.

Nearly all rows are plain sums of numbers times variables, which a short recursion reads in half the time that
Pyomo's general visitor takes. Whatever else turns up is left to that visitor.
"""

from typing import Any, NamedTuple

from pyomo.core import SortComponents
from pyomo.core.base.expression import ExpressionData, ScalarExpression
from pyomo.core.base.var import ScalarVar, VarData
from pyomo.core.expr import (
    LinearExpression,
    MonomialTermExpression,
    NegationExpression,
    ProductExpression,
    SumExpression,
)
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import VarRecorder

from isles_milp.blocks.lazy import Linear

_NUMBERS = {int, float}
_VARIABLES = {VarData, ScalarVar}


class Terms(NamedTuple):
    linear: dict[int, float]  # by the variable's id
    constant: float
    nonlinear: object = None  # the rest, if there is any


class _NotPlainError(Exception):
    pass


class TermReader:
    """One for each model, since the visitor remembers which variables are fixed."""

    def __init__(self) -> None:
        self._visitor = LinearRepnVisitor({}, var_recorder=VarRecorder({}, SortComponents.UNSORTED))

    def read(self, expression: Linear) -> Terms:
        linear: dict[int, float] = {}
        try:
            constant = _gather((expression,), 1.0, linear)
        except (_NotPlainError, RecursionError):
            return self.visit(expression)
        if 0 in linear.values():
            linear = {key: coefficient for key, coefficient in linear.items() if coefficient}
        return Terms(linear, constant)

    def visit(self, expression: Linear) -> Terms:
        found = self._visitor.walk_expression(expression)
        return Terms(found.linear, found.constant, found.nonlinear)


def _gather(terms: Any, factor: float, linear: dict[int, float]) -> float:
    """Add `factor` times the terms to `linear`, and return their constant."""
    constant = 0.0
    for term in terms:
        kind, scale = type(term), factor
        if kind is MonomialTermExpression or kind is ProductExpression:
            number, term = term.args
            if type(number) not in _NUMBERS:
                number, term = term, number
            if type(number) not in _NUMBERS:
                raise _NotPlainError
            kind, scale = type(term), factor * number
        if kind in _VARIABLES and not term.fixed:
            linear[id(term)] = linear.get(id(term), 0.0) + scale
        elif kind in _NUMBERS:
            constant += scale * term
        elif kind in (LinearExpression, SumExpression, ExpressionData, ScalarExpression):
            constant += _gather(term.args, scale, linear)
        elif kind is NegationExpression:
            constant += _gather(term.args, -scale, linear)
        elif kind is MonomialTermExpression or kind is ProductExpression:
            constant += _gather((term,), scale, linear)
        else:
            raise _NotPlainError
    return constant
