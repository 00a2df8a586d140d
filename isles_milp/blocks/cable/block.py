"""A cable's block."""

from collections.abc import Iterator

import numpy as np
from pyomo.core import ConstraintList, Expression, Param, Var

from isles_milp.blocks.asset import AssetBlock, Trip
from isles_milp.blocks.cable.data import Cable
from isles_milp.blocks.lazy import OneWay
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import rating_in
from isles_milp.system.timeline import Timeline


class CableBlock(AssetBlock):
    """Imports and exports are planned, and never both above zero.

    power[t] = imports[t] − exports[t],   imports[t] ≤ import_max[t],   exports[t] ≤ export_max[t]
    cost[t]  = dt·(import_price[t]/(1 − loss)·imports[t] − export_price[t]·(1 − loss)·exports[t])
    """

    def build(self, cable: Cable, time: Timeline) -> None:
        self.cable, periods = cable, time.periods
        most_in, most_out = (time.by_period(most).tolist() for most in (cable.import_max, cable.export_max))
        paid, earned = ((time.dt * price).tolist() for price in cable.prices_at_island(time))
        self.imports = Var(periods, bounds=lambda _, t: (0, most_in[t]))
        self.exports = Var(periods, bounds=lambda _, t: (0, most_out[t]))
        self.power = Expression(periods, rule=lambda b, t: b.imports[t] - b.exports[t])
        self.cost = Expression(periods, rule=lambda b, t: paid[t] * b.imports[t] - earned[t] * b.exports[t])
        self.nothing = Param(periods, initialize=0)
        if not (any(most_in) and any(most_out)):
            return
        self.one_way = OneWay(self.imports, max(most_in), self.exports, max(most_out))
        # Where going both ways would pay, these rows make the search keep the binary from the start.
        self.tempted = ConstraintList()
        for t in (t for t in periods if earned[t] > paid[t] and most_in[t] and most_out[t]):
            self.tempted.add(self.imports[t] <= most_in[t] * self.one_way.is_forward[t])
            self.tempted.add(self.exports[t] <= most_out[t] * (1 - self.one_way.is_forward[t]))

    def trips(self) -> Iterator[Trip]:
        """A cable that trips loses its import, and takes no inertia or reserve with it."""
        rating = rating_in(self.cable, self.timeline)
        yield Trip(self.cable.name, 1, rating, 0.0, self.nothing, self.imports, self.nothing)

    def outcomes(self) -> list[AssetOutcome]:
        power, time = self.read("power"), self.timeline
        paid, earned = self.cable.prices_at_island(time)
        costs = {
            "cable_import": time.dt * paid * np.maximum(power, 0),
            "cable_export": time.dt * earned * np.minimum(power, 0),
        }
        return [AssetOutcome(self.cable.name, self.kind, power, costs=costs)]
