"""The keys of the reserve rules."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from math import inf
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, TypeAdapter, ValidationError, create_model

from isles_milp.errors import did_you_mean
from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.rule import Read, Rule, Totals
from isles_milp.system.selectors import Selectors
from isles_milp.system.values import Array, Name, Names, NonNegative, Prices, Series, Share
from isles_milp.system.wording import shown

# The port that each share of a rule looks at.
SHARE_PORTS = {"renewable_share": "renewable_power", "charge_share": "charge", "discharge_share": "discharge"}
TERMS = ("fixed", "load_share", *SHARE_PORTS)
NO_PRICE = 1e-6


class ReserveRule(Record):
    """The reserve to hold in one direction, in MW: the sum of these terms."""

    fixed: Annotated[Series, Key("MW")] = 0.0
    """A term that depends on nothing else."""
    load_share: Annotated[NonNegative, Key("share")] = 0.0
    """Times the load."""
    renewable_share: Annotated[NonNegative, Key("share")] = 0.0
    """Times the renewable output that is used."""
    charge_share: Annotated[NonNegative, Key("share")] = 0.0
    """Times the batteries' charging power."""
    discharge_share: Annotated[NonNegative, Key("share")] = 0.0
    """Times the batteries' discharging power."""
    largest_unit: bool = False
    """For `up` only. Also requires that, should any one thermal unit or cable trip, the reserve of everything
    else covers its output."""
    shortfall_cost: Annotated[NonNegative | None, Key("money/MW/h")] = None
    """The rule may be missed at this price, as the cost part `reserve_shortfall`. With `largest_unit`, the
    larger of the two misses is paid. Without it the rule is hard."""

    @property
    def asks(self) -> bool:
        """Whether this requirement has any term, and missing it is not free."""
        return self.shortfall_cost != 0 and any(getattr(self, key) for key in (*TERMS, "largest_unit"))

    def sum_of_terms(self, totals: Totals) -> Array:
        shares = (getattr(self, key) * totals.of(port) for key, port in SHARE_PORTS.items())
        return sum(shares, totals.time.by_scenario(self.fixed) + self.load_share * totals.load)

    def required(self, totals: Totals) -> Array:
        required = self.sum_of_terms(totals)
        # A unit that trips takes its own reserve with it.
        for name, power in totals.ports.get("trip", {}).items() if self.largest_unit else ():
            required = np.maximum(required, power + totals.ports.get("reserve_up", {}).get(name, 0))
        return required

    def held(self, totals: Totals, side: str) -> Array:
        return totals.of(f"reserve_{side}")

    def missed(self, totals: Totals, side: str) -> Array:
        return np.maximum(self.required(totals) - self.held(totals, side), 0)


def _share_or_truth(value: object) -> bool | float:
    is_number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    try:
        return TypeAdapter(NonNegative if is_number else bool).validate_python(value)
    except ValidationError:
        raise ValueError(f"should be true, false or a share, not {shown(value)}") from None


if TYPE_CHECKING:

    class _Named(Record):
        name: str

else:  # no class body can spell a key `from`
    _FROM = Field(None, description="Who may hold it: assets, units, tags or sections.")
    _Named = create_model(
        "_Named",
        __base__=Record,
        name=(Name, Field(description="Its name in results, events and sweeps.")),
        **{"from": (Annotated[Names | None, Key(default="all that hold reserve")], _FROM)},
    )


class Product(ReserveRule, _Named):
    """A slice of the reserve, with a requirement of its own. No MW serves two products."""

    largest_unit: Annotated[
        bool | float, PlainValidator(_share_or_truth, json_schema_input_type=bool | float), Key("share")
    ] = False  # type: ignore[assignment]
    """True, or a share: what all others hold covers that share of any one unit's or cable's output."""
    direction: Literal["up", "down"] = "up"
    """Which reserve it is a slice of."""
    max_share: Annotated[Share | None, Key("share")] = None
    """A running thermal unit holds at most this share of its `p_max`."""
    minutes: Annotated[NonNegative | None, Key("min")] = None
    """A running thermal unit holds at most what its ramp, if it has one, gives in this time."""
    standing: bool = False
    """Also counts a unit with `fast_start` that is off and available, and has rested its `min_down`."""
    counts: Names = ()
    """Other products of its direction whose MW count toward this one too. Theirs in turn do not."""
    cost: Annotated[Prices, Key("money/MW/h")] = 0.0
    """Paid on what is held for it, as the cost part `reserve_products`."""

    @property
    def port(self) -> str:
        return f"reserve_{self.direction}"

    @property
    def stem(self) -> str:
        """How its columns in a result begin."""
        return f"{self.port}_{_as_header(self.name)}"

    @property
    def column(self) -> str:
        """The schedule's column for what each asset holds of it."""
        return f"{self.stem}_held"

    @property
    def counted(self) -> tuple[str, ...]:
        return (self.name, *self.counts)

    @property
    def holders(self) -> tuple[str, ...] | None:
        return vars(self)["from"]

    def most_of(self, unit: Any) -> float:
        """The MW that one running thermal unit may hold."""
        ramp = getattr(unit, f"ramp_{self.direction}")
        ramped = inf if ramp is None or self.minutes is None else ramp * self.minutes / 60
        return min(ramped, inf if self.max_share is None else self.max_share * unit.p_max)

    def counted_columns(self) -> list[str]:
        return [f"{self.port}_{_as_header(name)}_held" for name in self.counted]

    def held(self, totals: Totals, side: str) -> Array:
        return np.sum([totals.of(column) for column in self.counted_columns()], axis=0)

    def required(self, totals: Totals) -> Array:
        required, ports = self.sum_of_terms(totals), totals.ports
        for name, power in ports.get("trip", {}).items() if self.largest_unit else ():
            own = sum(ports.get(column, {}).get(name, 0) for column in self.counted_columns())
            spinning = np.minimum(own, ports.get("reserve_up", {}).get(name, 0))  # a unit at rest cannot trip
            required = np.maximum(required, self.largest_unit * power + spinning)
        return required

    def _problems(self) -> Iterator[str]:
        for key in ("largest_unit", "standing") if self.direction == "down" else ():
            if getattr(self, key):
                yield f"{key}: applies to up reserve only"
        if self.holders == ():
            yield "from: names nobody; leave it out to mean all that hold reserve"
        if len(set(self.counted)) < len(self.counted):
            yield "counts: should name other products, each once"


def _as_header(name: str) -> str:
    """A word that a spreadsheet, and a reader that looks for units, leave alone."""
    return re.sub(r"\W+", "_", name.lower())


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
            columns |= {
                f"{stem}_required": product.required(totals),
                f"{stem}_held": product.held(totals, side),
            }
            columns |= {f"{stem}_missed": product.missed(totals, side), f"{stem}_price": None}
        return columns

    def further_columns(self) -> tuple[str, ...]:
        return tuple(
            f"{p.stem}_{key}" for p in self.products for key in ("required", "held", "missed", "price")
        )

    def own_columns(self) -> tuple[str, ...]:
        return tuple(product.column for product in self.products)

    def figures(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, object]:
        figures, time = {}, totals.time
        for product in self.products:
            missed, price = product.missed(totals, product.direction), prices.get(f"{product.stem}_price")
            binds = np.atleast_2d((missed > NO_PRICE) | (price is not None and price > NO_PRICE))
            hours = time.dt * len(time.periods)
            figures[product.name] = {
                "missed": time.expected_sum(missed),
                "binding_periods": int(binds.any(axis=0).sum()),
                "mean_price": None
                if price is None or np.isnan(price).any()
                else time.expected_sum(price) / hours,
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
        for header, times in Counter(_as_header(product.name) for product in self.products).items():
            if times > 1:
                yield f"products: {times} are called {header!r}, but for case and punctuation; rename one"
        for product in self.products:
            alike = [other.name for other in self.products if other.direction == product.direction]
            for name in (name for name in product.counts if name not in alike):
                fault = f"there is no {product.direction} product {name!r}{did_you_mean(name, alike)}"
                yield f"products {product.name!r}: counts: {fault}"
        if self.down.largest_unit:
            yield "down: largest_unit applies to up reserve only"
