"""A renewable plant's block."""

from pyomo.core import Expression, Var

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.renewable.data import Renewable
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.timeline import Timeline


class RenewableBlock(AssetBlock):
    """It gives what is asked of it, as far as the weather allows.

    minimum[n] ≤ power[n] ≤ available[n]
    cost[n] = dt·(cost·power[n] + curtailment_cost·(available[n] − power[n]))
    """

    def build(self, plant: Renewable, time: Timeline) -> None:
        self.plant = plant
        least, most = time.at_nodes(plant.least), time.at_nodes(plant.available)
        self.power = Var(time.nodes, bounds=lambda _, n: (least[n], most[n]))
        used, unused = time.at_nodes(plant.cost), time.at_nodes(plant.curtailment_cost)
        if any(used) or any(unused):
            self.cost = Expression(
                time.nodes,
                rule=lambda b, n: time.dt * ((used[n] - unused[n]) * b.power[n] + unused[n] * most[n]),
            )

    def outcomes(self) -> list[AssetOutcome]:
        costs = self.plant.costs(self.read("power"), self.timeline)
        return [AssetOutcome(self.plant.name, self.kind, costs=costs, **self.series())]

    @property
    def renewable_power(self) -> Var:
        """The port that a reserve rule's `renewable_share` looks at."""
        return self.power
