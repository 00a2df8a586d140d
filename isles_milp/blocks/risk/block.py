"""Conditional value at risk, after Rockafellar and Uryasev (2000)."""

from collections.abc import Iterator

import numpy as np
from pyomo.core import Block, Expression, NonNegativeReals, Var, quicksum

from isles_milp.blocks.lazy import Relation, SecondCost
from isles_milp.blocks.risk.data import Risk
from isles_milp.blocks.rule import Duals, RuleBlock
from isles_milp.system.timeline import Timeline
from isles_milp.system.tree import ScenarioTree
from isles_milp.system.values import Array


class RiskBlock(RuleBlock):
    def second_costs(self) -> Iterator[SecondCost]:
        """CVaR alone is blind to the scenarios outside its tail, which could shed load for no reason."""
        yield SecondCost(self.model().expected_cost, breaks_ties=self.weight == 1)

    def cost_weights(self, duals: Duals) -> Array:
        """A node counts by its probability, and by the duals of the tail's scenarios that pass through it."""
        tree = self.model().case.tree
        in_tail = np.abs(duals(self.tail.values())).repeat(tree.paths.shape[1])
        at_nodes = np.bincount(tree.paths.ravel(), in_tail, len(tree)) / tree.probability
        return np.asarray((1 - self.weight + at_nodes)[tree.paths])


def add_risk(model: Block, risk: Risk, time: Timeline, load: Array) -> None:
    """The cost at the nodes becomes (1 − weight)·its expectation + weight·its CVaR."""
    expected = quicksum(p * model.node_cost[n] for n, p in enumerate(time.tree.probability))
    model.expected_cost = Expression(expr=model.plan_cost + expected)
    model.risk = _cvar_block(time.tree, model.node_cost, risk.level)
    model.risk.weight = risk.weight
    model.total_cost.set_value(model.plan_cost + (1 - risk.weight) * expected + risk.weight * model.risk.cvar)


def _cvar_block(tree: ScenarioTree, node_cost: Expression, level: float) -> RiskBlock:
    """cvar = threshold + Σ_s probability[s]·excess[s] / (1 − level)
    excess[s] ≥ Σ_{n on the path of s} node_cost[n] − threshold

    The plan's cost is the same in every scenario, so it stays outside.
    """
    paths, probabilities = tree.paths.tolist(), tree.scenario_probability.tolist()
    block = RiskBlock()
    block.threshold = Var()
    block.excess = Var(range(len(paths)), domain=NonNegativeReals)

    @block.Constraint(range(len(paths)))
    def tail(b: Block, s: int) -> Relation:
        return b.excess[s] >= sum(node_cost[n] for n in paths[s]) - b.threshold

    tail_cost = sum(
        probability / (1 - level) * block.excess[s] for s, probability in enumerate(probabilities)
    )
    block.cvar = Expression(expr=block.threshold + tail_cost)
    return block
