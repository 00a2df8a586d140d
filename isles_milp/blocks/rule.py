"""The block of a rule, and the sums of ports that it reads."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from pyomo.core import Block, Constraint, Expression
from pyomo.core.base.block import ScalarBlock

from isles_milp.blocks.device import DeviceData
from isles_milp.blocks.lazy import Declares
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array

# What a unit more on the right side of each of these rows would cost.
Duals = Callable[[Iterable[Constraint]], Array]


class RuleBlock(ScalarBlock, Declares):
    """A component `cost`, by node, is added to the model's cost."""

    def __init__(self) -> None:
        super().__init__(concrete=True)

    def connect(self) -> None:
        """Take in the devices and the units that have been added to the model since the last call."""

    def add_to_rows(self, rows: Mapping[DeviceData, list[AssetOutcome]]) -> None:
        """Put what the rule has decided for each device into that device's solved rows."""

    def prices(self, duals: Duals) -> dict[str, Array]:
        """The rule's shadow prices, by column of the system table, as scenarios × periods."""
        return {}

    def cost_weights(self, duals: Duals) -> Array | float:
        """How many times its probability a cost counts in the objective, as scenarios × periods."""
        return 1.0

    def bus_prices(self, duals: Duals, price: Array) -> dict[str, Array]:
        return {}


def total(model: Block, port: str) -> Expression:
    """The sum of a port over all devices at each node, which the model keeps up to date."""
    if port not in model.totals:
        model.totals[port] = Expression(model.nodes, initialize=0)
        model.add_component(f"total_{port}", model.totals[port])
    return model.totals[port]


def per_hour(duals: Duals, rows: Constraint, time: Timeline) -> Array:
    """A node's dual is weighted by its probability and its length, and a price is neither."""
    weights = np.array(time.tree.probability) * time.dt
    return np.asarray((duals(rows[n] for n in time.nodes) / weights)[time.tree.paths])
