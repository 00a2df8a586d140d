"""A renewable plant's block."""

from pyomo.core import Var

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.renewable.data import Renewable
from isles_milp.system.timeline import Timeline


class RenewableBlock(AssetBlock):
    """minimum[n] ≤ power[n] ≤ available[n], free of cost."""

    def build(self, plant: Renewable, time: Timeline) -> None:
        self.plant = plant
        least, most = time.at_nodes(plant.least), time.at_nodes(plant.available)
        self.power = Var(time.nodes, bounds=lambda _, n: (least[n], most[n]))

    @property
    def renewable_power(self) -> Var:
        """The port that a reserve rule's `renewable_share` looks at."""
        return self.power
