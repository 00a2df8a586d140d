"""The keys of one requirement of reserve: that of a direction, or of a product."""

import re
from collections.abc import Iterator
from math import inf
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainValidator, TypeAdapter, ValidationError, create_model

from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.rule import Totals
from isles_milp.system.values import Array, Name, Names, NonNegative, Prices, Series, Share
from isles_milp.system.wording import shown

# The port that each share of a rule looks at.
SHARE_PORTS = {"renewable_share": "renewable_power", "charge_share": "charge", "discharge_share": "discharge"}
TERMS = ("fixed", "load_share", *SHARE_PORTS)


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
        return f"{self.port}_{as_header(self.name)}"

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
        return [f"{self.port}_{as_header(name)}_held" for name in self.counted]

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


def as_header(name: str) -> str:
    """A word that a spreadsheet, and a reader that looks for units, leave alone."""
    return re.sub(r"\W+", "_", name.lower())
