"""A schedule as plain arrays: what a block, a heuristic or a rolling horizon hands over to be tabled.

An array with one value a period is planned, and holds in every scenario. An array of scenarios × periods is
decided at the nodes. None means that the quantity does not apply.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from isles_milp.system.values import Array


@dataclass(frozen=True)
class AssetOutcome:
    name: str
    kind: str  # a registered kind's name, or that which a user's block gives itself
    power: Array  # into the grid, before activation
    on: Array | None = None
    mode: NDArray[np.str_] | None = None  # one of its kind's modes
    reserve_up: Array | None = None
    reserve_down: Array | None = None
    energy: Array | None = None  # at the period's end
    activation_up: Array | None = None
    activation_down: Array | None = None
    activated_energy: Array | None = None  # where activation moves a planned level
    costs: dict[str, Array] = field(default_factory=dict)  # by part; per period, not per hour
    bus: str | None = None  # of a user's block; the case knows those of its own assets
    products: dict[str, Array] = field(default_factory=dict)  # the MW held of each reserve product, by column

    @property
    def activated_power(self) -> Array:
        if self.activation_up is None or self.activation_down is None:
            return self.power
        return self.power + self.activation_up - self.activation_down

    @property
    def level(self) -> Array | None:
        """The stored energy after activation."""
        return self.energy if self.activated_energy is None else self.activated_energy


@dataclass(frozen=True)
class Outcome:
    assets: list[AssetOutcome]
    lost_load: Array | None = None
    dump: Array | None = None
    # By column of system.csv: price, reserve_up_price, reserve_down_price.
    prices: dict[str, Array] = field(default_factory=dict)
    bus_prices: dict[str, Array] = field(default_factory=dict)


def relative_gap(objective: float, bound: float) -> float:
    """Relative to the objective, or to 1 where that is smaller."""
    return max(objective - bound, 0.0) / max(abs(objective), 1.0)
