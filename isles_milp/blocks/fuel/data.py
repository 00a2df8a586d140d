"""The keys of a fuel."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field

from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.resources import Resource, Resources, use_port
from isles_milp.system.rule import Read, Rule, Totals
from isles_milp.system.values import Array, FrozenDict, FrozenMapping, Name, NonNegative, Prices


class Fuel(Record):
    """A fuel, with its price and its emissions."""

    name: Name
    """Unique among fuels and pollutants. An asset may have the same name."""
    unit: str = ""
    """What the fuel is counted in, such as `L` or `MMBtu`. Tables are converted to it."""
    price: Annotated[Prices, Key("money/{name}")] = 0.0
    """Price of one `unit`."""
    emissions: Annotated[FrozenMapping[NonNegative], Key("kg/{name}")] = Field(default_factory=FrozenDict)
    """What one `unit` gives off of each pollutant, as in `{CO2: 2.68}`. In a table, a column such as
    `emissions.CO2`."""


class Fuels(Rule):
    """Fuels, with their prices and emissions."""

    fuels: tuple[Fuel, ...] = ()

    only_key = "fuels"

    @property
    def reads(self) -> list[Read]:
        return []

    def resources(self, known: Resources) -> Resources:
        pollutants = {name: Resource() for fuel in self.fuels for name in fuel.emissions}
        return pollutants | {f.name: Resource(f.unit, f.price, True, f.emissions) for f in self.fuels}

    def rule_resource_problems(self, known: Resources, used: frozenset[str]) -> Iterator[str]:
        names = Counter(fuel.name for fuel in self.fuels)
        yield from (f"name {name!r} is used {times} times" for name, times in names.items() if times > 1)
        for name in names.keys() & {pollutant for fuel in self.fuels for pollutant in fuel.emissions}:
            yield f"{name!r} is the name of a fuel and of a pollutant; rename one"

    def figures(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, object]:
        weights = totals.time.tree.scenario_probability
        used = {f.name: float(weights @ totals.of(use_port(f.name)).sum(axis=1)) for f in self.fuels}
        return {"fuel_used": used}

    def overview(self) -> str:
        return ", ".join(fuel.name + f" (in {fuel.unit})" * bool(fuel.unit) for fuel in self.fuels)
