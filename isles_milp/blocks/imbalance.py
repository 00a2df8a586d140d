"""Load that is not served, and output that is burnt."""

from pyomo.core import Expression, NonNegativeReals, Var

from isles_milp.blocks.device import Device, timeline_of
from isles_milp.results.outcome import AssetOutcome


class Imbalance(Device):
    """A priced slack in the balance: lost load (sign 1, up to the load) or the dump load (sign −1).

        power[n] = sign·amount[n],   cost[n] = price·dt·amount[n]

    It has no bus: in a network it is spread as the load is.
    """

    def build(self, sign: int, price: float, most: list[float] | None = None) -> None:
        time = timeline_of(self)
        bounds = None if most is None else lambda _, n: (0, most[n])
        self.amount = Var(time.nodes, domain=NonNegativeReals, bounds=bounds)
        self.power = Expression(time.nodes, rule=lambda b, n: sign * b.amount[n])
        self.cost = Expression(time.nodes, rule=lambda b, n: price * time.dt * b.amount[n])

    def outcomes(self) -> list[AssetOutcome]:
        """No rows, since lost load and dump are columns of the system table."""
        return []
