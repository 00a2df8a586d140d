"""What assets burn or give off: the fuels and pollutants of a case, by name."""

from collections.abc import Mapping
from typing import NamedTuple

from isles_milp.system.values import Array, FrozenDict, SeriesValue


class Resource(NamedTuple):
    """With its defaults, a pollutant that is free and has no budget."""

    unit: str = "kg"
    price: SeriesValue = 0.0  # for each unit of it
    is_fuel: bool = False
    gives_off: Mapping[str, float] = FrozenDict()  # kg of each pollutant, for each unit burnt
    is_limited: bool = False  # whether a rule reads what the assets use of it

    @property
    def steers(self) -> bool:
        return self.is_limited or bool(self.price)


Resources = Mapping[str, Resource]


class FullOutput(NamedTuple):
    """One asset going flat out: enough to guess when a resource will be needed."""

    power: Array | float
    cost: Array | float = 0.0  # for each MWh
    uses: Mapping[str, float] = FrozenDict()  # likewise


def use_port(resource: str) -> str:
    """The port with the amount that an asset uses in each period, at its output after activation."""
    return f"uses[{resource}]"
