"""The prices of pollutants."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from isles_milp.errors import did_you_mean
from isles_milp.system.key import Key
from isles_milp.system.resources import Resource, Resources
from isles_milp.system.rule import Read, Rule
from isles_milp.system.values import FrozenDict, FrozenMapping, NonNegative


class EmissionPrices(Rule):
    """A price for each pollutant, as in `{CO2: 0.08}`."""

    prices: Annotated[FrozenMapping[NonNegative], Key("money/kg")] = Field(default_factory=FrozenDict)

    only_key = "prices"

    @property
    def reads(self) -> list[Read]:
        return []

    def resources(self, known: Resources) -> Resources:
        return {
            name: known.get(name, Resource())._replace(price=price) for name, price in self.prices.items()
        }

    def rule_resource_problems(self, known: Resources, used: frozenset[str]) -> Iterator[str]:
        for name in self.prices:
            if known[name].is_fuel:
                yield f"{name}: is a fuel and no pollutant; give its price under fuels"

    def resource_warnings(self, used: frozenset[str]) -> Iterator[str]:
        for name in self.prices:
            if name not in used:
                yield f"{name}: nothing emits it, so its price is never paid{did_you_mean(name, used)}"

    def overview(self) -> str:
        return ", ".join(f"{name} at {price:g} a kg" for name, price in self.prices.items())
