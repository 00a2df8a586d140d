"""Budgets, as summed rules."""

from pyomo.core import Block, Expression

from isles_milp.blocks.budget.data import Budgets
from isles_milp.blocks.grid_code.block import TextBlock
from isles_milp.blocks.grid_code.text import Quantity
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


def add_budgets(model: Block, rule: Budgets, time: Timeline, load: Array) -> None:
    model.budgets = block = TextBlock()
    block.build(rule, time, load)
    block.uses = Expression(
        list(rule.by_label),
        time.nodes,
        rule=lambda b, name, n: time.dt * b.quantity(Quantity("use", (name,)))[n],
    )
