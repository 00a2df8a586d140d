"""A renewable plant's block."""

from pyomo.core import Constraint, Expression, Var

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.renewable.data import Renewable
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.size import smallest
from isles_milp.system.timeline import Timeline


class RenewableBlock(AssetBlock):
    """A renewable plant, whose output is chosen up to what is available.

    size·minimum[n] ≤ power[n] ≤ size·available[n]
    cost[n] = dt·(cost·power[n] + curtailment_cost·(size·available[n] − power[n]))
    """

    def build(self, plant: Renewable, time: Timeline) -> None:
        self.plant = plant
        least, most = map(time.tree.at_nodes, (plant.least_in(time), plant.most_in(time)))
        size, low, high = self.scaled("size", plant.size), smallest(plant.size), float(plant.size)
        self.power = Var(time.nodes, bounds=lambda _, n: (low * least[n], high * most[n]))
        if self.is_open("size"):
            self.at_most = Constraint(time.nodes, rule=lambda b, n: b.power[n] <= most[n] * size)
            bound = [n for n in time.nodes if least[n]]
            self.at_least = Constraint(bound, rule=lambda b, n: b.power[n] >= least[n] * size)
        used, unused = time.at_nodes(plant.cost), time.at_nodes(plant.curtailment_cost)
        if any(used) or any(unused):
            self.cost = Expression(
                time.nodes,
                rule=lambda b, n: time.dt * ((used[n] - unused[n]) * b.power[n] + unused[n] * most[n] * size),
            )

    def outcomes(self) -> list[AssetOutcome]:
        costs = self.plant.at_sizes(self.chosen_sizes()).costs(self.read("power"), self.timeline)
        return [AssetOutcome(self.plant.name, self.kind, costs=costs, **self.series())]

    @property
    def renewable_power(self) -> Var:
        """The port that a reserve rule's `renewable_share` looks at."""
        return self.power
