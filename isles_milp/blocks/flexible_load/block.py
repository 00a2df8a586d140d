"""A flexible load's block."""

from pyomo.core import Binary, Block, Constraint, Expression, Integers, Var, quicksum

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.flexible_load.data import FlexibleLoad, Stretch
from isles_milp.blocks.lazy import Relation
from isles_milp.system.timeline import Timeline


class FlexibleLoadBlock(AssetBlock):
    """The draw is decided at the nodes, and is up reserve if the load provides any.

        power[n] = −draw[n],   p_min·runs[n] ≤ draw[n] ≤ p_max·available·runs[n]
        Σ dt·draw[n] = owed   along each path through each stretch

    A last stretch that outlasts the horizon may leave what a whole number of its later periods can take:

        p_min·dt·later_runs[leaf] ≤ later[leaf] ≤ p_max·dt·later_runs[leaf]
    """

    def build(self, load: FlexibleLoad, time: Timeline) -> None:
        nodes, available = time.nodes, time.at_nodes(load.available)
        self.load, self.stretches = load, load.stretches(time)
        self.draw = Var(nodes, bounds=lambda _, n: (0, load.p_max * available[n]))
        self.power = Expression(nodes, rule=lambda b, n: -b.draw[n])
        if load.provides_reserve:
            self.reserve_up = Expression(nodes, rule=lambda b, n: b.draw[n])
        if load.p_min:
            self.runs = Var(nodes, domain=Binary)
            self.least = Constraint(nodes, rule=lambda b, n: b.draw[n] >= load.p_min * b.runs[n])
            self.most = Constraint(nodes, rule=lambda b, n: b.draw[n] <= load.p_max * b.runs[n])
        if self.stretches[-1].later:
            self._add_later(self.stretches[-1])
        paths = {
            (k, path[-1]): path
            for k, stretch in enumerate(self.stretches)
            for path in time.tree.paths[:, stretch.periods].tolist()
        }

        @self.Constraint(list(paths))
        def owed(b: Block, k: int, last: int) -> Relation:
            drawn, stretch = quicksum(time.dt * b.draw[n] for n in paths[k, last]), b.stretches[k]
            return drawn + (b.later[last] if stretch.later else 0) == stretch.owed

    def _add_later(self, stretch: Stretch) -> None:
        leaves = self.timeline.tree.leaves
        self.later = Var(leaves, bounds=(0, stretch.later_most))
        if self.load.p_min:
            least, most = (power * self.timeline.dt for power in (self.load.p_min, self.load.p_max))
            self.later_runs = Var(leaves, domain=Integers, bounds=(0, stretch.later))
            self.later_least = Constraint(leaves, rule=lambda b, n: b.later[n] >= least * b.later_runs[n])
            self.later_most = Constraint(leaves, rule=lambda b, n: b.later[n] <= most * b.later_runs[n])
