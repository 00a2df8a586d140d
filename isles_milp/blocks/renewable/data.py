"""Wind, PV, or any other output that is there to be taken."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach
from isles_milp.system.key import Key
from isles_milp.system.size import Sizable, smallest
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask, Prices, Series


class Renewable(Asset):
    """Wind, PV, or any other output that is there to be taken."""

    available: Annotated[Series, Key("MW", times="size")]
    """The most that it can give."""
    minimum: Annotated[Series, Key("MW", times="size")] = 0.0
    """The least that has to be taken."""
    curtailable: bool = True
    """If false, all that is available has to be taken."""
    cost: Annotated[Prices, Key("money/MWh")] = 0.0
    """Price of the energy used; negative for a subsidy. Cost part `renewable_energy`."""
    curtailment_cost: Annotated[Prices, Key("money/MWh")] = 0.0
    """Price of the energy that is available and not used. Cost part `curtailment`."""
    size: Annotated[Sizable, Key(also="MW")] = 1.0
    """Multiplies `available` and `minimum`."""

    uncertain = ("available", "minimum")
    signed = ("cost",)
    is_renewable = True
    rating_key = "available"

    @property
    def least(self) -> Series:
        """The series that output may not fall below, at size 1."""
        return self.minimum if self.curtailable else self.available

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        prices = {"renewable_energy": self.cost, "curtailment": self.curtailment_cost}
        return frozenset(part for part, price in prices.items() if price == 0)

    def costs(self, used: Array, time: Timeline) -> dict[str, Array]:
        """The cost of each period when `used` MW are taken, by cost part."""
        unused = self.size * time.by_scenario(self.available) - used
        parts = {
            "renewable_energy": time.dt * time.by_period(self.cost) * used,
            "curtailment": time.dt * time.by_period(self.curtailment_cost) * unused,
        }
        return {part: amounts for part, amounts in parts.items() if part not in self.idle_cost_parts}

    def reach(self, time: Timeline) -> Reach:
        least, most = time.by_scenario(self.least), time.by_scenario(self.available)
        return Reach(smallest(self.size) * least, self.size * most, 0.0, 0.0)

    def port_values(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        return {"renewable_power": run.power, "curtailed": self.reach(time).most - run.power}

    def lowered_on_actuals(self, time: Timeline) -> dict[str, Array]:
        minimum, available = time.by_period(self.minimum), time.by_period(self.available)
        return {"minimum": np.minimum(minimum, available)} if (minimum > available).any() else {}

    def series_problems(self, time: Timeline) -> Iterator[tuple[str, str, Mask]]:
        excess = time.by_scenario(self.minimum) > time.by_scenario(self.available)
        yield "minimum", "is above what is available", excess

    def _problems(self) -> Iterator[str]:
        if not self.curtailable and self.minimum not in (0.0, self.available):
            yield "curtailable: false sets the minimum to what is available; leave minimum out"
