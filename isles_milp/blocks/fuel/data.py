"""The keys of a fuel."""

from collections import Counter
from collections.abc import Iterator, Mapping

from pydantic import Field

from isles_milp.system.record import Record
from isles_milp.system.resources import Resource, Resources, use_port
from isles_milp.system.rule import Rule, Totals
from isles_milp.system.values import Array, FrozenDict, FrozenMapping, Name, NonNegative, Prices


class Fuel(Record):
    """`price` is for one `unit`, and `emissions` are the kg of each pollutant that it gives off."""

    name: Name
    unit: str = ""
    price: Prices = 0.0
    emissions: FrozenMapping[NonNegative] = Field(default_factory=FrozenDict)


class Fuels(Rule):
    fuels: tuple[Fuel, ...] = ()

    only_key = "fuels"

    def resources(self, known: Resources) -> Resources:
        pollutants = {name: Resource() for fuel in self.fuels for name in fuel.emissions}
        return pollutants | {f.name: Resource(f.unit, f.price, True, f.emissions) for f in self.fuels}

    def resource_problems(self, known: Resources, used: frozenset[str]) -> Iterator[str]:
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
