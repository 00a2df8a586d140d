"""A Pyomo model as arrays, kept in step as constraints are added to it.

Pyomo's own ways into HiGHS take three times as long, or import SciPy, which costs more than a small solve.
"""

from collections import defaultdict
from collections.abc import Iterable
from math import inf

import numpy as np
from numpy.typing import NDArray
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, Constraint, Objective, SOSConstraint, Var, value
from pyomo.core.base.component import ComponentData
from pyomo.core.expr import identify_variables

from isles_milp.blocks.lazy import Linear, Room
from isles_milp.engine.linear_terms import TermReader, Terms
from isles_milp.errors import UsageError
from isles_milp.system.values import Array

Indices = NDArray[np.signedinteger]
Mask = NDArray[np.bool_]


class Matrix:
    """Minimise cost·x + offset with row_lower ≤ A·x ≤ row_upper and lower ≤ x ≤ upper. A is held by rows."""

    def __init__(self, model: Block, rooms: Iterable[Room] = ()) -> None:
        self.variables: list[Var] = []
        self.constraints: list[Constraint] = []
        self.nonlinear: list[str] = []  # what the arrays cannot state, and leave out
        self.lower, self.upper, self.cost, self.row_lower, self.row_upper, self.entries = np.empty((6, 0))
        self.integer = np.empty(0, dtype=bool)
        self.row_starts: Indices = np.zeros(1, dtype=np.int32)
        self.entry_columns: Indices = np.empty(0, dtype=np.int32)
        self._column_of: dict[int, int] = {}
        self._row_of: dict[int, int] = {}
        self._in_curves: set[int] = set()  # the variables of whatever is not linear
        self._reader = TermReader()
        self._rooms = {
            id(variable): (room.home, self._reader.read(size))
            for room in rooms
            for variable, size in zip(room.variables, room.room, strict=True)
        }
        self.take_in([model])
        self.nonlinear += [rule.name for rule in model.component_objects(SOSConstraint, active=True)]
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) != 1:
            raise UsageError(f"the model should have one active objective, not {len(objectives)}")
        sign = 1 if objectives[0].is_minimizing() else -1
        objective = self._reader.read(sign * objectives[0].expr)
        self._curved_cost = objective.nonlinear
        if objective.nonlinear is not None:
            self.nonlinear.append("the cost")
            self._in_curves.update(map(id, identify_variables(objective.nonlinear)))
        self.cost[self._columns_by_id(objective.linear)] = list(objective.linear.values())
        self.offset = float(objective.constant)
        if not np.isfinite(self.cost).all() or not np.isfinite(self.offset):
            raise UsageError("the cost holds a number that is not finite")

    def take_in(self, blocks: Iterable[Block]) -> None:
        """Add the variables and active constraints of these blocks that are new since the last call."""
        blocks = list(blocks)
        with PauseGC():
            self._add_columns([v for v in _members(blocks, Var) if id(v) not in self._column_of])
            rules = _members(blocks, Constraint)
            self._add_rows([rule for rule in rules if rule.active and id(rule) not in self._row_of])

    def columns(self, variables: Iterable[Var]) -> Indices:
        return self._columns_by_id(map(id, variables))

    def rows(self, constraints: Iterable[Constraint]) -> Indices:
        """−1 stands for a constraint that is not active."""
        return np.array([self._row_of.get(id(rule), -1) for rule in constraints], dtype=np.int32)

    def coefficients(self, expression: Linear) -> Array:
        """A linear expression's coefficient on each column."""
        linear, row = self._reader.read(expression).linear, np.zeros(len(self.cost))
        row[self._columns_by_id(linear)] = list(linear.values())
        return row

    def terms(self, expression: Linear) -> tuple[dict[int, float], float]:
        """A linear expression's coefficients by column, and its constant."""
        terms = self._reader.read(expression)
        return {self._column_of[key]: factor for key, factor in terms.linear.items()}, terms.constant

    def rows_with(self, columns: Indices) -> Indices:
        return np.unique(self.entry_rows()[np.isin(self.entry_columns, columns)])

    def in_curves(self, columns: Indices) -> Mask:
        return np.array([id(self.variables[k]) in self._in_curves for k in columns], dtype=bool)

    def eases_rows(self, columns: Indices, *homes: Block) -> tuple[Mask, Mask]:
        """For each column: whether some row outside `homes` is eased by lowering it, and by raising it."""
        at = np.flatnonzero(np.isin(self.entry_columns, columns))
        rows = np.searchsorted(self.row_starts, at, side="right") - 1
        outside = ~np.isin(rows, self.rows(_members(list(homes), Constraint)))
        at, rows = at[outside], rows[outside]
        has_most, has_least, rises = (
            self.row_upper[rows] < inf,
            self.row_lower[rows] > -inf,
            self.entries[at] > 0,
        )
        lowered, raised = (
            np.isin(columns, self.entry_columns[at[eased]]) | self.in_curves(columns)
            for eased in (np.where(rises, has_most, has_least), np.where(rises, has_least, has_most))
        )
        return lowered, raised

    def objective(self, values: Array) -> float:
        linear = float(self.cost[: len(values)] @ values) + self.offset
        if self._curved_cost is None:
            return linear
        for variable in identify_variables(self._curved_cost):
            variable.set_value(float(values[self.columns([variable])[0]]), skip_validation=True)
        return linear + value(self._curved_cost)

    def admits(self, values: Array, tolerance: float = 1e-3, rows: Indices | slice = slice(None)) -> bool:
        return bool(self.obeyed(values, tolerance)[rows].all())

    def obeyed(self, values: Array, tolerance: float) -> Mask:
        """Which rows a point obeys, each to within this share of the size of its terms."""
        terms = self.entries * np.pad(values, (0, len(self.cost) - len(values)))[self.entry_columns]
        sums, sizes = (np.bincount(self.entry_rows(), x, len(self.row_lower)) for x in (terms, np.abs(terms)))
        slack = tolerance * (1 + sizes)
        return np.asarray((sums >= self.row_lower - slack) & (sums <= self.row_upper + slack))

    def may_be_unbounded(self) -> bool:
        is_open = np.where(self.cost > 0, self.lower == -inf, self.upper == inf) & (self.cost != 0)
        return bool(self.nonlinear or is_open.any())

    def breaks_a_constant_row(self) -> bool:
        """Solvers differ on what they do with bounds that cross, or a row with no variable."""
        constant = np.diff(self.row_starts) == 0
        broken = (self.row_lower > 1e-9) | (self.row_upper < -1e-9)
        return bool((constant & broken).any() or (self.lower > self.upper).any())

    def load(self, values: Array) -> None:
        """Put a solution into the model's variables."""
        for variable, number in zip(self.variables, values.tolist(), strict=False):
            variable.set_value(number, skip_validation=True)

    def loaded(self) -> Array:
        """The model's present values. A variable that no solver has seen takes the one nearest zero."""
        values = np.array([variable.value for variable in self.variables], dtype=float)
        return np.where(np.isnan(values), np.clip(0, self.lower, self.upper), values)

    def entry_rows(self) -> Indices:
        return np.repeat(np.arange(len(self.row_lower), dtype=np.int32), np.diff(self.row_starts))

    def _columns_by_id(self, ids: Iterable[int]) -> Indices:
        try:
            return np.array([self._column_of[key] for key in ids], dtype=np.int32)
        except KeyError:
            raise UsageError(
                "a constraint or cost uses a variable of another model, or of a block that is not active"
            ) from None

    def _add_columns(self, variables: list[Var]) -> None:
        self._column_of.update((id(v), k) for k, v in enumerate(variables, start=len(self.variables)))
        self.variables += variables
        lower, upper = np.array([_bounds(v) for v in variables], dtype=float).reshape(-1, 2).T
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.integer = np.append(self.integer, np.array([v.is_integer() for v in variables], dtype=bool))
        self.nonlinear += [v.name for v in variables if not (v.is_continuous() or v.is_integer())]
        self.cost = np.append(self.cost, np.zeros(len(variables)))

    def _with_rooms(self, terms: Terms, block: Block) -> Terms:
        linear, constant = defaultdict[int, float](float), terms.constant
        for key, factor in terms.linear.items():
            home, room = self._rooms.get(key, (block, terms))
            if home is block:
                linear[key] += factor
                continue
            constant += factor * room.constant
            for inner, share in room.linear.items():
                linear[inner] += factor * share
        return Terms({key: factor for key, factor in linear.items() if factor}, constant)

    def _add_rows(self, constraints: list[Constraint]) -> None:
        ids: list[int] = []
        entries: list[float] = []
        ends, lower, upper = [], [], []
        for constraint in constraints:
            least, body, most = constraint.to_bounded_expression(True)
            terms = self._reader.read(body)
            if terms.nonlinear is not None:
                self.nonlinear.append(constraint.name)
                self._in_curves.update(map(id, identify_variables(body)))
                continue
            if self._rooms and not self._rooms.keys().isdisjoint(terms.linear):
                terms = self._with_rooms(terms, constraint.parent_block())
            self._row_of[id(constraint)] = len(self._row_of)
            self.constraints.append(constraint)
            ids += terms.linear
            entries += terms.linear.values()
            ends.append(len(ids))
            lower.append(-inf if least is None else least - terms.constant)
            upper.append(inf if most is None else most - terms.constant)
        self.row_starts = np.append(self.row_starts, self.row_starts[-1] + np.array(ends, dtype=np.int32))
        self.entry_columns = np.append(self.entry_columns, self._columns_by_id(ids))
        try:
            self.entries = np.append(self.entries, np.array(entries, dtype=float))
            self.row_lower = np.append(self.row_lower, np.array(lower, dtype=float))
            self.row_upper = np.append(self.row_upper, np.array(upper, dtype=float))
            finite = bool(np.isfinite(self.entries).all() and (self.row_lower < inf).all())
        except (TypeError, ValueError):
            finite = False
        if not finite or np.isnan(self.row_upper).any():
            raise UsageError("a constraint holds a number that is not finite, or a parameter with no value")


def _members(blocks: list[Block], kind: type) -> list[ComponentData]:
    components = (c for block in blocks for c in block.component_objects(kind, active=True))
    # A Reference lists its members a second time.
    return list({id(member): member for component in components for member in component.values()}.values())


def _bounds(variable: Var) -> tuple[float, float]:
    least, most = variable.bounds
    least, most = -inf if least is None else least, inf if most is None else most
    if not variable.fixed:
        return least, most
    if variable.value is None:
        raise UsageError(f"{variable.name} is fixed, but has no value")
    # Bounds that cross make the model infeasible, as a value outside them should.
    return max(least, variable.value), min(most, variable.value)
