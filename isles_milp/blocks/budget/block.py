"""Budgets, as one row for each path through the scenario tree."""

import numpy as np
from pyomo.core import Block, Expression, Var, quicksum

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.budget.data import Budgets, Remainder, price_key
from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import Relation
from isles_milp.blocks.rule import Duals, RuleBlock
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


def add_budgets(model: Block, rule: Budgets, time: Timeline, load: Array) -> None:
    model.budgets = BudgetBlock()
    model.budgets.build(rule, time)


class BudgetBlock(RuleBlock):
    """Σ_{n on the path to a leaf} uses[resource, n] ≤ max

    In a window the right side is share + borrowed, with 0 ≤ borrowed ≤ max − share at a penalty. That
    steers the window, and is no cost of the schedule.
    """

    def build(self, rule: Budgets, time: Timeline) -> None:
        self.budgets, self._timeline = {budget.of: budget for budget in rule.budgets}, time
        assets = blocks_of(self.model(), AssetBlock)
        ports = {
            name: [use for asset in assets if (use := asset.use_at_nodes(name))] for name in self.budgets
        }
        names = [name for name in self.budgets if ports[name]]
        paths = {path[-1]: path for path in time.tree.paths.tolist()}
        paced = {
            name: budget
            for name in names
            if isinstance(budget := self.budgets[name], Remainder) and budget.share < budget.max
        }
        self.uses = Expression(names, time.nodes, rule=lambda _, name, n: quicksum(u[n] for u in ports[name]))
        if paced:
            self.borrowed = Var(list(paced), bounds=lambda _, name: (0, paced[name].max - paced[name].share))
            penalty = sum(budget.penalty * self.borrowed[name] for name, budget in paced.items())
            self.cost = Expression(time.nodes, rule=lambda _, n: 0 if time.tree.period[n] else penalty)

        @self.Constraint(names, list(paths))
        def limit(b: Block, name: str, leaf: int) -> Relation:
            used = quicksum(b.uses[name, n] for n in paths[leaf])
            if name in paced:
                return used - b.borrowed[name] <= paced[name].share
            return used <= b.budgets[name].max

    def prices(self, duals: Duals) -> dict[str, Array]:
        """Each budget's shadow price: the sum of its rows' duals over the scenarios."""
        prices = {}
        for name, budget in self.budgets.items():
            rows = [row for (of, _), row in self.limit.items() if of == name and row.active]
            saving = -float(duals(rows).sum()) if rows else 0.0
            prices[price_key(budget)] = np.full(self._timeline.tree.paths.shape, max(saving, 0.0) + 0.0)
        return prices
