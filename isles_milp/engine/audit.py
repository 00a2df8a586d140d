"""The last word on a changed model: Pyomo itself evaluates all of it at the final values."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from pyomo.core import Block, Constraint, SOSConstraint, Var, value
from pyomo.repn import generate_standard_repn

from isles_milp.blocks.square import Square

# As a share of the size of a row's terms. Solvers allow a row 1e-6, and CBC reports eight digits.
TOLERANCE = 2e-6
WHOLE = 1e-4  # the most that a solver lets an integer stray
MOST_LISTED = 50


def audit(model: Block) -> list[str]:
    """Each active constraint, bound and domain that the variables' values break, by name."""
    found = (breach for check in (_rows, _variables, _ordered_sets) for breach in check(model))
    return list(islice(found, MOST_LISTED))


def _rows(model: Block) -> Iterator[str]:
    for row in model.component_data_objects(Constraint, active=True):
        least, body, most = row.to_bounded_expression(True)
        level = value(body)
        excess = max(0 if least is None else least - level, 0 if most is None else level - most)
        if not excess <= TOLERANCE and not excess <= TOLERANCE * (1 + _size(body)):
            yield f"model: constraint {row.name}: is missed by {excess:.6g}"


def _size(body: object) -> float:
    terms = generate_standard_repn(body, quadratic=False)
    linear = zip(terms.linear_coefs, terms.linear_vars, strict=True)
    curved = 0 if terms.nonlinear_expr is None else value(terms.nonlinear_expr)
    return float(sum(abs(factor * value(variable)) for factor, variable in linear) + abs(curved))


def _variables(model: Block) -> Iterator[str]:
    for variable in model.component_data_objects(Var, active=True):
        (least, most), level = variable.bounds, variable.value
        if level is None or isinstance(variable.parent_block(), Square):  # the search's own, and set aside
            continue
        slack = TOLERANCE * (1 + abs(level))
        if (least is not None and level < least - slack) or (most is not None and level > most + slack):
            yield f"model: variable {variable.name}: is {level:.10g}, outside its bounds {least} and {most}"
        elif variable.is_integer() and abs(level - round(level)) > WHOLE:
            yield f"model: variable {variable.name}: is {level:.10g}, and should be a whole number"


def _ordered_sets(model: Block) -> Iterator[str]:
    for rule in model.component_data_objects(SOSConstraint, active=True):
        members = sorted(rule.get_items(), key=lambda member: member[1])
        used = np.flatnonzero([abs(value(variable)) > WHOLE for variable, _ in members])
        if len(used) and used[-1] - used[0] >= rule.level:
            yield f"model: constraint {rule.name}: has more members in use than it allows"
