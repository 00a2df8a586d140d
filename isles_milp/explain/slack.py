"""Rules of a model that are allowed to give way, and what it means when they do."""

from collections.abc import Sequence

import numpy as np
from pyomo.core import Block, Constraint, ConstraintList, NonNegativeReals, Var, quicksum

from isles_milp.blocks.lazy import Linear
from isles_milp.explain.explanation import Finding, Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.words import NOISE
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.system.values import Array

Diagnosis = tuple[list[Finding], list[Remedy]]


class Slack:
    """Slack variables on one kind of rule. `loosen` adds them to a model, and `read` words their values."""

    cause: str
    # Where several kinds must give way at once, the lighter go first.
    weight = 1.0
    # It leaves the remedy to the key changes, so it never gives way together with others.
    only_locates = False
    only_on_actuals = False  # it has no part in explaining a case

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        """Returns how far the rule is broken, as an expression to minimise."""
        raise NotImplementedError

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        raise NotImplementedError

    def _open(self, model: Block, count: int) -> None:
        """Add a block to the model, with so many slack variables as `amount`."""
        self.model, self.block = model, Block(concrete=True)
        model.add_component(f"slack_{id(self)}", self.block)
        self.block.amount = Var(range(count), domain=NonNegativeReals, initialize=0)
        self.block.rows = ConstraintList()

    def _widen(self, row: Constraint, amount: Linear) -> None:
        """Let a constraint miss either of its bounds by this much."""
        if not row.active:
            return
        least, body, most = row.to_bounded_expression(True)
        row.deactivate()
        if least is not None:
            self.block.rows.add(body + amount >= least)
        if most is not None:
            self.block.rows.add(body - amount <= most)

    def _total(self, weights: Sequence[float] | None = None) -> Linear:
        amounts = list(self.block.amount.values())
        weights = [1.0] * len(amounts) if weights is None else weights
        return quicksum(weight * amount for weight, amount in zip(weights, amounts, strict=True))

    def _amounts(self) -> Array:
        amounts = np.array([amount.value or 0.0 for amount in self.block.amount.values()])
        return np.where(amounts > NOISE, amounts, 0.0)
