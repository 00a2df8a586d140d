"""The section of reserve: its requirements together, and what a result says of them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from math import isnan, nan
from typing import ClassVar, Self

import numpy as np
from pydantic import Field

from isles_milp.blocks.reserve.keys import TERMS, Product, ReserveRule, as_header
from isles_milp.errors import did_you_mean
from isles_milp.system.rule import Read, Rule, Totals
from isles_milp.system.selectors import Selectors
from isles_milp.system.values import Array

NO_PRICE = 1e-6


class Reserve(Rule):
    """The reserve to hold in each direction."""

    up: ReserveRule = Field(default_factory=ReserveRule)
    """A rule for the power that could be added at short notice."""
    down: ReserveRule = Field(default_factory=ReserveRule)
    """A rule for the power that could be taken away."""
    products: tuple[Product, ...] = ()
    """Slices of that reserve, such as primary and secondary: a list or a table."""

    is_standing = True
    list_key: ClassVar[str] = "products"

    @property
    def sides(self) -> list[tuple[str, ReserveRule]]:
        return [("up", self.up), ("down", self.down)]

    @property
    def requirements(self) -> list[tuple[str, ReserveRule]]:
        return [*self.sides, *((product.direction, product) for product in self.products)]

    @property
    def reads(self) -> list[Read]:
        sides = [f"reserve_{side}" for side, rule in self.sides if rule.asks]
        # A limit on each unit holds for a group's totals only if its units are loaded alike.
        of_each = any(p.largest_unit or (p.max_share, p.minutes) != (None, None) for p in self.products)
        ports = sides + ["trip_reserve"] * self.up.largest_unit + ["trip"] * of_each
        return [*map(Read, ports), *(Read(product.port, among=product.holders) for product in self.products)]

    @property
    def off_switches(self) -> dict[str, object]:
        """A product that asks for nothing may still be held for another that counts it."""
        nothing = dict.fromkeys(TERMS, 0) | {"largest_unit": False}
        return {product.name: (("products", k), nothing) for k, product in enumerate(self.products)}

    def selector_problems(self, selectors: Selectors) -> Iterator[str]:
        from isles_milp.system.registry import asset_kinds  # which imports this module

        for product in self.products:
            kinds = [kind for kind in asset_kinds() if product.port in (*kind.filled, *kind.optional)]
            for name in product.holders or ():
                units = [selectors.units[unit] for unit in selectors.select([name])]
                may_hold = any(isinstance(unit, kind.keys) for unit in units for kind in kinds)
                if (fault := selectors.problem(name)) or not may_hold:
                    fault = fault or f"{name!r} can hold no {product.direction} reserve"
                    yield f"products {product.name!r}: from: {fault}"

    def least_reserve(self, side: str, totals: Totals) -> Array | float:
        rule: ReserveRule = getattr(self, side)
        return rule.sum_of_terms(totals) if rule.shortfall_cost is None else 0.0

    def up_reserve_lacking(self, totals: Totals) -> Array | float:
        lacking = self.up.missed(totals, "up") if self.up.asks else 0.0
        slices = [totals.ports.get(p.column, {}) for p in self.products if p.direction == "up"]
        for name, held in totals.ports.get("reserve_up", {}).items() if slices else ():
            lacking = lacking + np.maximum(sum(one.get(name, 0) for one in slices) - held, 0)
        return lacking

    def on_actuals(self, lost_load_cost: float) -> Self:
        def priced(rule: ReserveRule) -> ReserveRule:
            is_hard = rule.asks and rule.shortfall_cost is None
            return rule.replace(shortfall_cost=lost_load_cost / 10) if is_hard else rule

        keys = {
            "up": priced(self.up),
            "down": priced(self.down),
            "products": tuple(map(priced, self.products)),
        }
        return self.replace(**{key: new for key, new in keys.items() if new != getattr(self, key)})

    def columns(self, totals: Totals) -> dict[str, Array | None]:
        columns: dict[str, Array | None] = {}
        for side, rule in self.sides:
            columns[f"reserve_{side}_required"] = rule.required(totals)
            columns[f"reserve_{side}_held"] = totals.of(f"reserve_{side}")
        for product in self.products:
            side, stem = product.direction, product.stem
            columns[f"{stem}_required"] = product.required(totals)
            columns[f"{stem}_held"] = product.held(totals, side)
            columns |= {f"{stem}_missed": product.missed(totals, side), f"{stem}_price": None}
        return columns

    def further_columns(self) -> tuple[str, ...]:
        amounts = ("required", "held", "missed", "price")
        return tuple(f"{product.stem}_{amount}" for product in self.products for amount in amounts)

    def own_columns(self) -> tuple[str, ...]:
        return tuple(product.column for product in self.products)

    def figures(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, object]:
        figures, time = {}, totals.time
        for product in self.products:
            missed, price = product.missed(totals, product.direction), prices.get(f"{product.stem}_price")
            binds = np.atleast_2d((missed > NO_PRICE) | (price is not None and price > NO_PRICE))
            mean = nan if price is None else time.expected_sum(price) / (time.dt * len(time.periods))
            figures[product.name] = {
                "missed": time.expected_sum(missed),
                "binding_periods": int(binds.any(axis=0).sum()),
                "mean_price": None if isnan(mean) else mean,
            }
        return {"reserve_products": figures} if figures else {}

    def overview(self) -> str | None:
        return "products " + ", ".join(product.name for product in self.products) if self.products else None

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        prices: dict[str, list[object]] = {
            "reserve_shortfall": [rule.shortfall_cost for _, rule in self.requirements],
            "reserve_products": [product.cost for product in self.products],
        }
        return frozenset(part for part, each in prices.items() if not any(each))

    def costs(self, totals: Totals) -> dict[str, Array]:
        time = totals.time
        per_hour = {
            "reserve_shortfall": [
                rule.shortfall_cost * rule.missed(totals, side)
                for side, rule in self.requirements
                if rule.shortfall_cost
            ],
            "reserve_products": [
                time.by_scenario(p.cost) * totals.of(p.column) for p in self.products if p.cost
            ],
        }
        return {part: time.dt * np.sum(each, axis=0) for part, each in per_hour.items() if each}

    def input_warnings(self) -> Iterator[str]:
        for place, rule in (*self.sides, *((f"products {p.name!r}", p) for p in self.products)):
            for key in ("load_share", "renewable_share", "largest_unit"):
                if (share := getattr(rule, key)) > 1:
                    yield f"{place}: {key}: {share:g} is {share:.0%}; did you mean {share / 100:g}?"

    def _problems(self) -> Iterator[str]:
        for header, times in Counter(as_header(product.name) for product in self.products).items():
            if times > 1:
                yield f"products: {times} are called {header!r}, but for case and punctuation; rename one"
        for product in self.products:
            alike = [other.name for other in self.products if other.direction == product.direction]
            for name in (name for name in product.counts if name not in alike):
                fault = f"there is no {product.direction} product {name!r}{did_you_mean(name, alike)}"
                yield f"products {product.name!r}: counts: {fault}"
        if self.down.largest_unit:
            yield "down: largest_unit applies to up reserve only"
